import { diffArrays } from 'diff';
import { splitLines } from '../../text/decode';
import type { Edit, Hunk } from '../session';

/** Past this many differing lines, a replacement is stored as all out and all in. */
const MAX_DIFF_LENGTH = 1000;

const marked = (mark: string, lines: readonly string[]): string[] => lines.map((line) => mark + line);

export function additionHunk(text: string, line?: number): Hunk {
  return { line, lines: marked('+', splitLines(text)) };
}

export function replacementHunk(before: string, after: string): Hunk {
  const [old, fresh] = [splitLines(before), splitLines(after)];
  const parts = diffArrays(old, fresh, { maxEditLength: MAX_DIFF_LENGTH });
  if (!parts) return { lines: [...marked('-', old), ...marked('+', fresh)] };
  return { lines: parts.flatMap((part) => marked(part.added ? '+' : part.removed ? '-' : ' ', part.value)) };
}

export const isHunkLine = (line: string): boolean => /^[-+ ]/.test(line);

export function parseUnifiedDiff(diff: string): Hunk[] {
  const hunks: Hunk[] = [];
  for (const line of splitLines(diff)) {
    if (line.startsWith('@@')) {
      const start = /^@@ -[\d,]+ \+(\d+)/.exec(line)?.[1];
      hunks.push({ line: start ? Number(start) : undefined, lines: [] });
    } else if (line === '' || isHunkLine(line)) {
      hunks.at(-1)?.lines.push(line || ' ');
    }
  }
  return hunks;
}

export function countLines(hunks: readonly Hunk[], mark: '+' | '-'): number {
  return hunks.reduce((sum, hunk) => sum + hunk.lines.filter((line) => line.startsWith(mark)).length, 0);
}

/** The whole text of a file, if the edit wrote it whole. */
export const textWrittenBy = ({ action, hunks }: Edit): string | undefined =>
  action === 'create' || action === 'write'
    ? hunks.flatMap(({ lines }) => lines.map((line) => line.slice(1))).join('\n')
    : undefined;
