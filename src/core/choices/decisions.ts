import { isAbsolute } from 'node:path';
import { entryNameOf } from '../archive/archive';
import { notFoundError, usageError } from '../errors';
import { compilePattern } from '../privacy/own-patterns';
import { findById } from '../sessions/ids';
import type { Store } from '../store/store';
import { unique } from '../support/collections';
import { AGENTS } from '../transcripts/registry';
import type { Workspace } from '../workspace/workspace';
import type { Chosen, Settings } from './choices';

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
    const keys = row.owner === null ? (store.archived({ agent, session })?.events.map(({ key }) => key) ?? []) : [];
    // The choice is saved first: whatever happens after that, the next writer finishes the job.
    store.choices.update({ forgotten: { ...store.choices.chosen.forgotten, [entry]: keys } });
    await store.applyChoices();
  });
  return { session, agent, title };
}

/** Lets a forgotten session be imported again. Only its whole id finds it, as nothing else of it was kept. */
export async function allowAgain(store: Store, session: string, dryRun: boolean): Promise<void> {
  const entries = AGENTS.flatMap(({ id }) =>
    [undefined, 'anyone'].map((owner) => entryNameOf({ agent: id, session, owner })),
  );
  if (!entries.some((entry) => entry in store.choices.chosen.forgotten))
    throw notFoundError(`No session ${session} was forgotten in this workspace; give its whole id.`);
  if (dryRun) return;
  await store.write(async () => {
    const others = Object.entries(store.choices.chosen.forgotten).filter(([entry]) => !entries.includes(entry));
    store.choices.update({ forgotten: Object.fromEntries(others) });
    await store.applyChoices();
  });
}

/** For choices that the index does not depend on. It waits for an import that is running. */
export async function choose(
  { workspace, store }: { workspace: Workspace; store: Store },
  change: (chosen: Chosen) => Partial<Pick<Chosen, 'dismissed' | 'released' | 'consents' | 'team'>>,
): Promise<void> {
  await store.write(async () => {
    await workspace.remember();
    store.choices.update(change(store.choices.chosen));
  });
}

export interface SettingChange {
  name: keyof Settings;
  add?: string[];
  remove?: string[];
  dryRun?: boolean;
}

export async function changeSetting(
  store: Store,
  { name, add = [], remove = [], dryRun }: SettingChange,
): Promise<Settings> {
  const ids = AGENTS.map(({ id }) => id);
  for (const value of add) {
    if (!value.trim()) throw usageError('The value is empty.');
    if (name === 'disabledAgents' && !ids.includes(value))
      throw usageError(`"${value}" is no agent; use ${ids.join(', ')}.`);
    if (name === 'folders' && !isAbsolute(value)) throw usageError(`${value} is not an absolute path.`);
    if (name === 'secretPatterns') await compilePattern(value);
  }
  const missing = remove.find((value) => !store.choices.chosen.settings[name].includes(value));
  if (missing !== undefined) {
    const isEditors = store.choices.chosen.editorSettings[name].includes(missing);
    throw notFoundError(
      `${missing} ${isEditors ? "comes from the editor's settings; remove it there" : 'is not set'}.`,
    );
  }
  const changed = (): Settings => {
    const { settings } = store.choices.chosen;
    return { ...settings, [name]: unique([...settings[name], ...add]).filter((value) => !remove.includes(value)) };
  };
  if (dryRun) return changed();
  await store.write(async () => {
    store.choices.update({ settings: changed() });
    await store.applyChoices();
  });
  return store.choices.chosen.settings;
}

export async function adoptEditorSettings(store: Store, editorSettings: Settings): Promise<void> {
  const known = store.choices.chosen.editorSettings;
  const names = Object.keys(known) as (keyof Settings)[];
  if (names.every((name) => JSON.stringify(known[name]) === JSON.stringify(editorSettings[name]))) return;
  for (const pattern of editorSettings.secretPatterns) await compilePattern(pattern);
  await store.write(async () => {
    store.choices.update({ editorSettings });
    await store.applyChoices();
  });
}
