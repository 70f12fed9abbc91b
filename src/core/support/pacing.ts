import { setImmediate as yieldToOthers } from 'node:timers/promises';

const STRETCH_MS = 8;

/** Breaks long work into stretches, between which the thread can answer a hover. */
export class Pace {
  private stretchEnds = performance.now() + STRETCH_MS;

  /** Apart from `pause`, as an await for each item would cost more than most items do. */
  get isDue(): boolean {
    return performance.now() > this.stretchEnds;
  }

  async pause(): Promise<void> {
    await yieldToOthers();
    this.stretchEnds = performance.now() + STRETCH_MS;
  }
}

/** `map`, with pauses. */
export async function mapPaced<T, U>(items: Iterable<T>, convert: (item: T) => U | Promise<U>): Promise<U[]> {
  const pace = new Pace();
  const converted: U[] = [];
  for (const item of items) {
    converted.push(await convert(item));
    if (pace.isDue) await pace.pause();
  }
  return converted;
}
