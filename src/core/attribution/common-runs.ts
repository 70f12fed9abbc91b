import { joinedAll, type Fingerprint } from '../code/fingerprint';
import { seedsAt, type Canvas } from './canvas';

/** Some lines of a hunk and some of the canvas that read the same: one and one, unless they were re-wrapped. */
export interface Pair {
  hunk: number[];
  canvas: number[];
  size: number;
}

const MAX_WRAPPED_LINES = 24;

/** Takes lines from whichever side is behind until both end at the same character. */
function pairAt(
  hunk: readonly Fingerprint[],
  text: readonly Fingerprint[],
  from: number,
  start: number,
  step: 1 | -1,
): Pair | undefined {
  let ours = hunk[from]?.size;
  let theirs = text[start]?.size;
  let ourCount = 1;
  let theirCount = 1;
  // Most tries fail, so nothing is built until the sizes agree.
  while (ours !== undefined && theirs !== undefined && ours !== theirs) {
    const line: Fingerprint | undefined =
      ours < theirs ? hunk[from + step * ourCount++] : text[start + step * theirCount++];
    if (!line || ourCount > MAX_WRAPPED_LINES || theirCount > MAX_WRAPPED_LINES) return undefined;
    if (ours < theirs) ours += line.size;
    else theirs += line.size;
  }
  if (ours === undefined || theirs === undefined) return undefined;
  const first = step > 0 ? from : from - ourCount + 1;
  const firstOfText = step > 0 ? start : start - theirCount + 1;
  if (hashOfLines(hunk, first, ourCount) !== hashOfLines(text, firstOfText, theirCount)) return undefined;
  return { hunk: numbersFrom(first, ourCount), canvas: numbersFrom(firstOfText, theirCount), size: ours };
}

const hashOfLines = (lines: readonly Fingerprint[], first: number, count: number): number | undefined =>
  count === 1 ? lines[first]?.hash : joinedAll(lines.slice(first, first + count)).hash;

const numbersFrom = (first: number, count: number): number[] =>
  count === 1 ? [first] : Array.from({ length: count }, (_, at) => first + at);

function walk(
  hunk: readonly Fingerprint[],
  text: readonly Fingerprint[],
  from: number,
  start: number,
  step: 1 | -1,
): Pair[] {
  const pairs: Pair[] = [];
  for (let pair = pairAt(hunk, text, from, start, step); pair; pair = pairAt(hunk, text, from, start, step)) {
    pairs.push(pair);
    from += step * pair.hunk.length;
    start += step * pair.canvas.length;
  }
  return pairs;
}

/** Every stretch that a hunk and the canvas have in common. */
export function commonRuns(hunk: readonly Fingerprint[], canvas: Canvas): Pair[][] {
  const runs: Pair[][] = [];
  const covered = new Set<number>();
  const cell = (from = 0, start = 0): number => from * canvas.lines.length + start;
  const tryAt = (from: number, start: number): void => {
    const onwards = covered.has(cell(from, start)) ? [] : walk(hunk, canvas.lines, from, start, 1);
    if (onwards.length === 0) return;
    const run = walk(hunk, canvas.lines, from - 1, start - 1, -1)
      .reverse()
      .concat(onwards);
    for (const pair of run) covered.add(cell(pair.hunk[0], pair.canvas[0]));
    runs.push(run);
  };
  // Plain loops: `flatMap` here would be a fifth of a file's first hover.
  for (let from = 0; from < hunk.length; from++)
    for (const seed of seedsAt(hunk, from)) for (const start of canvas.placesOf(seed)) tryAt(from, start);
  return runs;
}
