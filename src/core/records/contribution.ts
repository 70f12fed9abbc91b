import { fingerprintOf, type Fingerprint } from '../code/fingerprint';
import type { Alignment, CodeCommit } from '../code/history/commit-history';
import type { Place } from '../code/target';
import { groupBy } from '../support/collections';

export interface WrittenLine extends Fingerprint {
  /** Its number in the file as the commit left it. */
  number: number;
  text: string;
  /** It is still there today. */
  stands: boolean;
}

/** The lines that one commit gave to some code, or those that are not committed. Other tools' records go by these. */
export interface Contribution {
  commit?: CodeCommit;
  /** What the file was called then. */
  path: string;
  /** In order. */
  lines: WrittenLine[];
}

/** A blank line or a lone bracket says nothing of who wrote the code around it. */
export const isTelling = ({ size }: Fingerprint): boolean => size > 2;

export const standingIn = (lines: readonly WrittenLine[]): number => lines.filter(({ stands }) => stands).length;

/** The commit that introduced the code comes first, and then those that wrote most of what stands. */
export function contributionsTo(place: Place, alignment: Alignment, commits: readonly CodeCommit[]): Contribution[] {
  const { file, start, end } = place;
  const today = file.lines.slice(start - 1, end).map((text, at) => {
    const committed = alignment[start - 1 + at];
    const line = { ...fingerprintOf(text), number: committed?.commit?.line ?? start + at, text, stands: true };
    return { line, hash: committed ? committed.commit?.hash : null, path: committed?.commit?.path };
  });
  const byCommit = groupBy(today, ({ hash }) => hash);
  const committed = commits.map((commit): Contribution => {
    const standing = byCommit.get(commit.hash) ?? [];
    const path = standing[0]?.path ?? commit.path ?? file.path;
    const lines = [...(commit.path === path ? addedBy(commit) : []), ...standing.map(({ line }) => line)];
    const byNumber = new Map(lines.map((line) => [line.number, line]));
    return { commit, path, lines: [...byNumber.values()].sort((a, b) => a.number - b.number) };
  });
  const uncommitted: Contribution = { path: file.path, lines: byCommit.get(null)?.map(({ line }) => line) ?? [] };
  const rankOf = ({ commit, lines }: Contribution): number => (commit?.introduced ? end + 1 : standingIn(lines));
  return [...committed, uncommitted].filter(({ lines }) => lines.some(isTelling)).sort((a, b) => rankOf(b) - rankOf(a));
}

function addedBy({ hunks }: CodeCommit): WrittenLine[] {
  return hunks.flatMap(({ line: first, lines }) =>
    first === undefined
      ? []
      : lines
          .filter((line) => !line.startsWith('-'))
          .flatMap((line, at) => {
            const text = line.slice(1);
            return line.startsWith('+') ? [{ ...fingerprintOf(text), number: first + at, text, stands: false }] : [];
          }),
  );
}
