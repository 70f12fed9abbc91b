import { entryNameOf } from '../archive/archive';
import type { Index } from '../index/index';
import type { Redactor } from '../privacy/own-patterns';
import type { Store } from '../store/store';
import type { Sessions } from '../transcripts/read-transcript';
import { sanitize } from '../transcripts/sanitize';
import type { SessionEvent, SessionLog } from '../transcripts/session';

export type SessionChange = 'added' | 'updated' | 'unchanged';

export interface Writing extends Pick<Sessions, 'isSanitized' | 'isSequel'> {
  redactor: Redactor;
}

function hasGrown(stored: SessionEvent | undefined, event: SessionEvent, redactor: Redactor): boolean {
  if (stored?.kind !== 'reply' || event.kind !== 'reply' || stored.text === event.text) return false;
  const clean = sanitize(event, redactor);
  return clean.kind === 'reply' && clean.text.length > stored.text.length;
}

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
   * Returns the entry that holds the session's events, which is another session's if this one is only a copy of it.
   * Undefined if the user does not want it.
   */
  write(index: Index, given: SessionLog, { redactor, isSanitized, isSequel }: Writing): string | undefined {
    const log = this.wantedOf(index, given, isSequel);
    if (!log) return undefined;
    const tail = index.tails.get(entryNameOf(log));
    const before = tail?.log ?? this.store.sessions.archived(log);
    const holders = index.sessions.holdersOf(log.events.map(({ key }) => key));
    const known = new Map(before?.events.map((event) => [event.key, event]));
    const events: SessionEvent[] = [];
    let parent: string | undefined;
    for (const event of log.events) {
      const holder = holders.get(event.key) ?? this.unwritten.get(event.key);
      // Without a tail the archive has the last word, so that a transcript can make up for a damaged segment.
      const isStored = known.has(event.key) || this.unwritten.has(event.key) || (!!tail && holder !== undefined);
      if (holder !== undefined && holder !== log.session) parent = holder;
      else if (!isStored || hasGrown(known.get(event.key), event, redactor))
        events.push(isSanitized ? event : sanitize(event, redactor));
      known.set(event.key, event);
    }

    const isCopy = !before && parent !== undefined && events.every(({ kind }) => kind === 'title' || kind === 'marker');
    const entry = entryNameOf({ ...log, session: (isCopy ? parent : undefined) ?? log.session });
    if (isCopy || events.length === 0) {
      this.markSeen(entry);
      return entry;
    }
    // A remote's address can hold a token, and has served its purpose.
    const addition = { ...log, remote: undefined, continues: log.continues ?? parent, events };
    if (this.dryRun) for (const { key } of events) this.unwritten.set(key, log.session);
    else if (tail) this.store.sessions.extend(index, tail, addition);
    else this.store.sessions.append(index, before, addition);
    if (this.changes.get(entry) !== 'added') this.changes.set(entry, before ? 'updated' : 'added');
    return entry;
  }

  markSeen(entry: string): void {
    if (!this.changes.has(entry)) this.changes.set(entry, 'unchanged');
  }

  count(change: SessionChange): number {
    return [...this.changes.values()].filter((each) => each === change).length;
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
