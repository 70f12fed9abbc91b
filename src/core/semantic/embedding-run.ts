import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Parts } from '../parts';
import { tryLock } from '../store/writer-lock';
import { embeddablesOf, type Embeddable } from './embeddable';
import type { Embedder } from './embedder';
import type { Vectors } from './vectors';

export type Sources = Pick<Parts, 'workspace' | 'store' | 'commits' | 'notebook'>;

export interface Tally {
  embedded: number;
  total: number;
}

const BATCH = 16;
const RETRY_MS = 500;

/** What a workspace should have vectors of. It follows the workspace as that changes. */
export class Backlog {
  private basis: unknown[] = [];
  private all: Embeddable[] = [];
  /** The newest last. */
  private waiting: Embeddable[] = [];

  constructor(
    private readonly sources: Sources,
    private readonly vectors: Vectors,
  ) {}

  /** The newest texts that have no vector, and how far the work has come. */
  async next(count: number): Promise<Tally & { texts: [hash: number, text: string][] }> {
    return this.current(() => {
      this.waiting = this.waiting.filter(({ hash }) => this.vectors.rowOf(hash) < 0);
      const texts = this.waiting.slice(this.waiting.length - Math.min(count, this.waiting.length)).reverse();
      const total = this.all.length;
      return { texts: texts.map(({ hash, text }) => [hash, text()]), embedded: total - this.waiting.length, total };
    });
  }

  hashes(): Promise<Set<number>> {
    return this.current(() => new Set(this.all.map(({ hash }) => hash)));
  }

  private async current<T>(read: () => T): Promise<T> {
    const { store, commits, notebook } = this.sources;
    const [ledger] = await Promise.all([notebook.ledger(), store.index()]);
    const commitTexts = (await commits.index()).texts;
    return store.read(({ texts }) => {
      const basis = [ledger, texts.catalog(), commitTexts.catalog()];
      if (basis.some((each, at) => each !== this.basis[at])) {
        this.all = embeddablesOf([texts, commitTexts], ledger);
        [this.basis, this.waiting] = [basis, this.all.toSorted((a, b) => a.time - b.time)];
      }
      this.vectors.refresh();
      return read();
    });
  }
}

/** Embeds all that has no vector, newest first. Processes take turns by the batch, so none repeats another's work. */
export async function embedAll(
  sources: Sources,
  vectors: Vectors,
  embedders: readonly Embedder[],
  { onProgress, isWanted }: { onProgress: (tally: Tally) => void; isWanted: () => boolean },
): Promise<void> {
  const backlog = new Backlog(sources, vectors);
  for (let tally; isWanted() && (tally = await backlog.next(0)).embedded < tally.total;) {
    onProgress({ embedded: tally.embedded, total: tally.total });
    await sources.workspace.remember();
    const release = await tryLock(dirname(vectors.path));
    if (!release) await sleep(RETRY_MS);
    else
      try {
        const { texts } = await backlog.next(BATCH * embedders.length);
        const done: [number, Float32Array][] = [];
        // One text at a time, so that a query never waits behind a batch.
        const work = async (embedder: Embedder): Promise<void> => {
          for (let next; isWanted() && (next = texts.shift());)
            done.push([next[0], await embedder.embed(next[1], 'passage')]);
        };
        await Promise.all(embedders.map(work));
        if (isWanted()) vectors.append(done);
      } finally {
        await release();
      }
  }
}
