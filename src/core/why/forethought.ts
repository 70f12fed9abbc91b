import { setTimeout as sleep } from 'node:timers/promises';
import type { SourceFile } from '../code/source-file';
import { placeOfSymbol, type Place } from '../code/target';

/** Git traces a function in some 50 ms, and in a very large repository in seconds. */
const MOST = { symbols: 60, ms: 5000 };
/** Leaves the hover that began it, and whatever else is waiting, their turn. */
const PAUSE_MS = 2;

/** Works out the cards of the file that the user is in before they are asked for, the nearest first. */
export class Forethought {
  private current?: { file: SourceFile; line: number };

  constructor(private readonly prepare: (place: Place) => Promise<unknown>) {}

  /** Gives up on the file before. */
  turnTo(file: SourceFile, line: number): void {
    if (this.current?.file === file) this.current.line = line;
    // If this fails, so will the hover, which then says why.
    else this.workOn((this.current = { file, line })).catch(() => undefined);
  }

  stop(): void {
    this.current = undefined;
  }

  private async workOn(focus: { file: SourceFile; line: number }): Promise<void> {
    const deadline = performance.now() + MOST.ms;
    const waiting = [...(await focus.file.symbols())];
    try {
      for (let done = 0; done < MOST.symbols && performance.now() < deadline; done++) {
        await sleep(PAUSE_MS, undefined, { ref: false });
        const next = waiting
          .sort((a, b) => Math.abs(b.nameLine - focus.line) - Math.abs(a.nameLine - focus.line))
          .pop();
        if (!next || this.current !== focus) return;
        await this.prepare(placeOfSymbol(focus.file, next));
      }
    } finally {
      if (this.current === focus) this.current = undefined;
    }
  }
}
