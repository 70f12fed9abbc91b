import { causeOf } from '../errors';
import type { Memory } from '../memory';
import { patienceFor } from '../support/patience';

/** Well within the minute after which clients give up on a call. */
const PATIENCE_MS = 20_000;

/** Imports before each answer, so that a server that nobody asks does nothing. */
export class Freshness {
  private readonly ending = new AbortController();
  private latest: Promise<string> = Promise.resolve('');
  private isQueued = false;
  private embedding?: Promise<void>;

  constructor(private readonly memory: Memory) {}

  /** Resolves to a warning if the index could not be brought up to date in time. */
  async catchUp(): Promise<string | undefined> {
    if (!this.isQueued) this.latest = this.latest.then(() => this.import());
    this.isQueued = true;
    const outcome = await patienceFor(PATIENCE_MS)(this.latest);
    return (outcome ?? 'Transcripts are still being imported, so this may be incomplete.') || undefined;
  }

  close(): void {
    this.ending.abort();
  }

  /** In the background. If the model fails, the next search says so. */
  private embed(): void {
    this.embedding ??= this.memory.semantic
      .catchUp({ signal: this.ending.signal })
      .catch(() => undefined)
      .finally(() => (this.embedding = undefined));
  }

  private async import(): Promise<string> {
    this.isQueued = false;
    try {
      await this.memory.import({}, { signal: this.ending.signal });
      this.embed();
      return '';
    } catch (error) {
      return `The newest transcripts could not be imported: ${causeOf(error)}`;
    }
  }
}
