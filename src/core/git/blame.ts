import type { Git } from './git';
import { unquotedPath } from './output';

/** The commit that last changed a line. */
export interface LineCommit {
  hash: string;
  /** When it was committed, which a rebase moves later but never earlier. */
  time: number;
  /** What the file was called then. */
  path: string;
  /** The line's number then. */
  line: number;
}

/** The commit of each line, by its number from 1. `options` go to `git blame`. */
export async function blameLines(
  git: Git,
  revision: string,
  path: string,
  ...options: string[]
): Promise<Map<number, LineCommit>> {
  // A configured ignore file is dropped: it would move lines to commits older than the edits that wrote them.
  const output = await git.text(
    'blame',
    '--incremental',
    '--no-textconv',
    '--ignore-revs-file=',
    '-w',
    ...options,
    revision,
    '--',
    path,
  );
  const times = new Map<string, number>();
  const lines = new Map<number, LineCommit>();
  let entry = { hash: '', former: 0, first: 0, count: 0 };
  for (const row of output?.split('\n') ?? []) {
    const [, hash, former, first, count] = /^([\da-f]{40,64}) (\d+) (\d+) (\d+)$/.exec(row) ?? [];
    if (hash) entry = { hash, former: Number(former), first: Number(first), count: Number(count) };
    if (row.startsWith('committer-time ')) times.set(entry.hash, Number(row.slice('committer-time '.length)) * 1000);
    if (!row.startsWith('filename ')) continue;
    const commit = {
      hash: entry.hash,
      time: times.get(entry.hash) ?? Infinity,
      path: unquotedPath(row.slice('filename '.length)),
    };
    for (let step = 0; step < entry.count; step++)
      lines.set(entry.first + step, { ...commit, line: entry.former + step });
  }
  return lines;
}
