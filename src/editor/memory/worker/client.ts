import { Worker } from 'node:worker_threads';
import { createBirpc, type BirpcReturn } from 'birpc';
import type { WatchControl } from '../../../core/importing/importer';
import type { Memory } from '../../../core/memory';
import type {
  Answer,
  EditorFunctions,
  Job,
  JobArguments,
  JobControl,
  MemoryAddress,
  Query,
  Question,
  ThreadOptions,
  WorkerFunctions,
} from './protocol';

/** Under 2 GB, V8 collects garbage sooner. A thread that goes past it ends, and spares the editor. */
const LIMITS = { maxOldGenerationSizeMb: 1500, maxYoungGenerationSizeMb: 24 };
const RESTART_MS = { first: 500, most: 600_000 };

type Remote = BirpcReturn<WorkerFunctions, EditorFunctions>;

type EditorWatchControl = Omit<WatchControl, 'onProgress'> & JobControl;

export type Watch = ReturnType<Memory['watch']>;

/** The editor's end of the worker thread. It starts the thread on first use, and again if it dies. */
export class WorkerClient {
  private running?: { worker: Worker; remote: Remote };
  private readonly controls = new Map<number, JobControl & Partial<EditorWatchControl>>();
  private readonly watches = new Map<number, Watch>();
  private crashes = { count: 0, last: 0 };
  private restart?: NodeJS.Timeout;
  private nextJob = 1;
  private isDisposed = false;

  constructor(
    private readonly script: string,
    private readonly options: ThreadOptions = {},
  ) {}

  async ask<Name extends Query>(address: MemoryAddress, name: Name, ...args: Question<Name>): Promise<Answer<Name>> {
    return (await this.remote().ask(address, name, args)) as Answer<Name>;
  }

  async run<Name extends Job>(
    address: MemoryAddress,
    name: Name,
    args: JobArguments<Name>,
    control: JobControl,
  ): Promise<Answer<Name>> {
    const job = this.nextJob++;
    const remote = this.remote();
    this.controls.set(job, control);
    const outcome = remote.run(address, name, args, job);
    const cancel = (): void => void remote.cancel(job).catch(() => undefined);
    if (control.signal?.aborted) cancel();
    control.signal?.addEventListener('abort', cancel);
    return (await outcome.finally(() => this.controls.delete(job))) as Answer<Name>;
  }

  watch(address: MemoryAddress, control: EditorWatchControl): Watch {
    const job = this.nextJob++;
    let watching: Remote | undefined;
    const refresh = (): void => {
      const remote = this.remote();
      (remote === watching ? remote.refresh(job) : remote.watch(address, control.poll ?? false, job)).catch(
        // The end of a thread is reported once, to all.
        (error: unknown) => remote === this.running?.remote && control.onError(error),
      );
      watching = remote;
    };
    const close = (): void => {
      for (const known of [this.controls, this.watches]) known.delete(job);
      this.running?.remote.cancel(job).catch(() => undefined);
    };
    this.controls.set(job, control);
    this.watches.set(job, { refresh, close });
    refresh();
    return { refresh, close };
  }

  close(address: MemoryAddress): void {
    this.running?.remote.close(address).catch(() => undefined);
  }

  dispose(): void {
    this.isDisposed = true;
    clearTimeout(this.restart);
    void this.running?.worker.terminate();
  }

  private remote(): Remote {
    if (this.isDisposed) throw new Error('Backstory is shutting down.');
    return (this.running ??= this.start()).remote;
  }

  private start(): { worker: Worker; remote: Remote } {
    const worker = new Worker(this.script, { workerData: this.options, resourceLimits: LIMITS });
    const remote = createBirpc<WorkerFunctions, EditorFunctions>(
      {
        progress: (job, progress) => this.controls.get(job)?.onProgress?.(progress),
        imported: (job, ...result) => this.controls.get(job)?.onImported?.(...result),
        askEditorModel: async (job, prompt) => (await this.controls.get(job)?.askEditorModel?.(prompt)) ?? '',
        failed: (job, message) => this.controls.get(job)?.onError?.(new Error(message)),
      },
      { post: (message) => worker.postMessage(message), on: (listener) => worker.on('message', listener), timeout: -1 },
    );
    let cause = 'it was stopped';
    worker.on('error', (error) => (cause = error.message));
    worker.on('exit', () => {
      this.running = undefined;
      const error = new Error(`Backstory's worker ended: ${cause}.`);
      remote.$close(error);
      if (this.isDisposed) return;
      for (const control of this.controls.values()) control.onError?.(error);
      this.watchAgainSoon();
    });
    return { worker, remote };
  }

  /** Later each time, in case it is one transcript that ends the thread again and again. */
  private watchAgainSoon(): void {
    const count = Date.now() - this.crashes.last < 2 * RESTART_MS.most ? this.crashes.count + 1 : 0;
    this.crashes = { count, last: Date.now() };
    clearTimeout(this.restart);
    this.restart = setTimeout(
      () => this.watches.forEach((watch) => watch.refresh()),
      Math.min(RESTART_MS.most, RESTART_MS.first * 4 ** count),
    );
  }
}
