import { entryNameOf } from '../archive/archive';
import type { Index } from '../index/index';
import type { Tail } from '../index/tail-table';
import type { Redactor } from '../privacy/own-patterns';
import type { Store } from '../store/store';
import { unique } from '../support/collections';
import { mayGrow } from '../transcripts/event-identity';
import { withoutInherited } from '../transcripts/inherited';
import type { Sessions } from '../transcripts/read-transcript';
import { AGENTS } from '../transcripts/registry';
import { sanitize } from '../transcripts/sanitize';
import type { SessionEvent, SessionLog } from '../transcripts/session';
import { completed, insertionsOf, renumberingOf, supersededKeys, withInferredRewind } from './revision';

export type SessionChange = 'added' | 'updated' | 'unchanged';

export interface Writing extends Pick<Sessions, 'isSanitized' | 'isSequel'> {
  redactor: Redactor;
  /** These readers have not read this source before, so the archive may hold an older reading of it. */
  isFirstReading?: boolean;
}

/** What a reading adds to a session. */
interface Difference extends Pick<SessionLog, 'events' | 'retracted' | 'insertions'> {
  /** The session that holds some of its events. */
  parent?: string;
}

function hasGrown(stored: SessionEvent, event: SessionEvent, redactor: Redactor): boolean {
  if (!mayGrow(stored) || !mayGrow(event) || stored.text === event.text) return false;
  const clean = sanitize(event, redactor);
  return mayGrow(clean) && clean.text.length > stored.text.length;
}

const deletesRewoundTurns = ({ agent }: SessionLog): boolean =>
  AGENTS.some(({ id, deletesRewoundTurns }) => id === agent && deletesRewoundTurns);

/** Puts into the store what it does not hold yet, and keeps count. */
export class SessionWriter {
  /** By the session's name in the archive. */
  readonly changes = new Map<string, SessionChange>();
  /** In a dry run, these stand in for what would have been written. */
  private readonly unwritten = new Map<number, string>();

  constructor(
    private readonly store: Store,
    private readonly dryRun: boolean,
  ) {}

  /**
   * Returns the entry that holds the session's events, which is another session's if this one is only a fork of it, and
   * none if it has nothing of its own. Undefined if the user does not want it.
   */
  write(index: Index, given: SessionLog, writing: Writing): string[] | undefined {
    const log = this.wantedOf(index, this.withoutCopies(index, given), writing.isSequel);
    if (!log) return undefined;
    const tail = this.tailFor(index, log, writing);
    const before = tail?.log ?? this.store.sessions.archived(log);
    const { parent, ...difference } = this.differenceOf(index, { log, given, before, hasTail: !!tail }, writing);
    const { events, retracted } = difference;

    const isHollow = events.every(({ kind }) => kind === 'title' || kind === 'marker' || kind === 'rewind');
    const isCopy = !before && (parent ?? log.retracted) !== undefined && isHollow;
    const entry = entryNameOf({ ...log, session: (isCopy ? parent : undefined) ?? log.session });
    if (isCopy && parent === undefined) return [];
    if (isCopy || (events.length === 0 && !retracted)) {
      this.markSeen(entry);
      return [entry];
    }
    // A remote's address can hold a token, and has served its purpose.
    const facts = { ...log, remote: undefined, copied: undefined, continues: log.continues ?? parent };
    const addition: SessionLog = { ...facts, ...difference };
    if (before && writing.isFirstReading) addition.renumberings = renumberingOf(before, addition);
    if (this.dryRun) for (const { key } of events) this.unwritten.set(key, log.session);
    else if (tail) this.store.sessions.extend(index, tail, addition);
    else this.store.sessions.append(index, before, addition);
    if (this.changes.get(entry) !== 'added') this.changes.set(entry, before ? 'updated' : 'added');
    return [entry];
  }

  markSeen(entry: string): void {
    if (!this.changes.has(entry)) this.changes.set(entry, 'unchanged');
  }

  count(change: SessionChange): number {
    return [...this.changes.values()].filter((each) => each === change).length;
  }

