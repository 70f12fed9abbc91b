import type { SourceFiles } from '../code/source-file';
import { listNamed, listStores, type Listing } from '../discovery/listing';
import { storesOf, type TranscriptStore } from '../discovery/stores';
import { Watcher, type WatchOptions } from '../discovery/watcher';
import type { PathProblem } from '../errors';
import type { Store } from '../store/store';
import { TranscriptReader } from '../transcripts/read-transcript';
import type { Workspace } from '../workspace/workspace';
import { ImportRun } from './import-run';
import { Intake } from './intake';
import { RepositoryIntake, type RepositorySource } from './repository-intake';
import type { SessionChange } from './session-writer';

export interface ImportRequest {
  /** Absolute. With none, this workspace's transcripts are looked for in the agents' stores and in the repository. */
  paths?: string[];
  /** Adopts every session in a named folder, whether or not it matches this workspace. */
  all?: boolean;
  dryRun?: boolean;
}

export interface ImportProgress {
  /** From 0 to 1, by bytes. */
  share: number;
  path: string;
}

export interface ImportControl {
  onProgress?: (progress: ImportProgress) => void;
  signal?: AbortSignal;
  /** Lets a large import use a second core, which an editor needs for itself. */
  hurries?: boolean;
}

export interface ImportReport {
  sessions: Record<SessionChange, number>;
  skipped: PathProblem[];
  failed: PathProblem[];
  /** Problems in files that were imported all the same. */
  warnings: PathProblem[];
  cancelled: boolean;
}

export interface WatchControl extends ImportControl, Pick<WatchOptions, 'onError' | 'poll'> {
  /** `hasChanged` also when it was another process that changed the store. */
  onImported: (report: ImportReport, hasChanged: boolean) => void;
}

/** A session that has been silent for this long is not about to grow again. */
const AT_REST_MS = 15 * 60_000;

/** Brings transcripts into a workspace's store. */
export class Importer {
  private readonly reader = new TranscriptReader();

  constructor(
    private readonly workspace: Workspace,
    private readonly store: Store,
    private readonly files: SourceFiles,
    private readonly repositorySources: readonly RepositorySource[],
  ) {}

  stores(): TranscriptStore[] {
    return storesOf(this.workspace.machine(), this.store.choices.settings);
  }

  async import(request: ImportRequest, control: ImportControl): Promise<ImportReport> {
    const { paths = [] } = request;
    const listing = await (paths.length > 0 ? listNamed(paths) : listStores(this.stores()));
    return (await this.take(listing, request, control)).report();
  }

  watch({ onImported, onError, poll, ...control }: WatchControl): Watcher {
    let seen: symbol | undefined;
    const onChange = async (listing: Listing): Promise<boolean> => {
      const run = await this.take(listing, {}, control, seen !== undefined);
      const { revision } = await this.store.index();
      onImported(run.report(), revision !== seen);
      seen = revision;
      return run.hasWritten();
    };
    return new Watcher({ stores: () => this.stores(), others: () => this.sourcesFor({}), onChange, onError, poll });
  }

  /** With `isLive`, the index is not saved merely to note that another project's transcript has grown. */
  async take(listing: Listing, request: ImportRequest, control: ImportControl, isLive = false): Promise<ImportRun> {
    const { workspace, store } = this;
    // A dry run must not use up the new part of a growing file.
    const reader = request.dryRun ? new TranscriptReader() : this.reader;
    const begin = (): ImportRun => {
      const intake = new Intake(workspace, store, this.files, reader, request);
      const repository = new RepositoryIntake(this.sourcesFor(request), workspace.git, store, intake);
      return new ImportRun(store, intake, listing, repository, control);
    };
    if (request.dryRun) return begin().run();
    if (begin().isEmpty() || (await store.read((index) => begin().isDone(index)))) {
      // A workspace without history gets no store. One that has moved must still be found again.
      if (store.exists()) await workspace.remember();
      return begin().run();
    }
    const run = await store.write(async () => {
      await workspace.remember();
      const done = await begin().run();
      if (done.hasWritten()) store.sessions.learn(await store.index(), Date.now() - AT_REST_MS);
      if (done.hasWritten() || (!isLive && done.hasRead())) store.save(!isLive);
      return done;
    }, control.signal);
    return run ?? begin();
  }

  private sourcesFor({ paths = [] }: ImportRequest): RepositorySource[] {
    const { disabledAgents } = this.store.choices.settings;
    const isWanted = paths.length === 0 && this.workspace.isTrusted;
    return this.repositorySources.filter(({ id }) => isWanted && !disabledAgents.includes(id));
  }
}
