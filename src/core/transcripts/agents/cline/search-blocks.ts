import { splitLines } from '../../../text/decode';

const SEARCH = /^(?:-{3,}|<{3,}) SEARCH>?$/;
const DIVIDER = /^={3,}$/;
const REPLACE = /^(?:\+{3,}|>{3,}) REPLACE>?$/;
/** Roo Code's hints at where to look, and the rule below them. */
const HINT = /^(?::(?:start|end)_line: ?\d*|-{7})$/;
const ESCAPED_MARKER = /^\\(?=<{7}|={7}|>{7}|-{7}|:(?:start|end)_line:)/;
const LINE_NUMBER = /^ {0,8}\d+ \|(?: |$)/;

export const hasSearchBlocks = (diff: string): boolean => splitLines(diff).some((line) => SEARCH.test(line.trim()));

/** Models copy the numbers that Roo Code puts before the lines it reads, and it takes them off again. */
export const withoutLineNumbers = (lines: readonly string[]): readonly string[] =>
  lines.every((line) => LINE_NUMBER.test(line)) ? lines.map((line) => line.replace(LINE_NUMBER, '')) : lines;

const textOf = (lines: readonly string[]): string =>
  withoutLineNumbers(lines)
    .map((line) => `${line.replace(ESCAPED_MARKER, '')}\n`)
    .join('');

/** What each block searched for and put in its place. Cline also applies a last block that was left open. */
export function searchBlocksOf(diff: string): [before: string, after: string][] {
  const blocks: { before: string[]; after?: string[] }[] = [];
  let open: (typeof blocks)[number] | undefined;
  for (const line of splitLines(diff)) {
    const marker = line.trim();
    if (SEARCH.test(marker)) blocks.push((open = { before: [] }));
    else if (REPLACE.test(marker)) open = undefined;
    else if (open?.after) open.after.push(line);
    else if (open && DIVIDER.test(line.trimEnd())) open.after = [];
    else if (open && (open.before.length > 0 || !HINT.test(marker))) open.before.push(line);
  }
  return blocks.flatMap(({ before, after }) => (after ? [[textOf(before), textOf(after)]] : []));
}
