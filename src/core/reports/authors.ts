import { CLOCK_SLACK_MS, MAX_CLOCK_SKEW_MS } from '../attribution/commit-times';
import { keyOf, keysOfLines } from '../code/fingerprint';
import type { FileDiff } from '../code/history/file-diff';
import type { IndexedEdit } from '../index/edit-table';
import type { Index } from '../index/index';
import { groupBy, maxBy, sumOf } from '../support/collections';
import { DAY_MS } from '../text/dates';
import type { SessionBehind } from './results';

/** Lines that a change wrote into a file, as fingerprints. */
export interface Writing {
  path: string;
  keys: Set<number>;
  /** Its commit's time. Absent if it is not committed. */
  time?: number;
}

/** How many of a change's lines each edit wrote. */
export type Shares = Map<IndexedEdit, number>;

/** A commit that adds an edit's lines later than this has only happened on the same ones. */
const MAX_DELAY_MS = 30 * DAY_MS;
/** A session with fewer of a change's lines than both of these has only some boilerplate in common with it. */
const LEAST = { lines: 5, share: 0.25 };

/** What these diffs wrote, less what they only moved. */
export function writingsOf(diffs: readonly FileDiff[], time: number | undefined): Writing[] {
  const moved = keysOfLines(diffs.flatMap(({ removed }) => [...removed.values()]));
  return diffs.flatMap(({ to, added }) => {
    const keys = new Set([...keysOfLines(added.values())].filter((key) => !moved.has(key)));
    return to === undefined || keys.size === 0 ? [] : [{ path: to, keys, time }];
  });
}

/** The edits that a commit can hold, the likeliest first. Its clock may have been behind, so those just after it come last. */
function candidatesFor(edits: readonly IndexedEdit[], time: number | undefined): IndexedEdit[] {
  if (time === undefined) return edits.toReversed();
  const recent = edits.filter((edit) => edit.time >= time - MAX_DELAY_MS && edit.notBefore <= time + MAX_CLOCK_SKEW_MS);
  const isInTime = (edit: IndexedEdit): boolean => edit.notBefore <= time + CLOCK_SLACK_MS;
  return [...recent.filter(isInTime).reverse(), ...recent.filter((edit) => !isInTime(edit) && edit.action !== 'write')];
}

/** The edits behind one change. Each line goes to the last edit of its file that added it in time. */
export function sharesOf(index: Index, writings: readonly Writing[]): Shares {
  const shares: Shares = new Map();
  for (const { path, keys, time } of writings) {
    const open = new Set(keys);
    for (const edit of candidatesFor(index.edits.ofFile(path), time)) {
      const count = sumOf(edit.lines, (line) => Number(line.mark === '+' && open.delete(keyOf(line))));
      if (count > 0) shares.set(edit, (shares.get(edit) ?? 0) + count);
    }
  }
  const least = Math.min(LEAST.lines, sumOf(writings, ({ keys }) => keys.size) * LEAST.share);
  return new Map(bySession(shares).flatMap((own) => (linesOf(own) >= least ? own : [])));
}

export type Share = [IndexedEdit, number];
export const linesOf = (shares: readonly Share[]): number => sumOf(shares, ([, lines]) => lines);
export const byTurn = (shares: readonly Share[]): Share[][] => [...groupBy(shares, ([{ turn }]) => turn).values()];

/** The session that wrote most comes first. */
export const bySession = (shares: Shares): Share[][] =>
  [...groupBy(shares, ([{ session }]) => session).values()].sort((a, b) => linesOf(b) - linesOf(a));

export function sessionsOf(index: Index, shares: Shares): SessionBehind[] {
  return bySession(shares).flatMap((own) => {
    const [edit] = maxBy(byTurn(own), linesOf)?.[0] ?? [];
    const row = edit && index.sessions.get(edit.session);
    return row ? [{ session: row.session, agent: row.agent, title: row.title, turn: edit.turn }] : [];
  });
}
