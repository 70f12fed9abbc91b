import { join } from 'node:path';
import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { Archive, entryNameOf } from '../archive/archive';
import { mergeLogs } from '../archive/merge';
import { Choices } from '../choices/choices';
import { Index } from '../index/index';
import type { IndexedSession } from '../index/session-table';
import { isDamageError } from '../index/storage/damage';
import type { Tail } from '../index/tail-table';
import { removeFile, statOf } from '../support/files';
import { RecentCache } from '../support/recent-cache';
import { toConversation, type Conversation } from '../transcripts/conversation';
import type { SessionLog } from '../transcripts/session';
import { isBeingWritten, waitForLock, whenFree } from './writer-lock';

const CHOICES = 'choices';
const CACHED_CONVERSATIONS = 60;
/** Tells an index from one that was built anew, from an archive that may read differently. */
const BIRTH = 'birth';
const MOST_LAG_MS = 30_000;
/** A long import is saved now and then, for its readers, and to bound its memory and what a kill can cost. */
const MOST_UNSAVED = { bytes: 32 << 20, ms: 4000 };

/** A workspace's archive and its index, kept in step. Any number of processes read; one at a time writes. */
export class Store {
  readonly archive: Archive;
  readonly choices: Choices;
  /** Archive files that could not be read. */
  readonly damaged = new Set<string>();
  private conversations = new RecentCache<Conversation | undefined>(CACHED_CONVERSATIONS);
  private current?: Index;
  private segments = new Map<string, number[]>();
  private loading?: Promise<Index>;
  private isWriting = false;
  private savedAt = 0;
  private behindSince?: number;

  constructor(readonly folder: string) {
    this.archive = new Archive(join(folder, 'archive'), join(folder, 'team', 'sessions'));
    this.choices = new Choices(folder);
  }

  /** The newest index. Use it before the next `await`, or ask again: a newer snapshot replaces it. */
  async index(): Promise<Index> {
    const isFresh = (index: Index): boolean => !index.isOutdated() && this.obeysChoices(index);
    if (this.current && (this.isWriting || isFresh(this.current))) return this.current;
    return (this.loading ??= this.load(true)
      .catch((error: unknown) => (isDamageError(error) ? this.load(false) : Promise.reject(error as Error)))
      .finally(() => (this.loading = undefined)));
  }

  /**
   * Runs a query, and again on a rebuilt index if that one turns out to be damaged. With `mayLag`, it does not follow
   * each save of an import that is running, as a newly opened index is slow at first.
   */
  async read<T>(query: (index: Index) => T, mayLag = false): Promise<T> {
    const { current } = this;
    const lags = mayLag && current && this.isPassingImport();
    try {
      return query(lags && !current.isTorn && this.obeysChoices(current) ? current : await this.index());
    } catch (error) {
      if (!isDamageError(error)) throw error;
      return query(await this.load(false));
    }
  }

  /** Runs `work` as the only writer. Undefined if it was cancelled while waiting for another. */
  async write<T>(work: (index: Index) => Promise<T>, signal?: AbortSignal): Promise<T | undefined> {
    const release = await waitForLock(this.folder, signal);
    if (!release) return undefined;
    try {
      const index = await this.index();
      [this.isWriting, this.savedAt] = [true, Date.now()];
      this.deleteForgotten();
      // A writer that was killed leaves segments that no snapshot has seen.
      if (!(await this.catchUp(index))) await this.load(false);
      return await work(await this.index());
    } catch (error) {
      if (!isDamageError(error)) throw error;
      return await work(await this.load(false));
    } finally {
      this.isWriting = false;
      await release();
    }
  }

  async rebuild(): Promise<void> {
    await this.write(() => this.reindex());
  }

  /** Only within `write`. */
  async reindex(): Promise<void> {
    await this.load(false);
  }

  birthOf(index: Index): string | undefined {
    return index.sources.noted(BIRTH);
  }

  /** Works out the lessons that were postponed, of the sessions that ended before this time. */
  learn(index: Index, before = Infinity): void {
    for (const id of index.lessons.postponed()) {
      const row = index.sessions.withId(id);
      if (row && row.ended < before) index.lessons.put(id, this.conversationOf(row)?.turns ?? []);
    }
  }

  /** After the choices have changed. Only within `write`. */
  async applyChoices(): Promise<void> {
    this.deleteForgotten();
    // The full-text table cannot delete, so only a new index holds nothing of what is left out.
    if (!this.obeysChoices(await this.index())) await this.load(false);
  }

  save(): void {
    this.current?.save();
    this.savedAt = Date.now();
    // Format 3 and earlier lay here, and may hold what has since been forgotten.
    removeFile(join(this.folder, 'index.sqlite'));
  }

  segmentsOf(entry: string): number[] {
    return this.segments.get(entry) ?? [];
  }

