import { suspicionOf } from '../privacy/suspicion';
import { groupBy, sumOf } from '../support/collections';
import { isAbsolutePath } from '../support/recorded-path';
import { editsOf, type Turn } from '../transcripts/conversation';
import { countLines } from '../transcripts/edits/hunks';

export interface ChangedFile {
  path: string;
  added: number;
  removed: number;
  /** What became of it, if it was more than edited. */
  fate?: 'new' | 'deleted';
}

/** Those in the workspace first, and then those edited in the most turns, and by the most lines. */
export function changedFilesOf(turns: readonly Turn[]): ChangedFile[] {
  const edits = turns.flatMap((turn) => editsOf(turn).map((edit) => ({ ...edit, turn: turn.number })));
  const files = [...groupBy(edits, ({ path }) => path)].map(([path, own]) => {
    const added = sumOf(own, ({ hunks }) => countLines(hunks, '+'));
    const removed = sumOf(own, ({ hunks }) => countLines(hunks, '-'));
    const fate = own.at(-1)?.action === 'delete' ? 'deleted' : own[0]?.action === 'create' ? 'new' : undefined;
    const weight = new Set(own.map(({ turn }) => turn)).size * Math.log(2 + added + removed);
    return { file: { path, added, removed, fate } satisfies ChangedFile, weight: isAbsolutePath(path) ? 0 : weight };
  });
  return files
    .sort((a, b) => b.weight - a.weight)
    .map(({ file }) => file)
    .filter(({ path }) => !suspicionOf(path));
}
