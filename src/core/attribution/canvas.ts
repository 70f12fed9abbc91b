import { joined, type Fingerprint } from '../code/fingerprint';
import { addTo } from '../support/collections';

/** A line that is not blank. It keeps its identity while the text around it is rewound. */
export interface Line extends Fingerprint {
  /** No edit after this time can have written it. */
  deadline: number;
  /** Its index in today's file, unless it is an older line that was put back. */
  at?: number;
  /** Its index on the canvas, or -1 while it is not there. */
  index: number;
}

const MAX_WRAPPED_SEED = 6;
const MIN_SEED_SIZE = 4;
const MAX_PLACES = 200;

/** The hashes of a line alone and joined with each of the next few, one of which a re-wrapped line still has. */
export function seedsAt(lines: readonly Fingerprint[], start: number, reach = MAX_WRAPPED_SEED): number[] {
  const seeds: number[] = [];
  let text: Fingerprint | undefined;
  for (const line of lines.slice(start, start + reach)) {
    text = text ? joined(text, line) : line;
    if (text.size >= MIN_SEED_SIZE) seeds.push(text.hash);
  }
  return seeds;
}

/** A text that edits can be laid over and undone on. */
export class Canvas {
  private readonly starts = new Map<number, Line[]>();
  private readonly indexed = new Set<Line>();
  private current: readonly Line[] = [];

  constructor(lines: readonly Line[]) {
    this.replace(lines, MAX_WRAPPED_SEED);
  }

  get lines(): readonly Line[] {
    return this.current;
  }

  /** Where a text begins, on one line or several. Nowhere, if it is all over the file. */
  placesOf(seed: number): number[] {
    const lines = this.starts.get(seed);
    const places: number[] = [];
    if (lines && lines.length <= MAX_PLACES) for (const { index } of lines) if (index >= 0) places.push(index);
    return places;
  }

  replace(lines: readonly Line[], reach = 1): void {
    for (const line of this.current) line.index = -1;
    this.current = lines;
    lines.forEach((line, index) => {
      line.index = index;
      if (this.indexed.has(line)) return;
      this.indexed.add(line);
      for (const seed of seedsAt(lines, index, reach)) addTo(this.starts, seed, line);
    });
  }
}
