/**
 * Styles travel through the text as marks, and become escape codes only after the text has been made inert. The marks
 * differ in each run, so no transcript can hold one.
 */

const MARK = `\ufdd0${Math.random().toString(36).slice(2)}`;
const MARKS = new RegExp(`${MARK}(\\d+)m`, 'g');

/** Node's own check knows `NO_COLOR`, `FORCE_COLOR=0` and dumb terminals. */
const takesColour = (stream: NodeJS.WriteStream): boolean => stream.isTTY && stream.hasColors();

const style =
  (on: number, off: number) =>
  (text: string): string =>
    text && `${MARK}${on}m${text}${MARK}${off}m`;

export const bold = style(1, 22);
export const dim = style(2, 22);
export const red = style(31, 39);
export const green = style(32, 39);
export const yellow = style(33, 39);
export const cyan = style(36, 39);

export const colouredDiff = (diff: string): string =>
  diff.replace(/^[+-].*/gm, (line) => (line.startsWith('+') ? green : red)(line));

export const painted = (text: string, stream: NodeJS.WriteStream): string =>
  text.replace(MARKS, takesColour(stream) ? '\u001b[$1m' : '');

export const withoutStyles = (text: string): string => text.replace(MARKS, '');
