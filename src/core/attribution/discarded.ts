import { isDistinctive, keyOf, type Fingerprint } from '../code/fingerprint';
import type { IndexedEdit } from '../index/edit-table';
import { tally } from '../support/collections';
import { keysOf } from './edit-shape';

/** Two attempts at one task share lines. This tells the attempt that was thrown away from the one that was kept. */

interface Attempt {
  edit: IndexedEdit;
  /** The distinctive lines that it wrote and that stand today, or stood until a later edit replaced them. */
  kept: number[];
  /** How many others it wrote. */
  lost: number;
}

/** A file's edits, oldest first, without those whose only surviving lines are better explained by another. */
export function withoutDiscarded(
  edits: readonly IndexedEdit[],
  today: readonly Fingerprint[],
  deadlineAt: (at: number) => number,
): IndexedEdit[] {
  if (edits.length < 2) return [...edits];
  const counts = new Map<number, number>();
  const deadlines = new Map<number, number>();
  today.forEach((line, at) => {
    if (!isDistinctive(line)) return;
    tally(counts, keyOf(line));
    deadlines.set(keyOf(line), Math.min(deadlineAt(at), deadlines.get(keyOf(line)) ?? Infinity));
  });
  const attempts = attemptsOf(edits, counts.keys());
  const explains = ({ edit }: Attempt, { kept }: Attempt): boolean =>
    kept.every(
      (key) =>
        (keysOf(edit).written.get(key) ?? 0) >= (counts.get(key) ?? 1) &&
        edit.notBefore <= (deadlines.get(key) ?? Infinity),
    );

  const losesToEarlier = (attempt: Attempt, at: number): boolean => {
    const { edit, kept, lost } = attempt;
    if (edit.action === 'write' || (lost === 0 && !edit.abandoned)) return false;
    for (const other of attempts.slice(0, at).reverse()) {
      // Lines that an edit took out had to be written again.
      if (kept.some((key) => keysOf(other.edit).removed.has(key))) return false;
      const isBetter = other.lost === 0 || other.kept.length > kept.length;
      if (isBetter && !isSameTurn(other.edit, edit) && explains(other, attempt)) return true;
    }
    return false;
  };
  // Any later edit takes a line that it adds again, but a whole-file write is assumed to have found its lines there.
  const losesToWrite = (attempt: Attempt, at: number): boolean =>
    attempts.slice(at + 1).some((other) => {
      if (other.edit.action !== 'write' || other.edit.abandoned) return false;
      const isRival = areOnTwoBranches(attempt.edit, other.edit) && other.lost < attempt.lost;
      return (attempt.edit.abandoned || isRival) && explains(other, attempt);
    });
  return attempts
    .filter((attempt, at) => attempt.kept.length === 0 || !(losesToEarlier(attempt, at) || losesToWrite(attempt, at)))
    .map(({ edit }) => edit);
}

function attemptsOf(edits: readonly IndexedEdit[], today: Iterable<number>): Attempt[] {
  const reached = new Set(today);
  const newestFirst = edits.toReversed().map((edit): Attempt => {
    const { written, removed } = keysOf(edit);
    const kept = [...written.keys()].filter((key) => reached.has(key));
    if (kept.length > 0 || written.size === 0) for (const key of removed) reached.add(key);
    return { edit, kept, lost: written.size - kept.length };
  });
  return newestFirst.reverse();
}

const isSameTurn = (a: IndexedEdit, b: IndexedEdit): boolean => a.session === b.session && a.turn === b.turn;

const areOnTwoBranches = (a: IndexedEdit, b: IndexedEdit): boolean =>
  a.branch !== null && b.branch !== null && a.branch !== b.branch;
