import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { type Archive, type EntryIdentity, entryNameOf, ownEntryOf } from '../archive/archive';
import { mergeLogs } from '../archive/merge';
import type { Choices } from '../choices/choices';
import type { Index } from '../index/index';
import type { IndexedSession } from '../index/session-table';
import type { Tail } from '../index/tail-table';
import { RecentCache } from '../support/recent-cache';
import { type Conversation, toConversation } from '../transcripts/conversation';
import { onlyRetracts } from '../transcripts/housekeeping';
import type { SessionLog } from '../transcripts/session';

const CACHED_CONVERSATIONS = 60;

/** Reads sessions from the archive, and adds to the archive and the index together. Only the store's writer may add. */
export class StoredSessions {
  /** Archive files that could not be read. */
  readonly damaged = new Set<string>();
  private conversations = new RecentCache<Conversation | undefined>(CACHED_CONVERSATIONS);
  private segments = new Map<string, number[]>();

  constructor(
    private readonly archive: Archive,
    private readonly choices: Choices,
  ) {}

  segmentsOf(entry: string): number[] {
    return this.segments.get(entry) ?? [];
  }

  archived(log: EntryIdentity): SessionLog | undefined {
    const entry = entryNameOf(log);
    return this.readEntry(entry, this.segmentsOf(entry));
  }

  /** Sets what a teammate's session holds. */
  replace(index: Index, log: SessionLog): void {
    const { entry, segments } = this.addSegment(log);
    this.segments.set(entry, segments.slice(-1));
    this.show(index, entry, segments.slice(-1), log);
  }

  /** Adds new events to what `archived` gave. */
  append(index: Index, before: SessionLog | undefined, addition: SessionLog): void {
    const { entry, segments } = this.addSegment(addition);
    this.show(index, entry, segments, before ? mergeLogs(before, addition) : addition);
  }

  /** Adds new events to a session that has a tail. */
  extend(index: Index, tail: Tail, addition: SessionLog): void {
    const { entry, segments } = this.addSegment(addition);
    if (!index.extend(entry, segments, tail, addition))
      this.show(index, entry, segments, this.readEntry(entry, segments) ?? addition);
  }

  /** Without what the user has excluded. */
  logOf({ entry, segments }: IndexedSession): SessionLog | undefined {
    const log = this.readEntry(entry, segments.split(',').map(Number));
    return log && this.choices.exclusions.apply(log);
  }

  conversationOf(row: IndexedSession): Conversation | undefined {
    return this.conversations.get(row.entry, row.segments, () => {
      const log = this.logOf(row);
      return log && toConversation(log);
    });
  }

  /** Works out the lessons that were postponed, of the sessions that ended before this time. */
  learn(index: Index, before = Infinity): void {
    for (const id of index.lessons.postponed()) {
      const row = index.sessions.withId(id);
      if (row && row.ended < before) index.lessons.put(id, this.conversationOf(row)?.turns ?? []);
    }
  }

  /** Indexes what the archive holds beyond the index. False if the index holds what it should not. */
  async catchUp(index: Index): Promise<boolean> {
    const segments = this.archive.list();
    const indexed = index.sessions.segments();
    if ([...indexed].some(([entry, known]) => !`${segments.get(entry)?.join() ?? ''},`.startsWith(`${known},`)))
      return false;
    for (const [entry, numbers] of segments) {
      if (indexed.get(entry) === numbers.join() || index.sources.noted(`hidden ${entry}`) === numbers.join()) continue;
      const log = this.readEntry(entry, numbers);
      if (log) this.show(index, entry, numbers, log);
      await yieldToOthers();
    }
    this.segments = segments;
    return true;
  }

  /** In place of `catchUp`, where another process will do that. */
  relist(): void {
    this.segments = this.archive.list();
  }

  /** After a rebuild, as the archive may then read differently. */
  dropConversations(): void {
    this.conversations = new RecentCache(CACHED_CONVERSATIONS);
  }

  deleteForgotten(): void {
    const { forgotten } = this.choices.chosen;
    if (Object.keys(forgotten).length === 0) return;
    // A copy from the team or the repository, which the user's own record had hidden, goes with that.
    for (const entry of this.archive.list().keys())
      if (Object.hasOwn(forgotten, entry) || Object.hasOwn(forgotten, ownEntryOf(entry))) this.archive.removeAll(entry);
  }

  private addSegment(addition: SessionLog): { entry: string; segments: number[] } {
    const entry = entryNameOf(addition);
    const known = this.segmentsOf(entry);
    const segments = [...known, this.archive.append(addition, known)];
    this.segments.set(entry, segments);
    return { entry, segments };
  }

  /** What is excluded after it was archived stays there, so that a mistyped pattern loses nothing. */
  private show(index: Index, entry: string, segments: readonly number[], archived: SessionLog): void {
    const wanted = this.choices.exclusions.apply(archived);
    // All of a session is retracted when it turns out to be another agent's copy.
    const log = wanted && !onlyRetracts(wanted) ? wanted : undefined;
    const shown = wanted && !log && index.sessions.ofEntry(entry);
    if (shown) index.remove(shown);
    // An id stands for one session, and the user's own comes before a teammate's.
    const namesake = index.sessions.namesakeOf(entry, archived.session);
    if (namesake?.owner && log && log.owner === undefined) {
      index.remove(namesake);
      index.sources.note(`hidden ${namesake.entry}`, namesake.segments);
    }
    if (log && !(namesake && log.owner !== undefined)) index.put(entry, segments, log);
    else index.sources.note(`hidden ${entry}`, segments.join());
  }

  private readEntry(entry: string, segments: readonly number[]): SessionLog | undefined {
    const { log, damaged } = this.archive.read(entry, segments);
    for (const path of damaged) this.damaged.add(path);
    return log;
  }
}