  archived(log: Pick<SessionLog, 'agent' | 'session' | 'owner'>): SessionLog | undefined {
    const entry = entryNameOf(log);
    return this.readEntry(entry, this.segmentsOf(entry));
  }

  /** Sets what a teammate's session holds. Only within `write`. */
  replace(index: Index, log: SessionLog): void {
    const { entry, segments } = this.addSegment(log);
    this.segments.set(entry, segments.slice(-1));
    this.show(index, entry, segments.slice(-1), log);
  }

  /** Adds new events to what `archived` gave. Only within `write`. */
  append(index: Index, before: SessionLog | undefined, addition: SessionLog): void {
    const { entry, segments } = this.addSegment(addition);
    this.show(index, entry, segments, before ? mergeLogs(before, addition) : addition);
  }

  /** Adds new events to a session that has a tail. Only within `write`. */
  extend(index: Index, tail: Tail, addition: SessionLog): void {
    const { entry, segments } = this.addSegment(addition);
    if (!index.extend(entry, segments, tail, addition))
      this.show(index, entry, segments, this.readEntry(entry, segments) ?? addition);
  }

  /** Only within `write`. */
  saveIfDue(): void {
    const isDue = Date.now() - this.savedAt > MOST_UNSAVED.ms || (this.current?.unsavedBytes ?? 0) > MOST_UNSAVED.bytes;
    if (this.isWriting && isDue) this.save();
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

  exists(): boolean {
    return statOf(this.folder) !== undefined;
  }

  indexBytes(): number {
    return this.current?.savedBytes ?? 0;
  }

  close(): void {
    this.current?.close();
    this.current = undefined;
  }

  private async load(fromSnapshot: boolean): Promise<Index> {
    const index = await Index.open(join(this.folder, 'index'), !fromSnapshot);
    const { revision } = index;
    const isNew = index.sources.noted(CHOICES) === undefined;
    if (isNew) index.sources.note(CHOICES, this.choices.exclusions.signature);
    if (isNew) index.sources.note(BIRTH, `${Date.now()} ${Math.random()}`);
    // What a writer at work has archived comes with its next save.
    const isLeftToWriter = !isNew && !this.isWriting && this.obeysChoices(index) && isBeingWritten(this.folder);
    if (isLeftToWriter) this.segments = this.archive.list();
    else if (!(await this.catchUp(index))) {
      index.close();
      return this.load(false);
    }
    if (this.current?.sources.noted(BIRTH) !== index.sources.noted(BIRTH))
      this.conversations = new RecentCache(CACHED_CONVERSATIONS);
    this.close();
    [this.current, this.behindSince] = [index, undefined];
    if (this.isWriting) this.save();
    else if (index.revision !== revision) await whenFree(this.folder, () => !index.isOutdated() && this.save());
    return index;
  }

  /** Indexes what the archive holds beyond the index. False if the index holds what it should not. */
  private async catchUp(index: Index): Promise<boolean> {
    if (!this.obeysChoices(index)) return false;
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

  private isPassingImport(): boolean {
    if (!isBeingWritten(this.folder)) this.behindSince = undefined;
    else return Date.now() - (this.behindSince ??= Date.now()) < MOST_LAG_MS;
    return false;
  }

  private addSegment(addition: SessionLog): { entry: string; segments: number[] } {
    const entry = entryNameOf(addition);
    const known = this.segmentsOf(entry);
    const segments = [...known, this.archive.append(addition, known)];
    this.segments.set(entry, segments);
    return { entry, segments };
  }

  private obeysChoices(index: Index): boolean {
    return index.sources.noted(CHOICES) === this.choices.exclusions.signature;
  }

  /** What is excluded after it was archived stays there, so that a mistyped pattern loses nothing. */
  private show(index: Index, entry: string, segments: readonly number[], archived: SessionLog): void {
    const log = this.choices.exclusions.apply(archived);
    // An id stands for one session, and the user's own comes before a teammate's.
    const namesake = index.sessions.namesakeOf(entry, archived.session);
    if (namesake?.owner && log && log.owner === undefined) {
      index.remove(namesake);
      index.sources.note(`hidden ${namesake.entry}`, namesake.segments);
    }
    if (log && !(namesake && log.owner !== undefined)) index.put(entry, segments, log);
    else index.sources.note(`hidden ${entry}`, segments.join());
  }

  private deleteForgotten(): void {
    const { forgotten } = this.choices.chosen;
    if (Object.keys(forgotten).length === 0) return;
    for (const entry of this.archive.list().keys()) if (Object.hasOwn(forgotten, entry)) this.archive.removeAll(entry);
  }

  private readEntry(entry: string, segments: readonly number[]): SessionLog | undefined {
    const { log, damaged } = this.archive.read(entry, segments);
    for (const path of damaged) this.damaged.add(path);
    return log;
  }
}
