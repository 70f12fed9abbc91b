import { keyOf } from '../code/fingerprint';
import type { LineCommit } from '../git/blame';
import type { IndexedEdit } from '../index/edit-table';
import type { Placed } from './placement';

/** Git rounds down to seconds, and an agent records an edit a moment after making it. */
export const CLOCK_SLACK_MS = 5000;
/** How far the clock of a container, a virtual machine or a server may be behind the agent's. */
export const MAX_CLOCK_SKEW_MS = 15 * 60_000;

type Dated = Pick<LineCommit, 'hash' | 'time'>;

/** When commits were made by the agents' clock. No edit after that time can have written their lines. */
export class CommitTimes {
  private readonly corrected = new Map<string, number>();

  deadlineOf(commit: Dated | undefined): number {
    return commit ? (this.corrected.get(commit.hash) ?? commit.time) + CLOCK_SLACK_MS : Infinity;
  }

  /**
   * A commit's clock was behind if it holds lines that an edit added minutes later, and that no edit had met before.
   * `bids` are each edit's new lines in today's file, oldest edit first. Returns whether any time was corrected.
   */
  correct(
    bids: readonly { edit: IndexedEdit; written: readonly Placed[] }[],
    commitAt: (line: number) => Dated | undefined,
  ): boolean {
    const isLate = ({ edit, line }: Placed): boolean =>
      edit.notBefore > line.deadline && edit.notBefore <= line.deadline + MAX_CLOCK_SKEW_MS;
    for (const [at, { edit, written }] of bids.entries()) {
      const late = written.filter(isLate);
      // A whole-file write does not show that its lines were new.
      if (late.length === 0 || edit.action === 'write') continue;
      const met = new Set(bids.slice(0, at).flatMap((earlier) => earlier.edit.lines.map(keyOf)));
      const unexplained = late.filter(({ line }) => !met.has(keyOf(line)));
      if (unexplained.length * 2 <= late.length) continue;
      for (const { line } of unexplained) {
        const commit = commitAt(line.at ?? -1);
        if (commit) this.corrected.set(commit.hash, edit.notBefore);
      }
    }
    return this.corrected.size > 0;
  }
}
