import { isAbsolute } from 'node:path';
import type { Settings } from '../choices/choices';
import { usageError, notFoundError } from '../errors';
import { REPOSITORY_SOURCE_IDS } from '../importing/repository-intake';
import { compilePattern } from '../privacy/own-patterns';
import type { Store } from '../store/store';
import { unique } from '../support/collections';
import { AGENTS } from '../transcripts/registry';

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
  const ids = [...AGENTS.map(({ id }) => id), ...REPOSITORY_SOURCE_IDS];
  for (const value of add) {
    if (!value.trim()) throw usageError('The value is empty.');
    if (name === 'disabledAgents' && !ids.includes(value))
      throw usageError(`"${value}" is no agent; use ${ids.join(', ')}.`);
    if (name === 'excludedContent' && value !== 'thinking')
      throw usageError(`"${value}" cannot be left out; only thinking can.`);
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
