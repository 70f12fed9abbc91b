import { diffArrays } from 'diff';
import { type LineCommit, blameLines } from '../../git/blame';
import type { Git } from '../../git/git';
import { isCommitHash, readObjects } from '../../git/objects';
import { decodeText } from '../../text/decode';
import { type Fingerprint, fingerprintOf, keyOf } from '../fingerprint';
import { SourceFile, comparableLines } from '../source-file';

export interface CommittedLine extends Fingerprint {
  commit?: LineCommit;
  /** Its number in HEAD. */
  line: number;
}

/** Past this many differing lines, the working copy is another file altogether. */
const MAX_DIFF_LENGTH = 3000;

/** A file as a commit had it. */
export async function fileAt(git: Git, commit: string | undefined, path: string): Promise<SourceFile | undefined> {
  const [bytes] = await readObjects(git, commit && isCommitHash(commit) ? [`${commit}:${path}`] : []);
  return bytes && new SourceFile(path, decodeText(bytes));
}

/** A file as HEAD has it. Empty if it is not committed. */
export async function committedLines(git: Git, path: string): Promise<CommittedLine[]> {
  // Blame fails on a file that is not committed, which could not be told from a failure of git.
  const [bytes] = await readObjects(git, [`HEAD:${path}`]);
  if (!bytes) return [];
  const commits = await blameLines(git, 'HEAD', path);
  const lines = comparableLines(decodeText(bytes));
  // Git counts line feeds in bytes, which goes wrong for lone carriage returns and for some UTF-16.
  const countsAgree = Math.abs(lines.length - commits.size) <= 1;
  return lines.map((text, at) => ({
    ...fingerprintOf(text),
    line: at + 1,
    commit: countsAgree ? commits.get(at + 1) : undefined,
  }));
}

/** For each line of a working copy, the committed line that it still is. */
export function alignWithCommitted(
  committed: readonly CommittedLine[],
  current: readonly Fingerprint[],
): (CommittedLine | undefined)[] {
  const parts = diffArrays(committed.map(keyOf), current.map(keyOf), { maxEditLength: MAX_DIFF_LENGTH }) ?? [];
  const aligned: (CommittedLine | undefined)[] = [];
  let next = 0;
  for (const { added, removed, count } of parts) {
    if (removed) next += count;
    else for (let step = 0; step < count; step++) aligned.push(added ? undefined : committed[next++]);
  }
  return aligned;
}
