import { groupBy } from '../support/collections';
import { isAbsolutePath } from '../support/recorded-path';
import type { Turn } from '../transcripts/conversation';
import { corrections } from './corrections';
import { failures } from './failures';
import type { Mishap } from './mishap';
import { reverts } from './reverts';
import type { Spell } from './spells';
import type { Deed } from './work';

/** At most one for each turn's edits of a file: a revert before a correction, and that before a failure. */
export function mishapsOf(turns: readonly Turn[], work: readonly Deed[], spells: readonly Spell[]): Mishap[] {
  const all = [
    ...reverts(turns, work),
    ...corrections(turns, work),
    ...spells.flatMap((spell) => failures(spell, work)),
  ].filter(({ path }) => !isAbsolutePath(path));
  const firstOfEach = (some: Mishap[], turnOf: (each: Mishap) => number): Mishap[] =>
    [...groupBy(some, (each) => `${turnOf(each)} ${each.path}`).values()].flatMap((same) => same.slice(0, 1));
  const perEdit = firstOfEach(all, ({ editedIn }) => editedIn);
  // One prompt can take back the work of several turns.
  return firstOfEach(perEdit, ({ turn, editedIn }) => (turn > editedIn ? -turn : turn));
}
