import { parentPort } from 'node:worker_threads';
import { TranscriptReader } from '../transcripts/read-transcript';
import { sanitize } from '../transcripts/sanitize';
import type { Order } from './read-ahead';

/** Reads transcripts while the main thread stores those before them. It answers in JSON, which crosses fastest. */

async function answerTo({ path, sanitizes, ...options }: Order): Promise<string> {
  const reading = await new TranscriptReader().read(path, options);
  if (reading.outcome === 'database') reading.close();
  if (reading.outcome !== 'read') return '';
  if (!sanitizes) return JSON.stringify(reading);
  const sessions = reading.sessions.map((log) => ({ ...log, events: log.events.map((event) => sanitize(event)) }));
  return JSON.stringify({ ...reading, sessions, isSanitized: true });
}

let queue = Promise.resolve();
parentPort?.on('message', (order: Order) => {
  // The main thread tries a file that fails again, and reports it.
  queue = queue.then(async () => parentPort?.postMessage(await answerTo(order).catch(() => '')));
});
