import { rmSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { causeOf, usageError } from '../errors';
import { waitForLock } from '../store/writer-lock';
import { namesIn, statOf } from '../support/files';
import { endlessPatience, patienceFor } from '../support/patience';
import { RecentCache } from '../support/recent-cache';
import { dataFolderOf } from '../workspace/data-folder';
import { DEFAULT_MODEL, isHubName } from './default-model';
import { Embedder } from './embedder';
import { Backlog, embedAll, type Sources, type Tally } from './embedding-run';
import { Likeness } from './likeness';
import { identityOf, localModel, ModelChoice, modelsFolderOf, type Model } from './model';
import type { SearchMode } from './modes';
import { Vectors } from './vectors';

export interface SemanticStatus extends Tally {
  enabled: boolean;
  model?: string;
  folder?: string;
}

export interface SemanticProgress {
  step: 'downloading' | 'embedding';
  /** From 0 to 1. */
  share: number;
}

export interface SemanticControl {
  onProgress?: (progress: SemanticProgress) => void;
  signal?: AbortSignal;
  /** How many threads may embed. Default: 1. */
  threads?: number;
}

/** How long a search waits for the model while the user types. */
const TYPING_PATIENCE_MS = 400;
const OFF = 'Semantic search is off, so this is a keyword search. `backstory semantic enable` turns it on.';
const VECTORS = 'vectors';

/** Search by meaning: the model, and this workspace's vectors. */
export class Semantic {
  private readonly choice: ModelChoice;
  private readonly folder: string;
  private readonly files = new RecentCache<Vectors>(1);

  constructor(private readonly sources: Sources) {
    this.choice = new ModelChoice(sources.workspace.env);
    this.folder = join(sources.workspace.storeFolder, VECTORS);
  }

  async status(): Promise<SemanticStatus> {
    const model = this.choice.get();
    if (!model) return { enabled: false, embedded: 0, total: 0 };
    const { embedded, total } = await new Backlog(this.sources, this.vectorsOf(model)).next(0);
    return { enabled: true, model: model.name, folder: model.folder, embedded, total };
  }

  /** The name of the model, if it is on. */
  model(): string | undefined {
    return this.choice.get()?.name;
  }

  /** Whether it is on, and has been used in this workspace. */
  isInUse(): boolean {
    return statOf(this.folder) !== undefined && this.choice.get() !== undefined;
  }

  /**
   * Turns it on for all workspaces. Calling this is the consent to download. `name` is a model on the hub or a folder's
   * absolute path; by default, the model in use. Nothing changes unless the model runs.
   */
  async enable(
    name = this.choice.get()?.name ?? DEFAULT_MODEL.name,
    { onProgress, signal }: SemanticControl = {},
  ): Promise<void> {
    const { env } = this.sources.workspace;
    if (!isAbsolute(name) && !isHubName(name))
      throw usageError(`"${name}" is neither a folder nor a model's name, such as ${DEFAULT_MODEL.name}.`);
    const { download, downloadedModel } = await import('./download');
    const onBytes = (done: number, total: number): void => onProgress?.({ step: 'downloading', share: done / total });
    const [kept, inUse] = [isAbsolute(name) ? localModel(name) : downloadedModel(name, env), this.choice.get()];
    const hasDecayed =
      !isAbsolute(name) && kept && inUse?.folder === kept.folder && identityOf(inUse) !== identityOf(kept);
    const model = (!hasDecayed && kept) || (await download(name, env, { onBytes, signal }));
    await Embedder.of(model).embed('Does it run?', 'query');
    this.choice.set(model);
  }

  /** With `purge`, the downloaded model and every workspace's vectors go too. */
  disable({ purge = false } = {}): void {
    const [model, { env }] = [this.choice.get(), this.sources.workspace];
    this.choice.set(undefined);
    if (model) Embedder.of(model).stop();
    const workspaces = join(dataFolderOf(env), 'workspaces');
    const downloaded = [model?.name ?? DEFAULT_MODEL.name]
      .filter(isHubName)
      .map((name) => join(modelsFolderOf(env), name));
    for (const path of purge ? [...downloaded, ...namesIn(workspaces).map((id) => join(workspaces, id, VECTORS))] : [])
      rmSync(path, { recursive: true, force: true });
  }

  /** Embeds what is new, if it is on. It can be stopped at any time, and goes on from there. */
  async catchUp({ onProgress, signal, threads = 1 }: SemanticControl = {}): Promise<void> {
    const model = this.choice.get();
    if (!model) return;
    const extra = Array.from({ length: threads - 1 }, () => new Embedder(model));
    const isWanted = (): boolean => !signal?.aborted && JSON.stringify(this.choice.get()) === JSON.stringify(model);
    try {
      await embedAll(this.sources, this.vectorsOf(model), [Embedder.of(model), ...extra], {
        onProgress: ({ embedded, total }) => onProgress?.({ step: 'embedding', share: embedded / total }),
        isWanted,
      });
    } catch (error) {
      if (isWanted()) throw error;
    } finally {
      for (const embedder of extra) embedder.stop();
    }
  }

  /** A vector tells something of its text, so it goes when that has been forgotten. */
  async prune(): Promise<void> {
    const release = statOf(this.folder) && (await waitForLock(this.folder));
    try {
      for (const name of namesIn(this.folder).filter((each) => each.endsWith('.bin'))) {
        const vectors = new Vectors(join(this.folder, name));
        vectors.keepOnly(await new Backlog(this.sources, vectors).hashes());
      }
    } finally {
      await release?.();
    }
  }

  /** What a search needs to be hybrid. It never fails: without the model, it says why the search goes by keywords. */
  async likenessTo(
    text: string | undefined,
    { mode, typing }: { mode?: SearchMode; typing?: boolean },
  ): Promise<{ mode: SearchMode; likeness?: Likeness; caveat?: string }> {
    try {
      const model = mode === 'keyword' ? undefined : this.choice.get();
      if (!model) return { mode: 'keyword', caveat: mode === 'hybrid' ? OFF : undefined };
      if (text === undefined) return { mode: 'hybrid' };
      const embedding = Embedder.of(model).embed(text, 'query');
      const vector = await (typing ? patienceFor(TYPING_PATIENCE_MS) : endlessPatience)(embedding);
      if (!vector) return { mode: 'keyword', caveat: 'The model is still loading, so this is a keyword search.' };
      return { mode: 'hybrid', likeness: new Likeness(this.vectorsOf(model).refresh(), vector) };
    } catch (error) {
      return { mode: 'keyword', caveat: `${causeOf(error)} This is a keyword search.` };
    }
  }

  private vectorsOf(model: Model): Vectors {
    const path = join(this.folder, `${identityOf(model)}.bin`);
    return this.files.get(path, '', () => new Vectors(path));
  }
}
