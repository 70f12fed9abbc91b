import { mergeLogs } from '../archive/merge';
import { groupBy } from '../support/collections';
import { squeezed } from '../text/excerpt';
import { hashOf } from '../text/hash';
import { toConversation, type Turn } from '../transcripts/conversation';
import { identityOf } from '../transcripts/event-identity';
import type { SessionEvent, SessionLog } from '../transcripts/session';

/** Compares a transcript that is read again with what the archive holds of it. */

/** An archived event with the facts that an earlier reader missed. Undefined if it lacks none. */
export function completed(stored: SessionEvent, read: SessionEvent): SessionEvent | undefined {
  if (stored.kind === 'reply' && read.kind === 'report') return { ...read, text: stored.text };
  const withCause =
    stored.cause === undefined && read.cause !== undefined ? { ...stored, cause: read.cause } : undefined;
  if (stored.kind !== 'prompt' || read.kind !== 'prompt') return withCause;
  const { attachments = read.attachments, position = read.position } = stored;
  const lacksSome = attachments !== stored.attachments || position !== stored.position;
  return lacksSome ? { ...stored, cause: stored.cause ?? read.cause, attachments, position } : withCause;
}

function isReadingOf(old: SessionEvent, added: SessionEvent): boolean {
  // Earlier readers kept the envelope around a prompt, and took another agent's message for one.
  if (old.kind === 'prompt' && (added.kind === 'prompt' || added.kind === 'report'))
    return (
      Boolean(old.subagent) === Boolean(added.subagent) &&
      squeezed(old.text).includes(squeezed(added.text).slice(0, 100))
    );
  return old.kind !== 'tool' && old.kind !== 'edit' && identityOf(old) === identityOf(added);
}

/**
 * The keys of archived events that stand for a record which is now read differently. An event that the transcript merely
 * lacks is not among them: it has to be replaced by one of the same moment.
 */
export function supersededKeys(
  archived: readonly SessionEvent[],
  read: readonly SessionEvent[],
  added: readonly SessionEvent[],
): number[] {
  const momentOf = ({ time, secondHand }: SessionEvent): string => `${time} ${secondHand ?? 0}`;
  const keys = new Set(read.map(({ key }) => key));
  const addedAt = groupBy(added, momentOf);
  const commands = new Set(read.filter((event) => event.kind === 'tool' && event.name === 'shell').map(momentOf));
  const isSuperseded = (old: SessionEvent): boolean =>
    old.kind === 'edit' && old.viaShell
      ? commands.has(momentOf(old))
      : (addedAt.get(momentOf(old))?.some((each) => isReadingOf(old, each)) ?? false);
  return archived.filter((old) => !keys.has(old.key) && !old.undated && isSuperseded(old)).map(({ key }) => key);
}

/** For each new event that the transcript has before an archived one, the key of that one. */
export function insertionsOf(
  read: readonly SessionEvent[],
  isAdded: (key: number) => boolean,
  isArchived: (key: number) => boolean,
): [number, number][] {
  const insertions: [number, number][] = [];
  let next: number | undefined;
  for (const { kind, key } of read.toReversed()) {
    if (kind === 'title') continue;
    if (isArchived(key)) next = key;
    else if (next !== undefined && isAdded(key)) insertions.push([key, next]);
  }
  return insertions;
}

const isTurnPrompt = (event: SessionEvent): boolean => event.kind === 'prompt' && event.form !== 'brief';

/**
 * For an agent that deletes what the user takes back: the events, with a rewind before the first new prompt if the
 * archive's last prompt is no longer in the transcript.
 */
export function withInferredRewind(archived: readonly SessionEvent[], read: readonly SessionEvent[]): SessionEvent[] {
  const prompts = read.filter(isTurnPrompt);
  const stored = archived.filter((event) => isTurnPrompt(event) && event.secondHand === prompts[0]?.secondHand);
  const storedKeys = new Set(stored.map(({ key }) => key));
  const kept = prompts.findLastIndex(({ key }) => storedKeys.has(key));
  const [last, first, to] = [stored.at(-1), prompts[kept + 1], prompts[kept]?.key ?? 0];
  // With all of several prompts gone, the agent has more likely summarised them.
  if (!last || !first || last.key === to || first.time === last.time || (kept < 0 && stored.length > 1))
    return [...read];
  const { time, undated, secondHand } = first;
  return read.toSpliced(read.indexOf(first), 0, {
    kind: 'rewind',
    to,
    key: hashOf(String(first.key), 'rewind'),
    time,
    undated,
    secondHand,
  });
}

/** The number that each archived turn has after an addition. Undefined if all keep theirs. */
export function renumberingOf(before: SessionLog, addition: SessionLog): SessionLog['renumberings'] {
  const after = toConversation(mergeLogs(before, addition)).turns;
  const byStep = new Map(after.flatMap(({ number, steps }) => steps.map(({ key }) => [key, number] as const)));
  const turns = toConversation(before).turns.map(({ number, time, prompt, steps }) => {
    const isSame = (turn: Turn | undefined): boolean => turn?.time === time && prompt.includes(turn.prompt);
    const same = isSame(after[number - 1]) ? number : after.find(isSame)?.number;
    return same ?? byStep.get(steps[0]?.key ?? NaN) ?? after.findLast((turn) => turn.time <= time)?.number ?? 1;
  });
  return turns.every((number, at) => number === at + 1) ? undefined : [{ time: Date.now(), turns }];
}
