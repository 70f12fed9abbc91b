import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { grammarFor, isTestFile } from '../code/grammars';
import type { Revision } from '../git/revisions';
import type { IndexedEdit } from '../index/edit-table';
import type { Index } from '../index/index';
import type { IndexedSession } from '../index/session-table';
import { EditReader } from '../evidence/edit-reader';
import type { AskedFrom } from '../quoting/request';
import { turnId } from '../sessions/ids';
import type { Store } from '../store/store';
import { groupBy, maxBy, unique } from '../support/collections';
import { isAbsolutePath } from '../support/recorded-path';
import { dayOf, isWithin } from '../text/dates';
import { clip } from '../text/excerpt';
import { agentName } from '../transcripts/agent-names';
import { byTurn, linesOf, sharesOf, type Share } from './authors';
import type { DraftData, DraftSession, QuotedRequest } from './draft-data';
import { codeOf, textOf } from './markdown';
import { type Period } from './period';
import type { Work } from './work';

const MAX_SESSIONS = 30;
const MAX_REQUESTS = 5;
const MAX_QUOTE = 320;
/** Requests that begin alike for this long are one, such as a goal with each of its findings. */
const SAME_OPENING = 150;
const LABELS: Record<AskedFrom, string> = {
  prompt: 'Asked',
  'earlier-prompt': 'Asked',
  proposal: 'Accepted',
  plan: 'Plan',
  command: 'Command',
};

/** The edits that belong to the period, each with its weight, and the commits that took them. */
interface Edits {
  shares: Map<IndexedEdit, number>;
  commits: Map<IndexedEdit, Revision | undefined>;
}

async function editsIn(store: Store, period: Period, work: readonly Work[]): Promise<Edits> {
  const edits: Edits = { shares: new Map(), commits: new Map() };
  if (period.range) {
    for (const { commit, writings } of work) {
      await yieldToOthers();
      for (const [edit, lines] of await store.read((index) => sharesOf(index, writings))) {
        edits.shares.set(edit, (edits.shares.get(edit) ?? 0) + lines);
        edits.commits.set(edit, commit);
      }
    }
    return edits;
  }
  const paths = await store.read((index) => {
    const rows = new Set(sessionsIn(index, period).map(({ id }) => id));
    return unique(index.edits.changes().flatMap(({ session, path }) => (rows.has(session) ? [path] : [])));
  });
  for (const path of paths.filter((each) => !isAbsolutePath(each))) {
    await yieldToOthers();
    for (const edit of await store.read((index) => index.edits.ofFile(path)))
      if (isWithin(period, edit.time)) edits.shares.set(edit, addedBy(edit).length);
  }
  return edits;
}

const sessionsIn = (index: Index, { since, until }: Period): IndexedSession[] =>
  index.sessions.own().filter(({ started, ended }) => started <= until && ended >= since);

const addedBy = ({ lines }: IndexedEdit): number[] => lines.flatMap(({ mark }, at) => (mark === '+' ? [at] : []));
const filesOf = (shares: readonly Share[]): string[] =>
  unique(shares.toSorted(([, a], [, b]) => b - a).map(([{ path }]) => codeOf(path)));

const isProductCode = (path: string): boolean => grammarFor(path) !== undefined && !isTestFile(path);

/** The request behind one turn's edits, if it is known. The largest edit of code stands for them all. */
function requestOf(reader: EditReader, shares: readonly Share[], { commits }: Edits): QuotedRequest | undefined {
  const code = shares.filter(([{ path }]) => isProductCode(path));
  const [edit] = maxBy(code.length > 0 ? code : shares, ([, lines]) => lines) ?? [];
  const names = edit?.lines.flatMap(({ mark, declares }) => (mark === '+' && declares ? [declares] : []));
  const found = edit && reader.accountOf(edit, addedBy(edit), { names: names?.slice(0, 3) }, commits.get(edit));
  if (!edit || !found?.asked || !found.askedFrom || found.askedIsDoubtful) return undefined;
  return {
    turn: textOf(turnId(found.session, found.turn)),
    label: LABELS[found.askedFrom],
    asked: textOf(clip(found.asked, MAX_QUOTE)),
    // The commit's own message is in the draft already, and what is said of tests and documents only lists them.
    reason: found.reasonFrom === 'commit' || code.length === 0 ? '' : textOf(clip(found.reason ?? '', MAX_QUOTE)),
    file: codeOf(edit.path),
    date: dayOf(found.time),
    files: filesOf(shares),
  };
}

/** The sessions behind a range of commits, or those of a range of days. */
export async function draftSessionsOf(
  store: Store,
  period: Period,
  work: readonly Work[],
): Promise<Pick<DraftData, 'sessions' | 'moreSessions' | 'requests' | 'reasons'>> {
  if (!store.exists()) return { sessions: [], moreSessions: 0, requests: [], reasons: [] };
  const edits = await editsIn(store, period, work);
  const bySession = groupBy(edits.shares, ([{ session }]) => session);
  const rows = await store.read((index) =>
    period.range ? index.sessions.all().filter(({ id }) => bySession.has(id)) : sessionsIn(index, period),
  );
  const quoted = new Set<string>();
  const sessions: DraftSession[] = [];
  for (const row of rows.slice(0, MAX_SESSIONS).reverse()) {
    const own = (bySession.get(row.id) ?? []).sort(([a], [b]) => a.time - b.time);
    const turns = byTurn(own);
    const unread = turns.toSorted((a, b) => linesOf(a) - linesOf(b));
    const asked = new Map<Share[], QuotedRequest>();
    while (unread.length > 0 && asked.size < MAX_REQUESTS) {
      const shares = unread.pop() ?? [];
      await yieldToOthers();
      const request = await store.read((index) => requestOf(new EditReader(store, index), shares, edits));
      const opening = request?.asked.slice(0, SAME_OPENING) ?? '';
      if (request && !quoted.has(opening)) asked.set(shares, request);
      quoted.add(opening);
    }
    // A session that only spans the period, with no turn in it, is no work of the period.
    const time =
      own.at(-1)?.[0].time ??
      store.sessions.conversationOf(row)?.turns.findLast((turn) => isWithin(period, turn.time))?.time;
    if (time === undefined) continue;
    sessions.push({
      ...{ id: textOf(row.session), title: textOf(row.title), agent: textOf(agentName(row.agent)), date: dayOf(time) },
      files: filesOf(own),
      requests: turns.flatMap((shares) => asked.get(shares) ?? []),
      moreTurns: unread.length,
    });
  }
  const requests = sessions.flatMap((session) => session.requests);
  const moreSessions = Math.max(0, rows.length - MAX_SESSIONS);
  return { sessions, moreSessions, requests, reasons: requests.filter(({ reason }) => reason) };
}
