import { grouped } from '../text/excerpt';

/** Real records nest about ten deep. Deeper ones overflow the stack of whatever walks them. */
const MAX_DEPTH = 1000;
/** Each takes some fifty bytes of memory, from as few as two in the file. */
const MAX_VALUES = 5_000_000;

const [QUOTE, BACKSLASH, COMMA] = [34, 92, 44];
const isOpener = (code: number): boolean => code === 91 || code === 123;
const isCloser = (code: number): boolean => code === 93 || code === 125;

function mayBeDeep(text: string): boolean {
  let openers = 0;
  for (const opener of '[{')
    for (let at = text.indexOf(opener); at >= 0; at = text.indexOf(opener, at + 1))
      if (++openers > MAX_DEPTH) return true;
  return false;
}

/** Why a text must not be parsed as JSON, if it must not. */
export function excessOf(text: string): string | undefined {
  if (text.length < MAX_VALUES && (text.length < 2 * MAX_DEPTH || !mayBeDeep(text))) return undefined;
  let [depth, values, isInString] = [0, 0, false];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) isInString = !isInString;
    else if (isInString) at += Number(code === BACKSLASH);
    else if (isCloser(code)) depth--;
    else if (isOpener(code) && ++depth > MAX_DEPTH) return `is nested more than ${grouped(MAX_DEPTH)} deep`;
    else if ((code === COMMA || isOpener(code)) && ++values > MAX_VALUES)
      return `holds more than ${grouped(MAX_VALUES)} values`;
  }
  return undefined;
}
