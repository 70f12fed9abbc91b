import { join } from 'node:path';
import { Archive } from '../archive/archive';
import { Choices } from '../choices/choices';
import { Index } from '../index/index';
import { isDamageError } from '../index/storage/damage';
import { removeFile, statOf } from '../support/files';
import { StoredSessions } from './stored-sessions';
import { isBeingWritten, waitForLock, whenFree } from './writer-lock';

const CHOICES = 'choices';
/** Tells an index from one that was built anew, from an archive that may read differently. */
const BIRTH = 'birth';
const MOST_LAG_MS = 30_000;
/** A long import is saved now and then, for its readers, and to bound its memory and what a kill can cost. */
const MOST_UNSAVED = { bytes: 32 << 20, ms: 4000 };

/** A workspace's archive and the newest index of it. Any number of processes read; one at a time writes. */
export class Store {
  readonly archive: Archive;
  readonly choices: Choices;
  readonly sessions: StoredSessions;
  private current?: Index;
  private loading?: Promise<Index>;
  private isWriting = false;
  private savedAt = 0;
  private behindSince?: number;

  constructor(readonly folder: string) {
    this.archive = new Archive(join(folder, 'archive'), join(folder, 'team', 'sessions'));
    this.choices = new Choices(folder);
    this.sessions = new StoredSessions(this.archive, this.choices);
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
      this.sessions.deleteForgotten();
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

  /** After the choices have changed. Only within `write`. */
  async applyChoices(): Promise<void> {
    this.sessions.deleteForgotten();
    // The full-text table cannot delete, so only a new index holds nothing of what is left out.
    if (!this.obeysChoices(await this.index())) await this.load(false);
  }

  save(isAtRest = false): void {
    this.current?.save(isAtRest);
    this.savedAt = Date.now();
    // Format 3 and earlier lay here, and may hold what has since been forgotten.
    removeFile(join(this.folder, 'index.sqlite'));
  }

  /** Only within `write`. */
  saveIfDue(): void {
    const isDue = Date.now() - this.savedAt > MOST_UNSAVED.ms || (this.current?.unsavedBytes ?? 0) > MOST_UNSAVED.bytes;
    if (this.isWriting && isDue) this.save();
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
    if (isLeftToWriter) this.sessions.relist();
    else if (!(await this.catchUp(index))) {
      index.close();
      return this.load(false);
    }
    if (this.current?.sources.noted(BIRTH) !== index.sources.noted(BIRTH)) this.sessions.dropConversations();
    this.close();
    [this.current, this.behindSince] = [index, undefined];
    if (this.isWriting) this.save();
    else if (index.revision !== revision) await whenFree(this.folder, () => !index.isOutdated() && this.save());
    return index;
  }

  /** False if the index holds what it should not. */
  private async catchUp(index: Index): Promise<boolean> {
    return this.obeysChoices(index) && this.sessions.catchUp(index);
  }

  private isPassingImport(): boolean {
    if (!isBeingWritten(this.folder)) this.behindSince = undefined;
    else return Date.now() - (this.behindSince ??= Date.now()) < MOST_LAG_MS;
    return false;
  }

  private obeysChoices(index: Index): boolean {
    return index.sources.noted(CHOICES) === this.choices.exclusions.signature;
  }
}
