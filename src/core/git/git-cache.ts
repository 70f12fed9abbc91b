import { RecentCache } from '../support/recent-cache';
import type { Git } from './git';

/** Keeps answers that rest on git. One that was made while git failed is given once, and then worked out again. */
export class GitCache<Value> {
  private readonly answers: RecentCache<Promise<Value>>;

  constructor(
    private readonly git: Git,
    capacity: number,
  ) {
    this.answers = new RecentCache(capacity);
  }

  get(key: string, version: unknown, make: () => Promise<Value>): Promise<Value> {
    return this.answers.get(key, version, () => {
      const failures = this.git.failures;
      const answer: Promise<Value> = make().finally(() => {
        if (this.git.failures !== failures) this.answers.drop(key, answer);
      });
      return answer;
    });
  }
}
