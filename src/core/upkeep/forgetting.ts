import { isEntryOf } from '../archive/archive';
import { notFoundError } from '../errors';
import { findById } from '../sessions/ids';
import type { Store } from '../store/store';

export interface Forgotten {
  session: string;
  agent: string;
  title: string;
}

/** Deletes a session from the archive and the index, and keeps it from being imported again. */
export async function forget(store: Store, id: string, dryRun: boolean): Promise<Forgotten> {
  const row = await store.read((index) => findById(index.sessions.all(), ({ session }) => session, id));
  if (!row) throw notFoundError(`There is no session ${id} in this workspace.`);
  const { entry, session, agent, title } = row;
  if (dryRun) return { session, agent, title };
  await store.write(async () => {
    // A teammate's keys could be any, and must not hide the user's own events.
    const keys =
      row.owner === null ? (store.sessions.archived({ agent, session })?.events.map(({ key }) => key) ?? []) : [];
    // The choice is saved first: whatever happens after that, the next writer finishes the job.
    store.choices.update({ forgotten: { ...store.choices.chosen.forgotten, [entry]: keys } });
    await store.applyChoices();
  });
  return { session, agent, title };
}

/** Lets a forgotten session be imported again. Only its whole id finds it, as nothing else of it was kept. */
export async function allowAgain(store: Store, session: string, dryRun: boolean): Promise<void> {
  const entries = Object.keys(store.choices.chosen.forgotten).filter((entry) => isEntryOf(entry, session));
  if (entries.length === 0)
    throw notFoundError(`No session ${session} was forgotten in this workspace; give its whole id.`);
  if (dryRun) return;
  await store.write(async () => {
    const others = Object.entries(store.choices.chosen.forgotten).filter(([entry]) => !entries.includes(entry));
    store.choices.update({ forgotten: Object.fromEntries(others) });
    await store.applyChoices();
  });
}
