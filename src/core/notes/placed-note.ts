import type { Location } from './anchoring/locator';
import { holdOn, suspicionAbout } from './holds';
import { isUnconfirmed, type Account } from './ledger';
import { NOTE_STATES, scopeOf, subjectOfNote, type Correction, type Note, type Scope } from './note';
import { standingOf, type Standing } from './standing';

export interface CorrectionSummary extends Pick<
  Correction,
  'id' | 'action' | 'note' | 'other' | 'why' | 'author' | 'agent' | 'created' | 'file'
> {
  /** A later correction took it back. */
  undone: boolean;
}

/** A note as it stands today: its state is derived, and its place is where its code is now, or was last seen. */
export interface PlacedNote
  extends Omit<Note, 'code' | 'anchor'>, Pick<Account, 'supersededBy' | 'supersedes' | 'contradicts'> {
  scope: Scope;
  /** What it was first attached to. */
  recordedOn: string;
  /** The code has changed in substance since the note was written or confirmed. */
  stale: boolean;
  /** The code is gone. */
  orphaned: boolean;
  /** An agent wrote it, and no person has confirmed it. */
  unconfirmed: boolean;
  /** Why it is kept from agents, if it is. */
  held?: string;
  standing: Standing;
  history: CorrectionSummary[];
}

export function placed(
  account: Account,
  location: Location | undefined,
  released: () => readonly string[],
): PlacedNote {
  const { note, state, attachment, open, supersededBy, supersedes, contradicts } = account;
  const { id, kind, title, why, how, rejected, dependsOn, tags, author, agent, created, commit, turn, origin } = note;
  const { path, symbol, lines } = location ?? attachment;
  const code = { stale: location?.stale ?? false, orphaned: !location && path !== undefined };
  return {
    ...{ id, kind, title, state, ...code, scope: scopeOf({ path, symbol, lines }), path, symbol, lines },
    ...{ why, how, rejected, dependsOn, tags, author, agent, created, commit, turn, origin },
    ...{ extra: note.extra, file: note.file, recordedOn: subjectOfNote(note), supersededBy, supersedes, contradicts },
    unconfirmed: isUnconfirmed(account),
    held: suspicionAbout(note) && holdOn(note, released()),
    standing: standingOf(account, code),
    history: account.history.map((correction) => summaryOf(correction, !open.includes(correction))),
  };
}

function summaryOf(correction: Correction, undone: boolean): CorrectionSummary {
  const { id, action, note, other, why, author, agent, created, file } = correction;
  return { id, action, note, other, why, author, agent, created, file, undone };
}

/** The best standing first, and then the newest. */
export const byStanding = (a: PlacedNote, b: PlacedNote): number =>
  b.standing.score - a.standing.score ||
  NOTE_STATES.indexOf(a.state) - NOTE_STATES.indexOf(b.state) ||
  Number(b.created > a.created) - Number(b.created < a.created);
