import { Role, type Catalog } from '../index/text/catalog';
import type { Scores } from './bm25';

/** The share of a fused score that comes from meaning. */
const MEANING = 0.45;
const SESSION_SHARE = 0.5;
/** Below this cosine, two texts have nothing to do with each other. */
const UNRELATED = 0.15;

/** Turns cosines into scores from 0, for an ordinary text, to 1 for the closest. Models differ widely in both. */
export class Closeness {
  private readonly floor: number;
  private readonly range: number;

  /** NaN stands for a text that has no vector. */
  constructor(all: readonly Float32Array[]) {
    let sum = 0;
    let count = 0;
    let best = 0;
    for (const cosines of all)
      for (let at = 0; at < cosines.length; at++) {
        const cosine = cosines[at] ?? NaN;
        if (Number.isNaN(cosine)) continue;
        sum += cosine;
        count++;
        if (cosine > best) best = cosine;
      }
    this.floor = Math.max(UNRELATED, count > 1 ? sum / count : 0);
    // The closest of unrelated texts is not close.
    this.range = Math.max(best - this.floor, UNRELATED);
  }

  of(cosine: number): number {
    return Math.max(0, (cosine - this.floor) / this.range);
  }
}

/** A text without a vector keeps its keyword score. */
export const fused = (keywords: number, meaning: number): number =>
  Number.isNaN(meaning) ? keywords : (1 - MEANING) * keywords + MEANING * meaning;

/** Mixes meaning into keyword scores that reach 1 at most, in place. */
export function fuse(
  scores: Scores,
  catalog: Catalog,
  cosines: Float32Array,
  closeness: Closeness,
  hasContext: boolean,
): void {
  const { shelf, count } = catalog.documents;
  const meanings = new Float32Array(count).fill(NaN);
  // Cubed, so that a session's few close passages count, and its many distant ones hardly do.
  const cubes = new Float32Array(catalog.shelves.count);
  const { role, document: documentOf } = catalog.passages;
  const { done } = Role;
  for (let at = 0; at < cosines.length; at++) {
    const meaning = closeness.of(cosines[at] ?? NaN);
    scores.passages[at] = fused(scores.passages[at] ?? 0, role[at] === done ? 0 : meaning);
    const document = documentOf[at] ?? 0;
    if (Number.isNaN(meaning)) continue;
    if (!((meanings[document] ?? NaN) >= meaning)) meanings[document] = meaning;
    const own = shelf[document] ?? 0;
    if (meaning > 0) cubes[own] = (cubes[own] ?? 0) + meaning * meaning * meaning;
  }
  const most = cubes.reduce((highest, each) => Math.max(highest, each), 1);
  const contexts = cubes.map((each) => Math.cbrt(each / most));
  meanings.forEach((meaning, document) => {
    const own = shelf[document] ?? 0;
    // The context finds nothing by itself.
    const context = hasContext && meaning + (scores.documents[document] ?? 0) > 0 ? (contexts[own] ?? 0) : meaning;
    scores.documents[document] = fused(scores.documents[document] ?? 0, meaning + SESSION_SHARE * (context - meaning));
  });
}
