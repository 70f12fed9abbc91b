import { resolve } from 'node:path';
import { Workers } from '../../src/editor/memory/worker/workers';

/** A process that does what a window does with the built worker: it watches, and answers its parent's questions. */

const workers = new Workers(resolve(__dirname, '../../dist/worker.js'));
const address = { folder: process.cwd(), trusted: true };
workers.importing.watch(address, {
  onProgress: () => process.send?.({ isWriting: true }),
  onImported: ({ warnings }) => process.send?.({ read: warnings.map(({ path }) => path) }),
  onError: (error) => process.send?.({ error: String(error) }),
});
process.on('message', () => {
  void workers.answering.ask(address, 'sessions').then(({ total }) => process.send?.({ total }));
});
process.on('disconnect', () => workers.dispose());
