import { sumOf } from '../support/collections';
import { Bm25, rarity, type Scores } from './bm25';
import type { Corpus } from './corpus';
import type { Query } from './query';
import { correctionOf } from './spelling';
import type { QueryTerm } from './terms';

export interface WeighedTerm extends QueryTerm {
  rarity: number;
  /** What it is taken for, since nothing holds it as typed. */
  correction?: string;
}

export interface KeywordRanking {
  /** One for each corpus, on one scale. */
  scores: Scores[];
  terms: WeighedTerm[];
  /** About what a document scores that holds every term once. */
  ideal: number;
}

const CORRECTION_WEIGHT = 0.6;

/** Scores several corpora as one, so that a term is as rare in each. */
export function rankByKeywords(corpora: readonly Corpus[], { terms, phrases }: Query): KeywordRanking {
  const scorers = corpora.map(({ texts, isGrouped }) => ({ texts, bm25: Bm25.of(texts.catalog(), isGrouped) }));
  const total = sumOf(scorers, ({ bm25 }) => bm25.catalog.documents.count);
  const count = (term: string, isPrefix: boolean): number =>
    sumOf(scorers, ({ texts, bm25 }) => bm25.count(texts.postings.listOf(term, isPrefix)));

  const weighed = terms.map((typed): WeighedTerm => {
    let holders = count(typed.term, typed.isPrefix);
    const mayBeMisspelt = holders === 0 && !phrases.some((phrase) => phrase.includes(typed.word ?? ''));
    const correction = mayBeMisspelt
      ? correctionOf(
          corpora.map(({ texts }) => texts),
          typed,
        )
      : undefined;
    if (correction !== undefined) holders = count(correction, false);
    const own = rarity(Math.max(1, holders), Math.max(2, total));
    for (const { bm25 } of scorers) bm25.settle(typed.weight * (correction ? CORRECTION_WEIGHT : 1) * own);
    return { ...typed, rarity: own, correction };
  });

  const ideal = sumOf(weighed, (term) => term.weight * term.rarity);
  return { scores: scorers.map(({ bm25 }) => bm25.finish()), terms: weighed, ideal };
}
