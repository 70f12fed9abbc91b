import { WorkerClient } from './client';

/** Imports have a thread of their own, so that no hover waits for one. The two meet in the store, as processes do. */
export class Workers {
  readonly answering: WorkerClient;
  readonly importing: WorkerClient;

  constructor(script: string) {
    this.answering = new WorkerClient(script);
    this.importing = new WorkerClient(script, { isBackground: true });
  }

  dispose(): void {
    this.answering.dispose();
    this.importing.dispose();
  }
}
