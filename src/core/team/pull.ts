import { isPulledEntry } from '../archive/archive';
import { notFoundError, usageError } from '../errors';
import { PulledSessions } from '../store/pulled-sessions';
import { mapPaced } from '../support/pacing';
import { noAccessError, type Link } from './link';
import { storable, unpack } from './parcel';
import type { PullReport, TeamControl } from './results';
import { refuseNewer } from './server/administration';
import { ServerError } from './server/connection';
import type { ChangePage, SharedSession } from './server/shared-sessions';
import type { PullMark } from './state';

const emptyReport = (): PullReport => ({ added: 0, updated: 0, removed: 0, failed: [], cancelled: false });

const forgottenIn = ({ parts }: Link): string[] =>
  Object.keys(parts.store.choices.chosen.forgotten).filter(isPulledEntry);

/** The network is never waited for while the store is locked. */
async function store(link: Link, shared: readonly SharedSession[], report: PullReport): Promise<void> {
  const { store, semantic, keptExplanations } = link.parts;
  const changes = shared.filter(({ content, isWithdrawn }) => content !== null || isWithdrawn);
  if (changes.length === 0) return;
  const redactor = await store.choices.redactor();
  const hasPurged = await store.write(async (index) => {
    const pulled = new PulledSessions(store, index);
    await mapPaced(changes, (each) => {
      const log = each.isWithdrawn ? undefined : unpack(each, redactor);
      if (typeof log === 'string') report.failed.push({ agent: each.agent, session: each.session, reason: log });
      const change = typeof log === 'object' ? pulled.put(log) : pulled.remove(each);
      if (change) report[change]++;
    });
    return pulled.finish();
  });
  if (!hasPurged) return;
  await store.read((index) => keptExplanations.prune(index));
  await semantic.prune();
}

/** The first page after the mark, if that still holds: a repository can be renamed, or removed and added again. */
async function pageAfter(link: Link, mark: PullMark | undefined): Promise<ChangePage | undefined> {
  if (!mark || !mark.forgotten.every((entry) => forgottenIn(link).includes(entry))) return undefined;
  try {
    const page = await link.sessions.changes(mark.repository, mark.number, link.state.current.machine);
    refuseNewer(page.version);
    return page.epoch === mark.epoch ? page : undefined;
  } catch (error) {
    if (error instanceof ServerError && error.isRefusal) return undefined;
    throw error;
  }
}

export async function pull(link: Link, { onProgress, signal }: TeamControl): Promise<PullReport> {
  const { key, state, sessions } = link;
  const report = emptyReport();
  let mark = state.current.marks[key];
  let page = await pageAfter(link, mark);
  if (!page || !mark) {
    const { name } = (await link.given()).repository;
    page = await sessions.changes(name, 0, state.current.machine);
    mark = { repository: name, epoch: page.epoch ?? '', number: 0, forgotten: [] };
    const begun = mark;
    state.update(({ marks }) => ({ marks: { ...marks, [key]: begun } }));
  }
  for (let done = 0; page.changes.length > 0;) {
    await store(link, page.changes, report);
    const next: PullMark = { ...mark, number: page.changes.at(-1)?.number ?? 0, forgotten: forgottenIn(link) };
    if (next.number <= mark.number) throw new ServerError(new Error('its changes are out of order'));
    mark = next;
    state.update(({ marks }) => ({ marks: { ...marks, [key]: next } }));
    onProgress?.({ share: (done + page.changes.length) / (done + page.waiting) });
    done += page.changes.length;
    if (signal?.aborted || page.changes.length >= page.waiting) break;
    page = await sessions.changes(mark.repository, mark.number, state.current.machine);
    if (page.epoch === null) throw noAccessError(await link.standing());
  }
  return { ...report, cancelled: signal?.aborted ?? false };
}

/** One session, as after a search of the server. */
export async function pullOne(link: Link, id: string): Promise<PullReport> {
  const [first, second] = await link.sessions.named((await link.given()).repository.id, storable(id));
  if (!first) throw notFoundError(`Nobody has shared a session ${id}.`);
  if (second && first.session !== id) throw usageError(`Several ids begin with ${id}; give more of it.`);
  const report = emptyReport();
  await store(link, [first], report);
  return report;
}
