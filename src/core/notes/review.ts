import type { Parts } from '../parts';
import { parseTurnId, turnId } from '../sessions/ids';
import { driftOf, type Drift } from './drift';
import type { Account } from './ledger';
import type { Destination } from './links/links';
import { targetsOf, type Backlink } from './links/mentions';
import type { PlacedNote } from './placed-note';

/** All that it takes to judge a note. */
export interface Review {
  note: PlacedNote;
  /** Only for a note that is stale or orphaned. */
  drift?: Drift;
  links: { target: string; destination: Destination | null }[];
  backlinks: Backlink[];
  /** The titles of the notes that its corrections name, by id. */
  titles: Record<string, string>;
}

/** A turn's number can change when a later release reads its transcript better. The note's file keeps the number that it was given. */
async function currentTurnId({ store }: Parts, id: string, created: string): Promise<string> {
  const named = parseTurnId(id);
  if (!named || !store.exists()) return id;
  const renumberings = await store.read((index) => {
    const row = index.sessions.named(named.session);
    return (row && store.sessions.conversationOf(row)?.renumberings) ?? [];
  });
  const since = renumberings.filter(({ time }) => time > Date.parse(created));
  return turnId(
    named.session,
    since.reduce((turn, { turns }) => turns[turn - 1] ?? turn, named.turn),
  );
}

export async function reviewOf(parts: Parts, account: Account): Promise<Review> {
  const { notebook, links } = parts;
  const [ledger, note] = [await notebook.ledger(), await notebook.place(account)];
  const followed: Review['links'] = [];
  for (const target of targetsOf(note))
    followed.push({ target, destination: (await links.follow(target, note.commit, ledger)) ?? null });
  const named = note.history.flatMap(({ note: one, other }) => [one, other ?? one]);
  return {
    note: note.turn === undefined ? note : { ...note, turn: await currentTurnId(parts, note.turn, note.created) },
    drift: note.stale || note.orphaned ? await driftOf(parts, account, note) : undefined,
    links: followed,
    backlinks: await links.toNote(note.id),
    titles: Object.fromEntries(named.map((id) => [id, ledger.accounts.get(id)?.note.title ?? id])),
  };
}
