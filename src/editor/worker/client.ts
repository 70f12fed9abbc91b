import { Worker } from 'node:worker_threads';
import { createBirpc, type BirpcReturn } from 'birpc';
import type { WatchControl } from '../../core/importing/importer';
import type { Memory } from '../../core/memory';
import type {
  Answer,
  EditorFunctions,
  Job,
  JobArguments,
  JobControl,
  MemoryAddress,
  Query,
  Question,
  WorkerFunctions,
} from './protocol';

type Remote = BirpcReturn<WorkerFunctions, EditorFunctions>;

type EditorWatchControl = Omit<WatchControl, 'onProgress'> & JobControl;

export type Watch = ReturnType<Memory['watch']>;

/** The editor's end of the worker thread. It starts the thread on first use, and again if it dies. */
export class WorkerClient {
  private running?: { worker: Worker; remote: Remote };
  private readonly controls = new Map<number, JobControl & Partial<EditorWatchControl>>();
  private nextJob = 1;
  private isDisposed = false;

  constructor(private readonly script: string) {}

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

  /** A watch that died with its thread begins anew when it is refreshed. */
  watch(address: MemoryAddress, control: EditorWatchControl): Watch {
    const job = this.nextJob++;
    let watching: Remote | undefined;
    const refresh = (): void => {
      const remote = this.remote();
      (remote === watching ? remote.refresh(job) : remote.watch(address, control.poll ?? false, job)).catch(
        control.onError,
      );
      watching = remote;
    };
    const close = (): void => {
      this.controls.delete(job);
      this.running?.remote.cancel(job).catch(() => undefined);
    };
    this.controls.set(job, control);
    refresh();
    return { refresh, close };
  }

  close(address: MemoryAddress): void {
    this.running?.remote.close(address).catch(() => undefined);
  }

  dispose(): void {
    this.isDisposed = true;
    void this.running?.worker.terminate();
  }

  private remote(): Remote {
    if (this.isDisposed) throw new Error('Backstory is shutting down.');
    return (this.running ??= this.start()).remote;
  }

  private start(): { worker: Worker; remote: Remote } {
    const worker = new Worker(this.script);
    const remote = createBirpc<WorkerFunctions, EditorFunctions>(
      {
        progress: (job, progress) => this.controls.get(job)?.onProgress?.(progress),
        imported: (job, ...result) => this.controls.get(job)?.onImported?.(...result),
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
      if (!this.isDisposed) for (const control of this.controls.values()) control.onError?.(error);
    });
    return { worker, remote };
  }
}
