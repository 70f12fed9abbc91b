import { countShared, maxBy, sumOf } from '../support/collections';
import type { Candidate, Features } from './features';
import fitted from './weights.json';

/** Orders the candidates by their weighted features, and picks those that a card shows. `npm run bench:cards -- fit` makes the model. */

export interface Ranked extends Candidate {
  score: number;
}

export interface Model {
  /** A passage that scores this much less than the first is too unlikely for a card. */
  margin: number;
  /** A card's second passage must have this much in common with the code, and its third twice as much. */
  relatedness: number;
  weights: Readonly<Record<string, number>>;
}

export const MODEL: Model = fitted;
export const MAX_QUOTATIONS = 3;
const MAX_RANKED = 36;
/** Most of these are dropped, as they overlap. */
const MAX_CONSIDERED = 200;
/** A passage with this share of its topics in a better one says nothing new. */
const REPEATS = 0.5;
/**
 * Passages of one source, or one kind of source, tend to be right or wrong together. And a card that states a need
 * should also tie it to this code, which a passage does by having words of the code's name that the others lack.
 */
const BONUS = { sameSource: -0.5, sameKind: -0.5, coversName: 2 };
/** A passage about the code's beginning may trail one about a later change by this much, and still come first. */
const FIRST_ALLOWANCE = 4;

function scoreOf(features: Features, { weights }: Model): number {
  let score = 0;
  for (const name in features) score += (features[name] ?? 0) * (weights[name] ?? 0);
  return score;
}

/** The best first. */
export const scored = (candidates: readonly Candidate[], model: Model = MODEL): Ranked[] =>
  candidates
    .map((candidate) => ({ candidate, score: scoreOf(candidate.features, model) }))
    .sort((a, b) => b.score - a.score)
    .slice(0, MAX_CONSIDERED)
    .map(({ candidate, score }) => ({ ...candidate, score }));

function repeats({ excerpt }: Candidate, { excerpt: better }: Candidate): boolean {
  const [own, its] = [excerpt.terms.topics, better.terms.topics];
  const overlaps =
    excerpt.paragraph === better.paragraph &&
    excerpt.sentences[0] < better.sentences[1] &&
    better.sentences[0] < excerpt.sentences[1];
  return overlaps || countShared(own, its) > Math.min(own.size, its.size + 4) * REPEATS;
}

const isLater = ({ source }: Candidate): boolean => source.changed !== undefined;

/** The share of the code's name that a passage has, and those chosen before it lack. */
const nameCoveredBy = ({ excerpt, nameTopics }: Candidate, chosen: readonly Candidate[] = []): number =>
  sumOf(nameTopics, ([topic, share]) =>
    excerpt.terms.topics.has(topic) && !chosen.some((each) => each.excerpt.terms.topics.has(topic)) ? share : 0,
  );

/** Whether a passage is close enough to the first, and to the code, to be a card's row number `row`, from 0. */
export function mayFollow(each: Ranked, first: Ranked, row = 1, { margin, relatedness }: Model = MODEL): boolean {
  const { likeFile = 0, likeCaller = 0, sharesPhrases = 0, explains = 0, statesWish = 0 } = each.features;
  const covered = nameCoveredBy(each);
  if (each.features.isHeading && !each.source.commit) return false;
  // Nothing but its words ties a document of the repository to the code, and most that name it only list it.
  if (each.source.kind === 'design' && !(each.namesCode && (explains || statesWish))) return false;
  return (
    each.score + covered * BONUS.coversName >= first.score - margin &&
    covered + likeFile + likeCaller + sharesPhrases >= relatedness * row
  );
}

/** The record itself ties the edit's own prompt, and the opening of the first commit, to the code, whatever their words. */
export function isTiedToCode(each: Ranked, first: Ranked, { margin }: Model = MODEL): boolean {
  const { source, excerpt, isRequest, features, score } = each;
  if (!source.commit) return isRequest && !features.turnsBack && score >= first.score - 2 * margin;
  const opensBody = features.opensCommitBody === 1 && excerpt.paragraph.passage.kind === 'paragraph';
  return !isLater(each) && (features.isCommitSubject === 1 || opensBody);
}

/**
 * The passages for a card. The first is about how the code began, and one about a later change comes last. A wrong why is
 * worse than none, so each further row must have more in common with the code.
 */
export function quotable(all: readonly Ranked[], model: Model = MODEL): Ranked[] {
  const [best] = all;
  const first = best && (all.find((each) => !isLater(each) && each.score >= best.score - FIRST_ALLOWANCE) ?? best);
  if (!first) return [];
  const mostLater = all.some((each) => each.source.conversation && !isLater(each)) ? 1 : 2;
  let chosen = [first];
  const worthOf = (each: Ranked): number =>
    each.score +
    nameCoveredBy(each, chosen) * BONUS.coversName +
    sumOf(
      chosen,
      ({ source }) =>
        Number(source === each.source) * BONUS.sameSource + Number(source.kind === each.source.kind) * BONUS.sameKind,
    );
  // A commit gets one row, as its other points are mostly about other code. That row has its subject too.
  const adds = (each: Ranked): boolean =>
    !each.excerpt.isCut &&
    !(isLater(each) && chosen.filter(isLater).length >= mostLater) &&
    chosen.every((other) =>
      other.source === each.source && each.source.commit
        ? other !== each && other.features.isCommitSubject
        : other !== each && !repeats(each, other),
    );
  while (chosen.length < MAX_QUOTATIONS) {
    const next =
      maxBy(
        all.filter((each) => mayFollow(each, first, chosen.length, model) && adds(each)),
        worthOf,
      ) ?? all.find((each) => isTiedToCode(each, first, model) && adds(each));
    if (!next) break;
    const subject = chosen.find(({ source }) => source.commit && source === next.source);
    chosen = subject ? chosen.map((each) => (each === subject ? next : each)) : [...chosen, next];
  }
  return chosen.sort((a, b) => Number(isLater(a)) - Number(isLater(b)));
}

/** The card's passages, and then the others by their scores, without those that repeat an earlier one. */
export function rank(candidates: readonly Candidate[], model: Model = MODEL): { ranked: Ranked[]; shown: Ranked[] } {
  const all = scored(candidates, model);
  const shown = quotable(all, model);
  const ranked = [...shown];
  for (const each of all)
    if (ranked.length < MAX_RANKED && !ranked.some((earlier) => earlier === each || repeats(each, earlier)))
      ranked.push(each);
  return { ranked, shown };
}
