import { Worker } from 'node:worker_threads';
import { createBirpc, type BirpcReturn } from 'birpc';
import { causeOf, storeError } from '../errors';
import { builtPath } from '../support/built-files';
import type { EmbedderFunctions } from './embedder-thread';
import type { Purpose } from './inference';
import { identityOf, type Model } from './model';

/** A thread holds about 300 MB, so one that is not used ends. */
const IDLE_MS = 10 * 60_000;

interface Thread {
  worker: Worker;
  remote: BirpcReturn<EmbedderFunctions>;
  idle: NodeJS.Timeout;
}

const shared = new Map<string, Embedder>();

/** Runs a model on a thread of its own, which starts on first use and never keeps the process alive while it rests. */
export class Embedder {
  private running?: Thread;
  private calls = 0;

  constructor(private readonly model: Model) {}

  /** The one that all workspaces of this process use. */
  static of(model: Model): Embedder {
    const key = `${identityOf(model)} ${model.folder}`;
    const embedder = shared.get(key) ?? new Embedder(model);
    shared.set(key, embedder);
    return embedder;
  }

  async embed(text: string, purpose: Purpose): Promise<Float32Array> {
    const { worker, remote, idle } = this.thread();
    idle.refresh();
    worker.ref();
    this.calls++;
    try {
      return await remote.embed(text, purpose);
    } catch (error) {
      // The next call starts anew, when the files may have been mended.
      if (this.running?.worker === worker) this.stop();
      throw storeError(`The model ${this.model.name} cannot be run: ${causeOf(error)}.`);
    } finally {
      if (--this.calls === 0) this.running?.worker.unref();
    }
  }

  stop(): void {
    clearTimeout(this.running?.idle);
    void this.running?.worker.terminate();
    this.running = undefined;
  }

  private thread(): Thread {
    return (this.running ??= this.start());
  }

  private start(): Thread {
    const worker = new Worker(builtPath('embedder.cjs'), { workerData: this.model, execArgv: [] });
    const remote = createBirpc<EmbedderFunctions>(
      {},
      { post: (message) => worker.postMessage(message), on: (listener) => worker.on('message', listener), timeout: -1 },
    );
    let cause = new Error('its thread was stopped');
    worker.on('error', (error) => (cause = error));
    worker.on('exit', () => remote.$close(cause));
    return { worker, remote, idle: setTimeout(() => this.stop(), IDLE_MS).unref() };
  }
}
