import { keysOfLines } from '../code/fingerprint';
import { sumOf } from '../support/collections';

/** What a commit or a turn wrote in one file. It shows later whether what was said of that work still holds. */
export interface Footprint {
  path: string;
  /** How many distinctive lines, and the keys of an even sample of them. */
  size: number;
  keys: number[];
}

const MAX_FILES = 30;
const MAX_KEYS = 20;

/** The largest first. */
export function footprintsOf(written: readonly { path: string; lines: readonly string[] }[]): Footprint[] {
  const footprints = written.map(({ path, lines }) => {
    const keys = [...keysOfLines(lines)];
    const step = Math.ceil(keys.length / MAX_KEYS);
    return { path, size: keys.length, keys: keys.filter((_, at) => at % step === 0) };
  });
  return footprints.sort((a, b) => b.size - a.size).slice(0, MAX_FILES);
}

/** How much of that work the files still hold, from 0 to 1. Work that added nothing cannot have been undone. */
export function shareStanding(footprints: readonly Footprint[], keysIn: (path: string) => ReadonlySet<number>): number {
  const written = footprints.filter(({ keys }) => keys.length > 0);
  const standing = sumOf(written, ({ path, size, keys }) => {
    const now = keysIn(path);
    return (size * keys.filter((key) => now.has(key)).length) / keys.length;
  });
  return written.length === 0 ? 1 : standing / sumOf(written, ({ size }) => size);
}
