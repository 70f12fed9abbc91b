import type { Candidate } from '../../../src/core/evidence/features';
import { quotable, rank, type Model } from '../../../src/core/evidence/ranking';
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
const STEPS = 12;
/** A candidate with less chance than this is left out of the curvature, which only sets the steps' size. */
const NEGLIGIBLE = 0.0005;
const MARGINS = [1, 1.5, 2, 2.5, 3, 3.5];

interface Row {
  columns: number[];
  values: number[];
  gain: number;
  offset: number;
}

function rowsOf({ candidates, labels }: Example, names: readonly string[]): Row[] {
  return candidates.map(({ features, excerpt }) => {
    const columns = names.flatMap((name, column) => (features[name] ? column : []));
    const label = labels.get(excerpt);
    const values = columns.map((column) => features[names[column] ?? ''] ?? 0);
    return { columns, values, gain: label ? GAIN[label] : 0, offset: label === 'misleading' ? MISLEADING_MARGIN : 0 };
  });
}

const at = (numbers: ArrayLike<number> | undefined, index: number): number => numbers?.[index] ?? 0;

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

/** The gradient of the loss, and an upper bound of its curvature. */
function slopesAt(
  weights: Float64Array,
  lists: readonly Row[][],
): { gradient: Float64Array; curvature: Float64Array[] } {
  const gradient = weights.map((weight) => weight * REGULARISATION);
  const curvature = [...weights].map((_, own) => weights.map((__, column) => (own === column ? REGULARISATION : 0)));
  const addSquare = (columns: readonly number[], values: ArrayLike<number>, factor: number): void =>
    columns.forEach((first, a) => {
      const row = curvature[first] ?? gradient;
      for (let b = 0; b < columns.length; b++)
        row[at(columns, b)] = at(row, at(columns, b)) + factor * at(values, a) * at(values, b);
    });
  for (const rows of lists) {
    const odds = rows.map(({ columns, values, offset }) =>
      Math.exp(columns.reduce((sum, column, n) => sum + at(weights, column) * at(values, n), offset)),
    );
    const [all, good, gains] = [
      sumOf(odds, Number),
      rows.reduce((sum, { gain }, n) => sum + gain * at(odds, n), 0),
      sumOf(rows, ({ gain }) => gain),
    ];
    const mean = new Float64Array(weights.length);
    rows.forEach(({ columns, values, gain }, n) => {
      const chance = at(odds, n) / all;
      const error = chance - ((gain * at(odds, n)) / good + gain / gains) / 2;
      columns.forEach((column, place) => {
        gradient[column] = at(gradient, column) + error * at(values, place);
        if (chance > NEGLIGIBLE) mean[column] = at(mean, column) + chance * at(values, place);
      });
      if (chance > NEGLIGIBLE) addSquare(columns, values, chance);
    });
    addSquare([...mean.keys()], mean, -1);
  }
  return { gradient, curvature };
}

/** What a card is worth: a point for telling why, another for the need itself, and one off if it misleads. */
function worthOf({ candidates, labels }: Example, model: Model): number[] {
  const ranked = rank(candidates, model);
  return MARGINS.map((margin) => {
    const shown = quotable(ranked, { ...model, margin }).map(({ excerpt }) => labels.get(excerpt));
    return shown.includes('misleading') ? -1 : Number(shown.some(Boolean)) + Number(shown.includes('need'));
  });
}

/** `costs` estimates how much the loss would grow without each feature. */
export function fit(
  examples: readonly Example[],
  names: readonly string[],
): { model: Model; costs: Map<string, number> } {
  const lists = examples.map((example) => rowsOf(example, names)).filter((rows) => rows.some(({ gain }) => gain > 0));
  let weights = new Float64Array(names.length);
  let inverse: Float64Array[] = [];
  for (let step = 0; step < STEPS; step++) {
    const { gradient, curvature } = slopesAt(weights, lists);
    inverse = inverseOf(curvature);
    const change = inverse.map((row) => row.reduce((sum, value, column) => sum + value * at(gradient, column), 0));
    // The first steps of Newton's method overshoot.
    const pace = Math.min(1, 1 / Math.max(...change.map(Math.abs)));
    weights = weights.map((weight, column) => weight - pace * at(change, column));
  }
  const table = Object.fromEntries(names.map((name, column) => [name, Math.round(at(weights, column) * 100) / 100]));
  const worths = examples.map((example) => worthOf(example, { weights: table, margin: 0 }));
  const margin = maxBy(MARGINS, (each) => sumOf(worths, (own) => at(own, MARGINS.indexOf(each)))) ?? 0;
  const costs = new Map(
    names.map((name, column) => [name, at(weights, column) ** 2 / at(inverse[column], column) / 2]),
  );
  return { model: { margin, weights: table }, costs };
}
