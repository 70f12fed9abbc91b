import { Lessons } from '../lessons/lessons';
import type { DangerZone } from '../lessons/results';
import { troublesOf } from '../lessons/trouble-words';
import type { Account } from '../notes/ledger';
import { isInForce } from '../notes/note';
import { needsReview } from '../notes/note-words';
import type { Parts } from '../parts';
import { screened } from '../privacy/screened';
import { statOf } from '../support/files';
import { mapPaced } from '../support/pacing';
import { isAbsolutePath } from '../support/recorded-path';
import { DAY_MS, dayOf } from '../text/dates';
import { plural } from '../text/excerpt';
import type { Conversation } from '../transcripts/conversation';
import { changedFilesOf } from './changed-files';
import { ENDING_WORDS, endingOf } from './ending';
import { fitted, type Entry } from './fitting';
import { entryOfNote, placeAll } from './note-entries';
import { named, quote } from './quoting';
import type { Briefing, Ending } from './results';
import { recalled, screenedTitle } from './screening';

const SESSIONS = { read: 16, shown: 6 };
const MAX_ZONES = 4;
/** Finding a note's code takes a parser, so only those whose files changed last are checked. */
const MAX_CHECKED = 30;
/** A thread that the project has gone on without for this long is no longer open. */
const OPEN_FOR_MS = 14 * DAY_MS;
/** What must be obeyed comes before what is good to know. */
const RANK_OF_KIND: Record<string, number> = { rule: 0, constraint: 0, gotcha: 0.4, fact: 0.6 };

const isRule = ({ note, attachment }: Account): boolean => note.kind === 'rule' || attachment.path === undefined;

async function notesOf(parts: Parts): Promise<{ rules: Entry[]; toReview: Entry[] }> {
  const accounts = [...(await parts.notebook.ledger()).accounts.values()].filter(isInForce);
  const urgencyOf = ({ state, contradicts, attachment: { path = '' } }: Account): number =>
    state === 'flagged' || contradicts.length > 0
      ? Number.MAX_VALUE
      : (statOf(parts.workspace.absolutePath(path))?.mtimeMs ?? Number.MAX_SAFE_INTEGER);
  const checked = accounts
    .filter((account) => !isRule(account))
    .map((account) => ({ account, urgency: urgencyOf(account) }))
    .sort((a, b) => b.urgency - a.urgency)
    .slice(0, MAX_CHECKED)
    .map(({ account }) => account);
  const rules = (await placeAll(parts, accounts.filter(isRule))).map((note, at) =>
    entryOfNote(note, (Object.hasOwn(RANK_OF_KIND, note.kind) ? (RANK_OF_KIND[note.kind] ?? 0) : 1.2) + at / 20),
  );
  const doubtful = (await placeAll(parts, checked)).filter(needsReview);
  return {
    rules: rules.sort((a, b) => a.rank - b.rank),
    toReview: doubtful.map((note, at) => ({ ...entryOfNote(note, 0.9 + at / 2), sizes: [0] })),
  };
}

/** Not a model's errand for another, such as a review. */
const isWork = ({ turns }: Conversation): boolean => turns.some(({ form }) => form !== 'brief');

async function latestSessions({ store }: Parts): Promise<Conversation[]> {
  const rows = await store.read((index) => index.sessions.own().slice(0, SESSIONS.read));
  const found: Conversation[] = [];
  await mapPaced(rows, (row) => {
    const conversation = found.length < SESSIONS.shown ? store.sessions.conversationOf(row) : undefined;
    if (conversation && isWork(conversation)) found.push(conversation);
  });
  return found;
}

function entryOfSession(conversation: Conversation, rank: number, open: Ending | undefined): Entry {
  const { session, ended, turns } = conversation;
  const title = screenedTitle(conversation);
  const paths = changedFilesOf(turns).flatMap(({ path }) => (isAbsolutePath(path) ? [] : [path]));
  const write = (size: number): string => {
    const shown = paths.slice(0, size / 100);
    const rest = paths.length > shown.length ? ` and ${paths.length - shown.length} more` : '';
    const changes = shown.length > 0 ? `; changed ${shown.map(named).join(', ')}${rest}` : '';
    const stop = open ? `; ${ENDING_WORDS[open.how]}: ${recalled(open.quote ?? '', size)}` : '';
    return `${dayOf(ended)}: ${quote(title, 100)}${changes}${stop} (session ${named(session)})`;
  };
  return { rank, sizes: [140, 320], write, sources: [{ id: session, kind: 'session', title }] };
}

function entryOfZone(zone: DangerZone, at: number): Entry {
  const { path, symbol, edits, troubled } = zone;
  const target = screened(symbol === undefined ? path : `${path}#${symbol}`);
  return {
    rank: 0.7 + at * 0.3,
    sizes: [0],
    write: () => `${named(target)}: trouble followed ${troubled} of ${plural(edits, 'edit')} (${troublesOf(zone)})`,
    sources: [{ id: target, kind: 'file', title: target }],
  };
}

export async function primeOf(parts: Parts, budget: number): Promise<Briefing> {
  const { rules, toReview } = await notesOf(parts);
  const sessions = parts.store.exists() ? await latestSessions(parts) : [];
  const zones = sessions.length > 0 ? (await new Lessons(parts).dangers({ limit: MAX_ZONES })).zones : [];
  const open: Entry[] = [];
  const done: Entry[] = [];
  await mapPaced(sessions.entries(), ([at, conversation]) => {
    const isLeftBehind =
      conversation.ended < (sessions[0]?.ended ?? 0) - OPEN_FOR_MS ||
      sessions.some(({ continues }) => continues === conversation.session);
    const ending = isLeftBehind ? undefined : endingOf(conversation);
    if (ending && ending.how !== 'finished') open.push(entryOfSession(conversation, 0.3 + at * 0.15, ending));
    else done.push(entryOfSession(conversation, 0.4 + at * 0.25, undefined));
  });
  const sections = [
    { heading: 'Project rules', entries: rules },
    { heading: 'Open threads', entries: open },
    { heading: 'Notes that need review', entries: toReview },
    { heading: open.length > 0 ? 'Other recent work' : 'Recent work', entries: done },
    { heading: 'Danger zones', entries: zones.map(entryOfZone) },
  ];
  return fitted("Backstory: this project's memory", sections, budget);
}
