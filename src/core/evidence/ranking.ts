import { countShared } from '../support/collections';
import type { Candidate, Features } from './features';
import fitted from './weights.json';

/** Orders the candidates by their weighted features, and picks those that a card shows. `npm run bench:cards -- fit` writes the weights. */

export interface Ranked extends Candidate {
  score: number;
}

export interface Model {
  weights: Readonly<Record<string, number>>;
  /** A passage that scores this much less than the best is too unlikely for a card. */
  margin: number;
}

export const MODEL: Model = fitted;
export const MAX_QUOTATIONS = 3;
const MAX_RANKED = 36;
/** Most of these are dropped, as they overlap. */
const MAX_CONSIDERED = 200;
/** A passage with this share of its topics in a better one says nothing new. */
const REPEATS = 0.5;
/** Passages of one source, or one kind of source, tend to be right or wrong together, so a card spreads its rows. */
const PENALTY = { sameSource: 0.5, sameKind: 0.5 };

export function scoreOf(features: Features, { weights }: Model = MODEL): number {
  let score = 0;
  for (const name in features) score += (features[name] ?? 0) * (weights[name] ?? 0);
  return score;
}

function repeats({ source, excerpt }: Candidate, better: Candidate): boolean {
  const { topics, position, sentences } = better.excerpt;
  const overlaps =
    source === better.source &&
    excerpt.position === position &&
    excerpt.sentences[0] < sentences[1] &&
    sentences[0] < excerpt.sentences[1];
  return overlaps || countShared(excerpt.topics, topics) > Math.min(excerpt.topics.size, topics.size + 4) * REPEATS;
}

/** The best first, without those that repeat a better one. */
export function rank(candidates: readonly Candidate[], model: Model = MODEL): Ranked[] {
  let waiting = candidates
    .map((candidate) => ({ candidate, score: scoreOf(candidate.features, model), penalty: 0 }))
    .sort((a, b) => b.score - a.score)
    .slice(0, MAX_CONSIDERED);
  const ranked: Ranked[] = [];
  for (let best; ranked.length < MAX_RANKED && (best = waiting.shift());) {
    const taken = best.candidate;
    ranked.push({ ...taken, score: best.score });
    waiting = waiting.filter(({ candidate }) => !repeats(candidate, taken));
    if (ranked.length >= MAX_QUOTATIONS) continue;
    for (const each of waiting) {
      const { source } = each.candidate;
      if (source === taken.source) each.penalty += PENALTY.sameSource;
      if (source.kind === taken.source.kind) each.penalty += PENALTY.sameKind;
    }
    waiting.sort((a, b) => b.score - b.penalty - (a.score - a.penalty));
  }
  return ranked;
}

/** Those that are not far behind the best. A wrong why is worse than none. */
export const likelyAmong = (ranked: readonly Ranked[], { margin }: Model = MODEL): Ranked[] =>
  ranked.filter(({ score }) => score >= (ranked[0]?.score ?? 0) - margin);

/** Those for a card. A sentence that had to be cut is quoted only if it is the best. */
export const quotable = (ranked: readonly Ranked[], model: Model = MODEL): Ranked[] =>
  likelyAmong(ranked, model)
    .filter(({ excerpt }, at) => at === 0 || !excerpt.isCut)
    .slice(0, MAX_QUOTATIONS);
