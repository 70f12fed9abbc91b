import { isDistinctive, type Fingerprint } from '../code/fingerprint';
import type { IndexedEdit } from '../index/edit-table';
import { sumOf } from '../support/collections';
import type { Canvas, Line } from './canvas';
import { commonRuns, type Pair } from './common-runs';
import { isWrittenBy } from './edit-shape';

/** Where one line of an edit stands in a text. */
export interface Placed {
  edit: IndexedEdit;
  /** An index into the edit's lines. */
  position: number;
  line: Line;
  /** The edit wrote the line. Otherwise it was context, or was only moved or re-wrapped. */
  isNew: boolean;
  /** No other line of the text reads the same. */
  isUnique: boolean;
  /** How many characters of the line and its neighbours in the edit are found around it, and what share they are. */
  support: number;
  fit: number;
}

/** What one hunk left behind, and where its lines have been placed so far. */
interface Result {
  lines: (Fingerprint & { position: number })[];
  pairs: Map<number, Pair>;
}

interface Run {
  result: Result;
  pairs: Pair[];
}

/** One very long line is no better evidence than a few ordinary ones. */
const MAX_LINE_WEIGHT = 60;
const NEIGHBOURS = 4;
/** How many lines may have come between two that the edit wrote side by side. */
const MAX_DRIFT = 25;

const weightOf = ({ size }: { size: number }): number => Math.min(size, MAX_LINE_WEIGHT);

function resultsOf({ lines }: IndexedEdit): Result[] {
  const results: Result[] = [{ lines: [], pairs: new Map() }];
  lines.forEach(({ hash, size, mark }, position) => {
    if (mark === '@') results.push({ lines: [], pairs: new Map() });
    else if (mark !== '-' && size > 0) results.at(-1)?.lines.push({ hash, size, position });
  });
  return results;
}

/**
 * Finds what is left of an edit in a text, using each line of either once. Runs that hold a unique line go first.
 * Boilerplate matches in many places, often at greater length than in its own, so it goes next to those.
 */
export function place(edit: IndexedEdit, canvas: Canvas): Placed[] {
  const results = resultsOf(edit);
  const isUnique = (line: Fingerprint | undefined): boolean =>
    line !== undefined && isDistinctive(line) && canvas.placesOf(line.hash).length === 1;
  const isTooLate = ({ lines }: Result, pair: Pair): boolean =>
    isWrittenBy(edit, lines[pair.hunk[0] ?? 0]?.position ?? 0) &&
    edit.notBefore > (canvas.lines[pair.canvas[0] ?? 0]?.deadline ?? 0);
  const weigh = ({ result, pairs }: Run): number =>
    sumOf(pairs, (pair) => (isTooLate(result, pair) ? 0 : weightOf(pair)));
  const anchorage = ({ result, pairs }: Run): number =>
    sumOf(pairs, (pair) => (isUnique(result.lines[pair.hunk[0] ?? 0]) ? weightOf(pair) : 0));

  const taken = new Set<number>();
  const take = (runs: readonly Run[], priorityOf: (run: Run) => number): void => {
    const ranked = runs.map((run) => ({ run, priority: priorityOf(run) })).filter(({ priority }) => priority > 0);
    for (const { result, pairs } of ranked.sort((a, b) => b.priority - a.priority).map(({ run }) => run)) {
      for (const pair of pairs) {
        if (pair.canvas.some((at) => taken.has(at)) || pair.hunk.some((at) => result.pairs.has(at))) continue;
        for (const at of pair.canvas) taken.add(at);
        for (const at of pair.hunk) result.pairs.set(at, pair);
      }
    }
  };
  const runs = results.flatMap((result) => commonRuns(result.lines, canvas).map((pairs) => ({ result, pairs })));
  take(runs, (run) => (anchorage(run) > 0 ? anchorage(run) + weigh(run) : 0));
  take(runs, (run) => (driftOf(run) <= MAX_DRIFT ? (weigh(run) + 1) / (driftOf(run) + 2) : 0));
  take(runs, weigh);

  return results.flatMap((result) =>
    [...result.pairs].flatMap(([from, pair]) => {
      const position = result.lines[from]?.position ?? 0;
      const facts = {
        edit,
        position,
        isNew: isWrittenBy(edit, position),
        isUnique: isUnique(result.lines[from]),
        ...evidenceFor(from, result),
      };
      return pair.canvas.flatMap((at) => canvas.lines[at] ?? []).map((line) => ({ ...facts, line }));
    }),
  );
}

/** How far a run lies from where the placed lines on either side of it would put it. */
function driftOf({ result, pairs }: Run): number {
  const driftFrom = (pair: Pair | undefined, step: 1 | -1): number => {
    const [from = 0, start = 0] = [pair?.hunk[0], pair?.canvas[0]];
    for (let distance = 1; distance <= MAX_DRIFT; distance++) {
      const neighbour = result.pairs.get(from + step * distance)?.canvas[0];
      if (neighbour !== undefined)
        return (neighbour - start) * step > 0 ? Math.abs((neighbour - start) * step - distance) : Infinity;
    }
    return Infinity;
  };
  const free = pairs.filter(({ hunk }) => !result.pairs.has(hunk[0] ?? 0));
  return free.length === 0 ? Infinity : Math.min(driftFrom(free[0], -1), driftFrom(free.at(-1), 1));
}

function evidenceFor(from: number, { lines, pairs }: Result): Pick<Placed, 'support' | 'fit'> {
  const startOf = (at: number): number => pairs.get(at)?.canvas[0] ?? NaN;
  let support = 0;
  let possible = 0;
  for (let at = from - NEIGHBOURS; at <= from + NEIGHBOURS; at++) {
    const weight = weightOf(lines[at] ?? { size: 0 });
    const distance = (startOf(at) - startOf(from)) * Math.sign(at - from);
    possible += weight;
    if (distance >= 0 && distance <= MAX_DRIFT) support += weight;
  }
  return { support, fit: support / possible };
}
