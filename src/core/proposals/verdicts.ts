import type { Target } from '../code/target';
import { notFoundError, usageError } from '../errors';
import { quoted } from '../notes/keep';
import type { NewNote } from '../notes/new-note';
import { Scribe, type Recorded } from '../notes/scribe';
import type { Parts } from '../parts';
import { findById } from '../sessions/ids';
import { choose } from '../store/choose';
import { definedIn, unique } from '../support/collections';
import { originOf, queueOf, type Entry } from './queue';
import type { Proposal, ProposalDetail } from './results';

async function entryCalled(parts: Parts, id: string): Promise<Entry & { isDismissed: boolean }> {
  const { waiting, dismissed } = await queueOf(parts);
  const entry = findById([...waiting, ...dismissed], ({ proposal }) => proposal.id, id);
  if (entry) return { ...entry, isDismissed: dismissed.includes(entry) };
  const accounts = [...(await parts.notebook.ledger()).accounts.values()];
  const accepted = accounts.find(({ note }) => note.origin === originOf(id));
  throw notFoundError(
    accepted
      ? `The proposal ${id} was accepted already, as the note ${accepted.note.id}.`
      : `There is no proposal ${id} in the queue.`,
  );
}

export function requirePerson({ agent }: { agent?: string }, deed: string): void {
  if (agent !== undefined) throw usageError(`Only a person can ${deed}, and this is the agent ${agent}.`);
}

export async function detailOf(parts: Parts, id: string): Promise<ProposalDetail> {
  const { proposal, subject } = await entryCalled(parts, id);
  const { kind, title, why, evidence } = proposal;
  const from =
    evidence.kind === 'turn' ? { turn: evidence.id } : evidence.kind === 'commit' ? { commit: evidence.id } : {};
  const place = subject.path === undefined ? undefined : { ...subject, path: subject.path };
  return { ...proposal, note: { kind, title, why: quoted(why), ...from }, place };
}

export async function accept(parts: Parts, id: string, changes: Partial<NewNote>, target?: Target): Promise<Recorded> {
  requirePerson({ agent: parts.agent ?? changes.agent }, 'accept a proposal');
  const detail = await detailOf(parts, id);
  const given = { ...detail.note, ...definedIn(changes) };
  const scribe = new Scribe(parts);
  const note = await scribe.compose(given, await scribe.attachTo(target ?? detail.place));
  return scribe.write({ ...note, origin: originOf(detail.id) }, given);
}

export async function dismiss(parts: Parts, id: string, dryRun: boolean): Promise<Proposal> {
  requirePerson(parts, 'dismiss a proposal');
  const { proposal } = await entryCalled(parts, id);
  if (!dryRun) await choose(parts, ({ dismissed }) => ({ dismissed: unique([...dismissed, proposal.id]) }));
  return proposal;
}

export async function restore(parts: Parts, id: string, dryRun: boolean): Promise<Proposal> {
  requirePerson(parts, 'restore a proposal');
  const { proposal, isDismissed } = await entryCalled(parts, id);
  if (!isDismissed) throw usageError(`The proposal ${proposal.id} was not dismissed.`);
  if (!dryRun)
    await choose(parts, ({ dismissed }) => ({ dismissed: dismissed.filter((each) => each !== proposal.id) }));
  return proposal;
}
