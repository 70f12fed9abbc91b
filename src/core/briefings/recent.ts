import { isInForce, subjectOfNote } from '../notes/note';
import type { PlacedNote } from '../notes/placed-note';
import type { Parts } from '../parts';
import { screened } from '../privacy/screened';
import { Timeline } from '../sessions/timeline';
import { mapPaced } from '../support/pacing';
import { isWithin } from '../text/dates';
import { clip, oneLine } from '../text/excerpt';
import type { Conversation } from '../transcripts/conversation';
import { notesAround } from './before-edit';
import { changedFilesOf } from './changed-files';
import { endingOf } from './ending';
import { cautionsOf, placeAll } from './note-entries';
import { goalTextOf } from './requests';
import { RECENT_LIMITS, type Recent, type RecentNote, type RecentRequest, type RecentSession } from './results';
import { screenedTitle } from './screening';

const MAX_FILES = 8;
const MAX_TEXT = 240;

function summaryOfSession(conversation: Conversation): RecentSession {
  const { session, agent, owner, started, ended, turns, branch } = conversation;
  const files = changedFilesOf(turns).map(({ path }) => clip(path, MAX_TEXT));
  const ending = endingOf(conversation);
  return {
    ...{ id: session, kind: 'session', agent, title: screenedTitle(conversation), turns: turns.length },
    ...(owner !== undefined && { owner }),
    ...{ started: new Date(started).toISOString(), ended: new Date(ended).toISOString() },
    ...{ branch: branch && screened(clip(branch, MAX_TEXT)), goal: goalTextOf(turns) },
    ...{ files: files.slice(0, MAX_FILES), fileCount: files.length },
    ending: ending && { ...ending, quote: ending.quote && clip(ending.quote, MAX_TEXT) },
  };
}

const summaryOfNote = (note: PlacedNote): RecentNote => ({
  ...{ id: note.id, kind: 'note', noteKind: clip(note.kind, MAX_TEXT), title: clip(note.title, MAX_TEXT) },
  ...{ why: clip(oneLine(note.why), MAX_TEXT), subject: clip(subjectOfNote(note), MAX_TEXT) },
  ...{ created: note.created, cautions: cautionsOf(note) },
});

export async function recentOf(parts: Parts, request: RecentRequest): Promise<Recent> {
  const { store, notebook, workspace } = parts;
  const { since = -Infinity, until = Infinity, file } = request;
  const limit = Math.min(request.limit ?? RECENT_LIMITS.usual, RECENT_LIMITS.most);
  const path = file ? workspace.relativePath(file) : undefined;

  const rows = await store.read((index) => {
    const touching = path === undefined ? undefined : new Timeline(store, index).list(undefined, path).sessions;
    const ids = touching && new Set(touching.map(({ session }) => session));
    return index.sessions
      .all()
      .filter(({ session, started, ended }) => ended >= since && started <= until && (ids?.has(session) ?? true));
  });
  const sessions = await mapPaced(rows.slice(0, limit), (row) => {
    const conversation = store.sessions.conversationOf(row);
    return conversation ? [summaryOfSession(conversation)] : [];
  });

  const around = path === undefined ? undefined : new Set((await notesAround(parts, path)).map(({ id }) => id));
  const accounts = [...(await notebook.ledger()).accounts.values()]
    .filter(isInForce)
    .filter(({ note }) => isWithin({ since, until }, Date.parse(note.created)) && (around?.has(note.id) ?? true));
  const notes = (await placeAll(parts, accounts.slice(0, limit))).sort((a, b) => b.created.localeCompare(a.created));
  return {
    sessions: sessions.flat(),
    notes: notes.map(summaryOfNote),
    total: { sessions: rows.length, notes: accounts.length },
  };
}
