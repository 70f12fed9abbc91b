import type { LogEntry } from '../notes/audit-log';
import type { Parts } from '../parts';
import { choose } from '../store/choose';

export interface LogRequest {
  /** A note's id, its beginning, or its file. */
  note?: string;
  limit?: number;
}

export type Consent = 'chat';

/** The ids of the things in an answer, however deep. */
function idsIn(value: unknown, ids = new Set<string>()): Set<string> {
  if (typeof value !== 'object' || value === null) return ids;
  // What was only written or corrected comes back without its kind.
  if ('id' in value && typeof value.id === 'string' && 'kind' in value) ids.add(value.id);
  for (const inner of Object.values(value)) idsIn(inner, ids);
  return ids;
}

/** What agents may have, and what they got. */
export class Trust {
  constructor(private readonly parts: Parts) {}

  /** Logs the notes in an answer that is about to go to an agent. */
  async served(answer: object, via: string, agent = this.parts.agent ?? 'unknown'): Promise<void> {
    const ids = [...idsIn(answer)];
    if (ids.length === 0) return;
    const { notebook } = this.parts;
    const { accounts } = await notebook.ledger();
    await notebook.folder.log.served(
      ids.filter((id) => accounts.has(id)),
      via,
      agent,
    );
  }

  /** Newest first. */
  async log({ note, limit }: LogRequest = {}): Promise<{ entries: LogEntry[]; total: number }> {
    const { notebook } = this.parts;
    const id = note === undefined ? undefined : ((await notebook.find(note))?.note.id ?? note);
    const entries = notebook.folder.log.read().filter(({ notes }) => id === undefined || notes.includes(id));
    return { entries: entries.slice(0, limit), total: entries.length };
  }

  /** Undefined if the user was never asked. */
  consent(to: Consent): boolean | undefined {
    return this.parts.store.choices.chosen.consents[to];
  }

  setConsent(to: Consent, isGiven: boolean): Promise<void> {
    return choose(this.parts, ({ consents }) => ({ consents: { ...consents, [to]: isGiven } }));
  }
}
