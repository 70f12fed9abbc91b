import { constants, setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import { createBirpc } from 'birpc';
import { causeOf } from '../../../core/errors';
import { spawnGitApart } from '../../../core/git/spawning/run-git';
import { Memory } from '../../../core/memory';
import type { EditorFunctions, JobControl, MemoryAddress, Progress, ThreadOptions, WorkerFunctions } from './protocol';

const PROGRESS_INTERVAL_MS = 80;

function giveWay(): void {
  try {
    // Only Linux has a priority for each thread. Elsewhere this would slow the whole extension host.
    if (process.platform === 'linux') setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
  } catch {
    // The editor runs lower than that already.
  }
}

if ((workerData as ThreadOptions).isBackground) giveWay();
else spawnGitApart();

const memories = new Map<string, Promise<Memory>>();
const jobs = new Map<number, AbortController>();
const watches = new Map<number, ReturnType<Memory['watch']>>();

function memoryAt(address: MemoryAddress): Promise<Memory> {
  const key = JSON.stringify(address);
  let memory = memories.get(key);
  if (!memory) {
    memories.set(key, (memory = Memory.open({ ...address, env: process.env })));
    memory.catch(() => memories.delete(key));
  }
  return memory;
}

function controlOf(job: number): Required<JobControl> {
  const controller = new AbortController();
  jobs.set(job, controller);
  let reported = 0;
  const onProgress = (progress: Progress): void => {
    if (Date.now() - reported < PROGRESS_INTERVAL_MS) return;
    reported = Date.now();
    void editor.progress.asEvent(job, progress);
  };
  return { onProgress, signal: controller.signal, askEditorModel: (prompt) => editor.askEditorModel(job, prompt) };
}

async function call(address: MemoryAddress, name: string, args: unknown[]): Promise<unknown> {
  const memory = await memoryAt(address);
  const [method = '', facet] = name.split('.').reverse();
  const owner = facet === undefined ? memory : (Reflect.get(memory, facet) as object);
  return (Reflect.get(owner, method) as (...given: unknown[]) => unknown).apply(owner, args);
}

const functions: WorkerFunctions = {
  ask: call,

  run: (address, name, args, job) => call(address, name, [...args, controlOf(job)]).finally(() => jobs.delete(job)),

  async watch(address, poll, job) {
    const control = controlOf(job);
    const watch = (await memoryAt(address)).watch({
      ...control,
      poll,
      onImported: (...result) => void editor.imported.asEvent(job, ...result),
      onError: (error) => void editor.failed.asEvent(job, causeOf(error)),
    });
    watches.set(job, watch);
    const close = (): void => {
      watch.close();
      for (const known of [watches, jobs]) known.delete(job);
    };
    if (control.signal.aborted) close();
    control.signal.addEventListener('abort', close);
  },

  refresh: (job) => watches.get(job)?.refresh(),

  cancel: (job) => jobs.get(job)?.abort(),

  async close(address) {
    const memory = memories.get(JSON.stringify(address));
    memories.delete(JSON.stringify(address));
    (await memory)?.close();
  },
};

const editor = createBirpc<EditorFunctions, WorkerFunctions>(functions, {
  post: (message) => parentPort?.postMessage(message),
  on: (listener) => parentPort?.on('message', listener),
  timeout: -1,
});
