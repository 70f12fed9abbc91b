import { parentPort, workerData } from 'node:worker_threads';
import { createBirpc } from 'birpc';
import { loadModel, type Purpose } from './inference';
import type { Model } from './model';

export interface EmbedderFunctions {
  embed(text: string, purpose: Purpose): Promise<Float32Array>;
}

let loading: ReturnType<typeof loadModel> | undefined;
let previous: Promise<unknown> = Promise.resolve();

createBirpc<object, EmbedderFunctions>(
  {
    // The runtime takes one run at a time.
    embed(text, purpose) {
      const run = previous.then(async () => (await (loading ??= loadModel(workerData as Model)))(text, purpose));
      previous = run.catch(() => undefined);
      return run;
    },
  },
  { post: (message) => parentPort?.postMessage(message), on: (listener) => parentPort?.on('message', listener) },
);
