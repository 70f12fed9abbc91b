import { Worker } from 'node:worker_threads';
import type { Candidate } from '../discovery/listing';
import { builtPath } from '../support/built-files';
import { sumOf } from '../support/collections';
import type { Sessions } from '../transcripts/read-transcript';

export interface Order {
  path: string;
  modified: number;
  roots: readonly string[];
  sanitizes: boolean;
}

/** Less than this is read before a thread has started. */
const LEAST_BYTES = 12 << 20;
/** What is read ahead waits in memory. */
const MOST_BYTES_AHEAD = 64 << 20;
/** The main thread has nothing to store yet, and reads these itself. */
const HEAD_START_BYTES = 4 << 20;

/** Has a second thread read the files that an import comes to next. Whatever that fails at is left to the import. */
export class ReadAhead {
  private readonly answers = new Map<Candidate, Promise<string>>();
  private readonly listeners: ((answer: string) => void)[] = [];
  private readonly worker = new Worker(builtPath('reader.cjs'), { execArgv: [] });
  private bytesAhead = 0;

  private constructor(
    private waiting: Candidate[],
    private readonly settings: Omit<Order, 'path' | 'modified'>,
  ) {
    this.worker.on('message', (answer: string) => this.listeners.shift()?.(answer));
    this.worker.on('error', () => undefined);
    this.worker.on('exit', () => {
      this.waiting = [];
      for (const listener of this.listeners.splice(0)) listener('');
    });
    this.orderMore();
  }

  /** They must be taken in this order. Undefined if a thread would gain nothing. */
  static of(candidates: readonly Candidate[], settings: Omit<Order, 'path' | 'modified'>): ReadAhead | undefined {
    let passed = 0;
    const fitting = candidates.filter(
      ({ size, bundle }) => (passed += size) - size >= HEAD_START_BYTES && !bundle && size < MOST_BYTES_AHEAD,
    );
    return sumOf(fitting, ({ size }) => size) < LEAST_BYTES ? undefined : new ReadAhead(fitting, settings);
  }

  async take(candidate: Candidate): Promise<Sessions | undefined> {
    const answer = this.answers.get(candidate);
    if (!answer) return undefined;
    this.answers.delete(candidate);
    this.bytesAhead -= candidate.size;
    this.orderMore();
    const json = await answer;
    return json ? (JSON.parse(json) as Sessions) : undefined;
  }

  close(): void {
    void this.worker.terminate();
  }

  private orderMore(): void {
    for (let next; this.bytesAhead < MOST_BYTES_AHEAD && (next = this.waiting.shift()); this.bytesAhead += next.size) {
      this.answers.set(next, new Promise((resolve) => this.listeners.push(resolve)));
      this.worker.postMessage({ ...this.settings, path: next.path, modified: next.modified } satisfies Order);
    }
  }
}
