import { asList, asObject, asText } from '../../../support/json';
import { splitLines } from '../../../text/decode';
import { isHunkLine, parseUnifiedDiff } from '../../edits/hunks';
import type { Hunk } from '../../session';

const lineNumber = (value: unknown): number | undefined => (typeof value === 'number' && value > 0 ? value : undefined);

/** A `diffString` is a unified diff, or one hunk without a header that has a space after each line's mark. */
export function hunksOfDiffString(diff: string, start?: unknown): Hunk[] {
  if (/^@@ -\d/m.test(diff)) return parseUnifiedDiff(diff);
  const lines = splitLines(diff)
    .map((line) => line || ' ')
    .filter(isHunkLine);
  const isSpaced = lines.every((line) => line.length === 1 || line[1] === ' ');
  if (lines.length === 0) return [];
  return [{ line: lineNumber(start), lines: isSpaced ? lines.map((line) => line.charAt(0) + line.slice(2)) : lines }];
}

export const hunksOfChunks = (chunks: unknown): Hunk[] =>
  asList(chunks)
    .map(asObject)
    .flatMap(({ diffString, newStart }) => hunksOfDiffString(asText(diffString), newStart));

/** The lines that the editor shows for an edit. A gap in their numbers begins a new hunk. */
export function hunksOfShownLines(shown: unknown): Hunk[] {
  const hunks: Hunk[] = [];
  let expected: number | undefined;
  for (const { type, content, modifiedLineNumber } of asList(shown).map(asObject)) {
    const mark = type === 'added' ? '+' : type === 'removed' || type === 'deleted' ? '-' : ' ';
    const line = mark === '-' ? undefined : lineNumber(modifiedLineNumber);
    let hunk = hunks.at(-1);
    if (!hunk || (line && expected && line !== expected)) hunks.push((hunk = { lines: [] }));
    hunk.line ??= line;
    hunk.lines.push(mark + asText(content).replace(/[\r\n]/g, ''));
    if (line) expected = line + 1;
  }
  return hunks;
}
