import { entryNameOf } from '../archive/archive';
import { usageError } from '../errors';
import { choose } from '../store/choose';
import { unique } from '../support/collections';
import { mapPaced } from '../support/pacing';
import { editsOf, isShared, toConversation } from '../transcripts/conversation';
import { Courier } from './batches';
import { noAccessError, type Link, type Standing } from './link';
import { Outbox, type Difference } from './outbox';
import { digestOf, MAX_CONTENT_BYTES, parcelOf, withdrawalOf } from './parcel';
import type { Outgoing, PushPlan, PushReport, Scope, TeamControl, TeamRequest } from './results';

export interface PlanRequest extends TeamRequest {
  /** By default the one that was last agreed to, or else `changes`. */
  scope?: Scope;
  /** Adds each conversation as it would be sent. */
  withContent?: boolean;
}

export interface PushRequest extends Omit<PlanRequest, 'withContent'> {
  /** The user agrees now: to everything, or to these digests of a plan. What has changed since that waits. */
  agreed?: true | readonly string[];
}

const scopeOf = (link: Link, { scope }: PlanRequest): Scope => scope ?? link.agreedScope ?? 'changes';

export async function differenceOf(
  link: Link,
  { repository }: Standing,
  scope: Scope,
  control: TeamControl,
): Promise<Difference & { outbox: Outbox }> {
  const outbox = await Outbox.open(link, scope);
  return { outbox, ...(await outbox.compareWith(repository ? await link.sessions.own(repository.id) : [], control)) };
}

/** Sends nothing, and creates nothing. */
export async function planPush(link: Link, request: PlanRequest, control: TeamControl): Promise<PushPlan> {
  const [scope, standing] = [scopeOf(link, request), await link.standing()];
  if (!standing.repository && !standing.mayCreate) throw noAccessError(standing);
  const { outbox, send, withdraw, skipped, unchanged } = await differenceOf(link, standing, scope, control);
  const outgoing = await mapPaced(send, ({ row }): Outgoing[] => {
    const log = outbox.excerptOf(row);
    if (!log) return [];
    const conversation = toConversation(log);
    const { agent, session, title, turns } = conversation;
    const files = unique(turns.flatMap(editsOf).map(({ path }) => path));
    const sizes = {
      turns: turns.filter(isShared).length,
      allTurns: row.turns,
      bytes: Buffer.byteLength(JSON.stringify(log)),
    };
    return [
      {
        agent,
        session,
        title,
        files,
        ...sizes,
        digest: digestOf(log),
        conversation: request.withContent ? conversation : undefined,
      },
    ];
  });
  return {
    ...standing.destination,
    scope,
    isAgreed: link.isAgreed(scope),
    send: outgoing.flat(),
    withdraw,
    skipped,
    unchanged,
  };
}

export async function push(link: Link, request: PushRequest, { onProgress, signal }: TeamControl): Promise<PushReport> {
  const [scope, { agreed }] = [scopeOf(link, request), request];
  if (!agreed && !link.isAgreed(scope))
    throw usageError('You have not agreed to share this. Look at it with backstory team push --dry-run.');
  const standing = await link.setUp();
  const half =
    (from: number) =>
    ({ share }: { share: number }): void =>
      onProgress?.({ share: from + share / 2 });
  const { outbox, digests, ...difference } = await differenceOf(link, standing, scope, { onProgress: half(0), signal });
  const isReader = standing.repository.access === 'read';
  if (isReader && difference.withdraw.length === 0 && difference.send.length > 0)
    throw noAccessError(standing, 'may only read');
  if (link.agreedScope !== scope)
    await choose(link.parts, ({ team }) => ({ team: { ...team, agreed: { ...team.agreed, [link.key]: scope } } }));
  link.state.update(() => ({ digests }));

  const deliver = (items: string): ReturnType<Link['sessions']['push']> =>
    link.sessions.push(standing.repository.id, link.state.current.machine, items);
  const [withdrawing, sending] = [new Courier(deliver), new Courier(deliver)];
  for (const name of difference.withdraw) await withdrawing.add(withdrawalOf(name));
  await withdrawing.flush();
  const { stored, skipped, failed } = sending.delivery;
  for (const [at, { row }] of difference.send.entries()) {
    if (signal?.aborted) break;
    half(0.5)({ share: at / difference.send.length });
    const [log, name] = [outbox.excerptOf(row), { agent: row.agent, session: row.session }];
    if (!log) failed.push({ ...name, reason: 'its archive is damaged' });
    else if (typeof agreed === 'object' && !agreed.includes(digestOf(log)))
      skipped.push({ ...name, reason: 'it has changed since you looked at it' });
    else if (Buffer.byteLength(JSON.stringify(log)) > MAX_CONTENT_BYTES)
      failed.push({ ...name, reason: 'it is larger than 64 MB' });
    else await sending.add(parcelOf(log));
  }
  if (!signal?.aborted) await sending.flush();

  const sent = new Set(stored.map(entryNameOf));
  if (link.parts.store.choices.chosen.team.sharedAgain.some((entry) => sent.has(entry)))
    await choose(link.parts, ({ team }) => ({
      team: { ...team, sharedAgain: team.sharedAgain.filter((entry) => !sent.has(entry)) },
    }));
  return {
    sent: stored.length,
    withdrawn: withdrawing.delivery.stored.length,
    unchanged: difference.unchanged,
    skipped: [...difference.skipped, ...skipped],
    failed: [...withdrawing.delivery.failed, ...failed],
    cancelled: signal?.aborted ?? false,
  };
}
