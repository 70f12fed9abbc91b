import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Conversation } from '../transcripts/conversation';
import type { SessionEvent, SessionLog } from '../transcripts/session';
import { DamagedIndex } from './storage/damage';
import type { Database } from './storage/database';

/** The end of a long session. With it, a new turn is indexed without the turns before it. */
export interface Tail {
  /** The session's facts, and its events from the prompt of one turn on. */
  log: SessionLog;
  /** That turn's number. */
  turn: number;
  /** An event from before this time may belong to an earlier turn. */
  notBefore: number;
  /** The span of the turns before it. */
  started: number;
  ended: number;
}

/** A shorter session is read again whole in a few milliseconds. */
const LEAST_EVENTS = 1000;
/** The first turns may give a session its title. */
const FIRST_TURN = 6;

/** Whether such a prompt begins a turn whatever follows. */
const isFirm = (form: string): boolean => form !== 'brief' && form !== 'command' && form !== 'none';

/** Only a session with one record of itself grows at its end. */
export const isFirstHand = (events: readonly SessionEvent[]): boolean => events.every(({ secondHand }) => !secondHand);

/** The events take turns back, or go on with work that began before them. */
export function refersToEarlierTurns(events: readonly SessionEvent[]): boolean {
  const keys = new Set(events.map(({ key }) => key));
  const isEarlier = (key: number | undefined): boolean => key !== undefined && !keys.has(key);
  return events.some(
    (event) => event.kind === 'rewind' || isEarlier(event.cause) || (event.kind === 'report' && isEarlier(event.brief)),
  );
}

/** `log` and `turns` are a whole session, or all that follows from the tail `before`. */
export function tailOf(log: SessionLog, turns: Conversation['turns'], before?: Tail): Tail | undefined {
  if (!before && (log.events.length < LEAST_EVENTS || !isFirstHand(log.events))) return undefined;
  const from = log.events.findLastIndex((event) => event.kind === 'prompt' && isFirm(event.form));
  const turn = turns.findLast(({ form }) => isFirm(form))?.number ?? 0;
  if (turn < FIRST_TURN) return undefined;
  let { notBefore, started, ended } = before ?? { notBefore: 0, started: Infinity, ended: 0 };
  for (const { kind, time } of log.events.slice(0, from + 1))
    if (kind !== 'title') notBefore = Math.max(notBefore, time);
  for (const { time, steps } of turns.filter(({ number }) => number < turn)) {
    const times = [time, steps.at(-1)?.time ?? time];
    [started, ended] = [Math.min(started, ...times), Math.max(ended, ...times)];
  }
  return { log: { ...log, events: log.events.slice(from), retracted: undefined }, turn, notBefore, started, ended };
}

export class TailTable {
  constructor(private readonly db: Database) {}

  /** By the session's name in the archive. */
  get(entry: string): Tail | undefined {
    const [packed] = this.db.column<Uint8Array>('SELECT tail FROM tails WHERE entry = ?', entry);
    try {
      return packed && (JSON.parse(inflateRawSync(packed).toString()) as Tail);
    } catch {
      throw new DamagedIndex('the end of a session cannot be unpacked');
    }
  }

  has(entry: string): boolean {
    return this.db.column('SELECT 1 FROM tails WHERE entry = ?', entry).length > 0;
  }

  put(entry: string, tail: Tail | undefined): void {
    if (!tail) return this.db.run('DELETE FROM tails WHERE entry = ?', entry);
    this.db.run(
      'INSERT OR REPLACE INTO tails VALUES (?, ?)',
      entry,
      deflateRawSync(JSON.stringify(tail), { level: 2 }),
    );
  }
}