  /** Undefined where the reading may bear on more than the end of the session. */
  private tailFor(index: Index, log: SessionLog, { isSequel, isFirstReading }: Writing): Tail | undefined {
    const tail = isSequel || !isFirstReading ? index.tails.get(entryNameOf(log)) : undefined;
    const lastPrompt = tail?.log.events[0]?.key;
    return deletesRewoundTurns(log) && !log.events.some(({ key }) => key === lastPrompt) ? undefined : tail;
  }

  /** `given` is the log before the user's exclusions. */
  private differenceOf(
    index: Index,
    { log, given, before, hasTail }: { log: SessionLog; given: SessionLog; before?: SessionLog; hasTail: boolean },
    { redactor, isSanitized, isFirstReading }: Writing,
  ): Difference {
    const holders = index.sessions.holdersOf(
      log,
      log.events.map(({ key }) => key),
    );
    const holderOf = (key: number): string | undefined => holders.get(key) ?? this.unwritten.get(key);
    const isInherited = ({ key }: SessionEvent): boolean => (holderOf(key) ?? log.session) !== log.session;
    const parent = holderOf(log.events.findLast(isInherited)?.key ?? NaN);
    const own = withoutInherited(log.events, isInherited);
    const read = before && deletesRewoundTurns(log) ? withInferredRewind(before.events, own) : own;

    const archived = new Map(before?.events.map((event) => [event.key, event]));
    // Without a tail the archive has the last word, so that a transcript can make up for a damaged segment.
    const isArchived = (key: number): boolean => archived.has(key) || (hasTail && holders.has(key));
    const passedOver = new Set(before?.retracted);
    const added = new Map<number, SessionEvent>();
    const revised = new Map<number, SessionEvent>();
    const clean = (event: SessionEvent): SessionEvent => (isSanitized ? event : sanitize(event, redactor));
    for (const event of read) {
      const { key } = event;
      const stored = archived.get(key);
      const revision = stored && (hasGrown(stored, event, redactor) ? event : completed(stored, event));
      if (revision) revised.set(key, clean(revision));
      else if (!isArchived(key) && !this.unwritten.has(key) && !passedOver.has(key) && !added.has(key))
        added.set(key, clean(event));
    }
    const superseded = before && isFirstReading ? supersededKeys(before.events, given.events, [...added.values()]) : [];
    const retracted = unique([...(log.retracted ?? []).filter((key) => archived.has(key)), ...superseded]);
    const insertions = before ? insertionsOf(read, (key) => added.has(key), isArchived) : [];
    return {
      parent,
      events: [...revised.values(), ...added.values()],
      retracted: retracted.length > 0 ? retracted : undefined,
      insertions: insertions.length > 0 ? insertions : undefined,
    };
  }

  /** The turns that one agent copied from another are kept only where nothing is left of the original. */
  private withoutCopies(index: Index, log: SessionLog): SessionLog {
    const { copied, continues } = log;
    const isKnown = (session: string): boolean =>
      index.sessions.named(session) !== undefined || this.store.choices.exclusions.excludesId(session);
    if (!copied || (continues !== undefined && !isKnown(continues))) return log;
    const keys = new Set(copied);
    return {
      ...log,
      events: log.events.filter(({ key }) => !keys.has(key)),
      retracted: [...keys, ...(log.retracted ?? [])],
    };
  }

  private wantedOf(index: Index, log: SessionLog, isSequel = false): SessionLog | undefined {
    const { exclusions } = this.store.choices;
    // A subagent's file has not the title by which its session was excluded.
    const exclusion = `excluded ${entryNameOf(log)}`;
    if (index.sources.noted(exclusion)) return undefined;
    // A sequel's first prompt is not the session's title.
    const titles = log.events.filter(({ kind }) => kind === 'title');
    const isExcluded = isSequel
      ? titles.length > 0 && exclusions.excludesSession({ ...log, events: titles })
      : exclusions.excludesSession(log);
    if (isExcluded && !this.dryRun) index.sources.note(exclusion, 'yes');
    return isExcluded ? undefined : exclusions.withoutExcludedEvents(log);
  }
}
