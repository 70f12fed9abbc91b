import { structuredPatch } from 'diff';
import { withLineFeeds } from '../../text/decode';
import type { Edit } from '../session';
import { additionHunk, isHunkLine, parseUnifiedDiff, replacementHunk } from './hunks';

/** The kinds of edit that most agents have, whatever they call them. Paths come resolved. */

const MAX_DIFF_LENGTH = 2000;

/** A whole file. It is `create` only where the agent recorded that there was none before. */
export const wholeFileEdit = (path: string, content: string, action: 'create' | 'write' = 'write'): Edit => ({
  kind: 'edit',
  path,
  action,
  hunks: [additionHunk(content, 1)],
});

/** Text that was searched for and replaced, which may begin and end inside a line. */
export const replacementEdit = (path: string, pairs: readonly (readonly [before: string, after: string])[]): Edit => ({
  kind: 'edit',
  path,
  action: 'update',
  hunks: pairs.map(([before, after]) => replacementHunk(before, after)),
  partial: true,
});

/** One file's unified diff. */
export const diffEdit = (path: string, diff: string): Edit => ({
  kind: 'edit',
  path,
  action: 'update',
  hunks: parseUnifiedDiff(diff),
});

/** From a file's whole text before and after. Only the changes are kept. */
export function rewriteEdit(path: string, before: string, after: string): Edit {
  if (!before) return wholeFileEdit(path, after, 'create');
  const options = { context: 3, maxEditLength: MAX_DIFF_LENGTH };
  const patch = structuredPatch('', '', withLineFeeds(before), withLineFeeds(after), '', '', options);
  if (!patch) return wholeFileEdit(path, after);
  const hunks = patch.hunks.map(({ newStart, lines }) => ({ line: newStart, lines: lines.filter(isHunkLine) }));
  return { kind: 'edit', path, action: 'update', hunks };
}
