import { createHash } from 'node:crypto';
import { suspicionOf, WITHHELD } from '../privacy/suspicion';
import { ledgerOf, type Ledger } from './ledger';
import { isCorrection, type Entry } from './note';
import type { FolderListing } from './note-folder';

const suspicions = new WeakMap<Entry, string | undefined>();

function textsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(textsIn) : [];
}

/** Every field, as any of them may reach an agent. */
const everyFieldOf = (entry: Entry): string =>
  [...textsIn({ ...entry, code: '', anchor: '', extra: '' }), JSON.stringify(entry.extra)].join('\n');

export function suspicionAbout(entry: Entry): string | undefined {
  if (!suspicions.has(entry)) suspicions.set(entry, suspicionOf(everyFieldOf(entry)));
  return suspicions.get(entry);
}

/** A release is of these very words, so an edit takes it back. */
export const sealOf = (entry: Entry): string => createHash('sha256').update(everyFieldOf(entry)).digest('base64url');

/** Why a note is held. A confirmation in the repository releases nothing, as whoever wrote the note can write one. */
export function holdOn(entry: Entry, released: readonly string[]): string | undefined {
  const suspicion = suspicionAbout(entry);
  return suspicion && !released.includes(sealOf(entry)) ? suspicion : undefined;
}

/** The ledger as if the held notes had never been written. */
export function ledgerForAgents({ entries, broken }: FolderListing, released: readonly string[]): Ledger {
  const held = new Set(entries.filter((entry) => !isCorrection(entry) && holdOn(entry, released)).map(({ id }) => id));
  const given = entries.flatMap((entry): Entry[] => {
    if (!isCorrection(entry)) return held.has(entry.id) ? [] : [entry];
    if (held.has(entry.note) || held.has(entry.other ?? '')) return [];
    // Its title repeats the note's, which may have been released.
    if (!suspicionAbout(entry) || !suspicionOf(everyFieldOf({ ...entry, title: '' }))) return [entry];
    return [{ ...entry, why: WITHHELD, title: WITHHELD, author: WITHHELD, agent: entry.agent && WITHHELD, extra: {} }];
  });
  return ledgerOf({ entries: given, broken });
}
