import { watch, type FSWatcher } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { statOf } from '../support/files';
import { hashOf } from '../text/hash';
import { listStores, type Listing } from './listing';
import type { TranscriptStore } from './stores';

/** Agents write several lines at once. */
const SETTLE_MS = 200;
/** A new folder may get the file that says whose it is a moment later. */
const SECOND_LOOK_MS = 1200;
/** Watches are a resource that the user's other programs share. The folders that changed last get them. */
const MAX_WATCHES = 300;
const POLL = { withoutWatchesMs: 1000, besideWatchesMs: 30_000, timesItsCost: 150 };
/** After a look that found nothing. An editor's database changes all the time, and seldom with a chat. */
const REST = { timesItsCost: 3, atMostMs: 6000 };

type Filter = (name: string, isNewOrGone: boolean) => boolean;

export interface WatchOptions {
  stores: () => TranscriptStore[];
  /** Sources of sessions that are not transcript files. */
  others?: () => { version(): string; watchedFiles(): string[] }[];
  /** Called at the start, and whenever a transcript has changed. Resolves to whether it held anything new. */
  onChange: (listing: Listing) => Promise<boolean>;
  onError: (error: unknown) => void;
  /** For file systems that report no changes. */
  poll?: boolean;
}

/** Notices new and changed transcripts. With nothing happening it does nothing, unless it has to poll. */
export class Watcher {
  private readonly watches = new Map<string, FSWatcher>();
  private filters = new Map<string, Filter[]>();
  private timer?: { handle: NodeJS.Timeout; due: number };
  private state: 'idle' | 'looking' | 'wanted again' | 'closed' = 'idle';
  private seen?: number;
  private restUntil = 0;

  constructor(private readonly options: WatchOptions) {
    this.lookIn(0);
  }

  /** Looks now, whether or not anything seems to have changed. */
  refresh(): void {
    this.seen = undefined;
    this.lookIn(0);
  }

  close(): void {
    this.state = 'closed';
    clearTimeout(this.timer?.handle);
    for (const each of this.watches.values()) each.close();
  }

  private lookIn(delay: number): void {
    const due = Math.max(this.restUntil, performance.now() + delay);
    if (this.state === 'closed' || (this.timer && this.timer.due <= due)) return;
    clearTimeout(this.timer?.handle);
    this.timer = { due, handle: setTimeout(() => void this.look(), due - performance.now()) };
  }

  private async look(): Promise<void> {
    this.timer = undefined;
    if (this.state !== 'idle') {
      this.state = 'wanted again';
      return;
    }
    this.state = 'looking';
    let next: number;
    try {
      const [started, stores] = [performance.now(), this.options.stores()];
      const listing = await listStores(stores);
      next = Math.max(
        this.rewatch(stores, listing),
        this.options.poll ? 0 : this.restAfter(performance.now() - started),
      );
      const others = this.options.others?.().map((source) => source.version()) ?? [];
      const seen = hashOf(...others, ...listing.candidates.flatMap(({ path, version }) => [path, version]));
      const hasChanged = seen !== this.seen;
      this.seen = seen;
      const wasNews = hasChanged && !this.is('closed') && (await this.options.onChange(listing));
      const now = performance.now();
      this.restUntil = wasNews ? 0 : now + Math.min(REST.atMostMs, (now - started) * REST.timesItsCost);
    } catch (error) {
      this.seen = undefined;
      next = POLL.besideWatchesMs;
      this.options.onError(error);
    }
    if (this.is('wanted again')) next = SETTLE_MS;
    if (!this.is('closed')) this.state = 'idle';
    if (next < Infinity) this.lookIn(next);
  }

  private is(state: Watcher['state']): boolean {
    return this.state === state;
  }

  /** Polling takes under 1% of the time, however many files there are. */
  private restAfter(cost: number): number {
    return this.watches.size < this.filters.size ? cost * POLL.timesItsCost : 0;
  }

  /** Returns how soon to look again unasked. */
  private rewatch(stores: readonly TranscriptStore[], listing: Listing): number {
    if (this.options.poll || this.is('closed')) return POLL.withoutWatchesMs;
    const files = this.options.others?.().flatMap((source) => source.watchedFiles()) ?? [];
    this.filters = filtersFor([...stores.map(({ path }) => path), ...files], listing);
    const wanted = new Set([...this.filters.keys()].slice(0, MAX_WATCHES));
    for (const folder of this.watches.keys()) if (!wanted.has(folder)) this.unwatch(folder);
    const fresh = [...wanted].filter((folder) => !this.watches.has(folder));
    const started = fresh.filter((folder) => this.start(folder));
    // What was written between the listing and the watch would otherwise go unnoticed.
    if (started.length > 0) return SETTLE_MS;
    if (fresh.length > 0) return POLL.withoutWatchesMs;
    return this.filters.size > MAX_WATCHES ? POLL.besideWatchesMs : Infinity;
  }

  private start(folder: string): boolean {
    const onEvent = (event: string, name: string | null): void => {
      // A watch dies with its folder, and one that is made in its place needs a new one.
      const isGone = event === 'rename' && (name === basename(folder) || !statOf(folder));
      if (isGone) this.unwatch(folder);
      if (isGone || !name || this.filters.get(folder)?.some((filter) => filter(name, event === 'rename')))
        this.lookIn(SETTLE_MS);
      else if (event === 'rename' && statOf(join(folder, name))?.isDirectory()) this.lookIn(SECOND_LOOK_MS);
    };
    try {
      const onFailure = (): void => {
        this.unwatch(folder);
        this.lookIn(POLL.withoutWatchesMs);
      };
      this.watches.set(folder, watch(folder, onEvent).on('error', onFailure));
      return true;
    } catch {
      return false;
    }
  }

  private unwatch(folder: string): void {
    this.watches.get(folder)?.close();
    this.watches.delete(folder);
  }
}

/** The folders to watch, the most important first, each with the names in it that matter. */
function filtersFor(paths: readonly string[], { folders }: Listing): Map<string, Filter[]> {
  const filters = new Map<string, Filter[]>();
  const add = (folder: string, filter: Filter): unknown =>
    filters.set(folder, [...(filters.get(folder) ?? []), filter]);
  // A store that is a file, or is not there yet, shows in the nearest folder above it.
  for (const path of paths.filter((each) => !statOf(each)?.isDirectory())) {
    let below = path;
    while (!statOf(dirname(below)) && dirname(below) !== below) below = dirname(below);
    add(dirname(below), (name) => name === basename(below) || name === `${basename(below)}-wal`);
  }
  const byImportance = folders.toSorted(
    (a, b) => Math.min(1, a.parts.length) - Math.min(1, b.parts.length) || b.modified - a.modified,
  );
  for (const { path, store, parts } of byImportance) {
    add(path, (changed, isNewOrGone) => {
      const name = changed.replace(/-wal$/, '');
      const isFolder = isNewOrGone && (statOf(join(path, name))?.isDirectory() ?? false);
      return store.looksAt({ path: join(path, name), parts: [...parts, name], isFolder });
    });
  }
  return filters;
}
