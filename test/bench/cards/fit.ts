import type { Candidate } from '../../../src/core/evidence/features';
import { MODEL, quotable, scored, type Model } from '../../../src/core/evidence/ranking';
import { maxBy, sumOf } from '../../../src/core/support/collections';
import type { Entry } from './key';

/**
 * Fits the weights by softmax regression over each function's candidates. Half of the loss is the chance of missing
 * every good passage, and half is the cross-entropy against all of them.
 */

export interface Example {
  entry: Entry;
  candidates: Candidate[];
  labels: Map<Candidate['excerpt'], Label>;
}

export type Label = 'need' | 'feature' | 'misleading' | undefined;

/** How much a good passage counts, and by how much a misleading one must be beaten. */
const GAIN = { need: 1, feature: 0.7, misleading: 0 };
const MISLEADING_MARGIN = 1.5;
const REGULARISATION = 1;
const STEPS = 10;
/** A candidate with less chance than this is left out of the curvature, which only sets the steps' size. */
const NEGLIGIBLE = 0.0005;
const THRESHOLDS = [1.5, 2, 2.5, 3].flatMap((margin) =>
  [0, 0.15, 0.3, 0.45].map((relatedness) => ({ margin, relatedness })),
);

/** One function's candidates, as a matrix with a row for each. */
interface Table {
  rows: Float64Array[];
  gains: Float64Array;
  offsets: Float64Array;
}

function tableOf({ candidates, labels }: Example, names: readonly string[]): Table {
  const own = candidates.map(({ excerpt }) => labels.get(excerpt));
  return {
    rows: candidates.map(({ features }) => new Float64Array(names.map((name) => features[name] ?? 0))),
    gains: new Float64Array(own.map((label) => (label ? GAIN[label] : 0))),
    offsets: new Float64Array(own.map((label) => (label === 'misleading' ? MISLEADING_MARGIN : 0))),
  };
}

const tables = new WeakMap<Example, { names: readonly string[]; table: Table }>();

/** Each example is in all fits but one. */
function knownTableOf(example: Example, names: readonly string[]): Table {
  const known = tables.get(example);
  const table = known?.names === names ? known.table : tableOf(example, names);
  tables.set(example, { names, table });
  return table;
}

const at = (numbers: Float64Array | undefined, index: number): number => numbers?.[index] ?? 0;

/** By Gauss and Jordan. The matrix is positive definite, so it needs no pivoting. */
function inverseOf(matrix: readonly Float64Array[]): Float64Array[] {
  const size = matrix.length;
  const rows = matrix.map((row, own) =>
    Float64Array.from({ length: 2 * size }, (_, column) =>
      column < size ? at(row, column) : Number(column - size === own),
    ),
  );
  rows.forEach((pivot, own) => {
    pivot.set(pivot.map((value) => value / at(pivot, own)));
    for (const row of rows)
      if (row !== pivot) row.set(row.map((value, column) => value - at(row, own) * at(pivot, column)));
  });
  return rows.map((row) => row.slice(size));
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let column = 0; column < a.length; column++) sum += at(a, column) * at(b, column);
  return sum;
}

function addScaled(sum: Float64Array, vector: Float64Array, factor: number): void {
  if (factor !== 0)
    for (let column = 0; column < sum.length; column++) sum[column] = at(sum, column) + factor * at(vector, column);
}

/** The gradient of the loss, and an upper bound of its curvature. */
function slopesAt(weights: Float64Array, all: readonly Table[]): { gradient: Float64Array; curvature: Float64Array[] } {
  const gradient = weights.map((weight) => weight * REGULARISATION);
  const curvature = [...weights].map((_, own) => weights.map((__, column) => (own === column ? REGULARISATION : 0)));
  const addSquare = (vector: Float64Array, factor: number): void =>
    curvature.forEach((row, own) => addScaled(row, vector, factor * at(vector, own)));
  for (const { rows, gains, offsets } of all) {
    const odds = new Float64Array(rows.map((row, own) => Math.exp(dot(row, weights) + at(offsets, own))));
    const [allOdds, goodOdds, allGains] = [sumOf(odds, Number), dot(odds, gains), sumOf(gains, Number)];
    const mean = new Float64Array(weights.length);
    rows.forEach((row, own) => {
      const chance = at(odds, own) / allOdds;
      addScaled(gradient, row, chance - (at(gains, own) * (at(odds, own) / goodOdds + 1 / allGains)) / 2);
      if (chance < NEGLIGIBLE) return;
      addScaled(mean, row, chance);
      addSquare(row, chance);
    });
    addSquare(mean, -1);
  }
  return { gradient, curvature };
}

/** What a card is worth with each pair of thresholds: a point if it tells why, and one off if it misleads. */
function worthsOf({ candidates, labels }: Example, weights: Model['weights']): number[] {
  const all = scored(candidates, { ...MODEL, weights });
  return THRESHOLDS.map((thresholds) => {
    const shown = quotable(all, { ...thresholds, weights }).map(({ excerpt }) => labels.get(excerpt));
    return shown.includes('misleading') ? -1 : Number(shown.some(Boolean));
  });
}

/** `costs` estimates how much the loss would grow without each feature. */
export function fit(
  examples: readonly Example[],
  names: readonly string[],
): { model: Model; costs: Map<string, number> } {
  const lists = examples.map((example) => knownTableOf(example, names)).filter(({ gains }) => gains.some(Boolean));
  let weights = new Float64Array(names.length);
  let inverse: Float64Array[] = [];
  for (let step = 0; step < STEPS; step++) {
    const { gradient, curvature } = slopesAt(weights, lists);
    inverse = inverseOf(curvature);
    const change = new Float64Array(inverse.map((row) => dot(row, gradient)));
    // The first steps of Newton's method overshoot.
    const pace = Math.min(1, 1 / Math.max(...change.map(Math.abs)));
    weights = weights.map((weight, column) => weight - pace * at(change, column));
  }
  const table = Object.fromEntries(names.map((name, column) => [name, Math.round(at(weights, column) * 100) / 100]));
  const worths = examples.map((example) => worthsOf(example, table));
  const thresholds = maxBy(THRESHOLDS, (each) => sumOf(worths, (own) => own[THRESHOLDS.indexOf(each)] ?? 0));
  const costs = new Map(
    names.map((name, column) => [name, at(weights, column) ** 2 / at(inverse[column], column) / 2]),
  );
  return { model: { ...MODEL, ...thresholds, weights: table }, costs };
}
