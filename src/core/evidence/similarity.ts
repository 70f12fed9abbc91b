import { tellingTopicsOf } from '../quoting/focus';
import { countShared, sumOf, tally } from '../support/collections';
import { isStopWord, partsOf, termsOfWord, wordsOf } from '../text/words';

/** Compares texts by their words. Every conversation shares words with all of a project's code, so each counts by its rarity. */

/** How rare a topic is in the workspace's conversations, from 0 to 1. */
export type Rarity = (topic: string) => number;

/** A text's words as they are compared. */
export interface Terms {
  text: string;
  topics: Set<string>;
  /** In their order, for finding phrases. */
  stems: string[];
}

const MAX_TEXT = 2000;
/** A text with fewer topics than this is not more similar for being short. */
const USUAL_TOPICS = 9;
/** Keeps the few candidates of a short conversation from making every word look common. */
const ASSUMED_CANDIDATES = 20;

const knownWords = new Map<string, { topics: string[]; stems: string[] }>();
const MAX_KNOWN_WORDS = 50_000;

export function termsOfText(text: string): Terms {
  const terms: Terms = { text, topics: new Set(), stems: [] };
  for (const word of wordsOf(text.slice(0, MAX_TEXT))) {
    let known = knownWords.get(word);
    if (!known) {
      const stems = partsOf(word).flatMap((part) => (isStopWord(part) ? [] : termsOfWord(part).slice(0, 1)));
      if (knownWords.size >= MAX_KNOWN_WORDS) knownWords.clear();
      knownWords.set(word, (known = { topics: [...tellingTopicsOf(word)], stems }));
    }
    for (const topic of known.topics) terms.topics.add(topic);
    for (const stem of known.stems) terms.stems.push(stem);
  }
  return terms;
}

/** How many pairs of words in a row of `wanted` stand in a text too. */
export function sharedPhrasesOf({ stems }: Terms, wanted: Terms): number {
  const shared = new Set<string>();
  for (let at = 1; at < stems.length; at++) {
    const [first = '', second] = [stems[at - 1], stems[at]];
    for (let own = wanted.stems.indexOf(first); own >= 0; own = wanted.stems.indexOf(first, own + 1))
      if (wanted.stems[own + 1] === second) shared.add(`${first} ${second ?? ''}`);
  }
  return shared.size;
}

/** The cosine of two texts, with all topics alike. */
export const overlapOf = (a: Terms, b: Terms): number =>
  countShared(a.topics, b.topics) /
  Math.sqrt(Math.max(USUAL_TOPICS, a.topics.size) * Math.max(USUAL_TOPICS, b.topics.size));

export class Similarity {
  private readonly weights = new Map<string, number>();
  private readonly norms = new Map<Terms, number>();
  private readonly spread = new Map<string, number>();
  private readonly total: number;

  constructor(
    candidates: readonly Terms[],
    private readonly rarityOf: Rarity,
  ) {
    for (const { topics } of candidates) for (const topic of topics) tally(this.spread, topic);
    this.total = candidates.length + ASSUMED_CANDIDATES;
  }

  /** From 0 to about 1. Only the topics of `wanted` are looked up in the index, as the candidates' own are too many. */
  of(text: Terms, wanted: Terms): number {
    const [few, many] = text.topics.size < wanted.topics.size ? [text, wanted] : [wanted, text];
    let shared = 0;
    for (const topic of few.topics) if (many.topics.has(topic)) shared += this.weightOf(topic) ** 2;
    if (shared === 0) return 0;
    const norm = this.norms.get(wanted) ?? Math.sqrt(sumOf(wanted.topics, (topic) => this.weightOf(topic) ** 2));
    this.norms.set(wanted, norm);
    return Math.sqrt(shared / norm / Math.sqrt(Math.max(USUAL_TOPICS, text.topics.size)));
  }

  weightOf(topic: string): number {
    let weight = this.weights.get(topic);
    if (weight === undefined) {
      const amongCandidates = Math.log(this.total / (1 + (this.spread.get(topic) ?? 0))) / Math.log(this.total);
      this.weights.set(topic, (weight = (amongCandidates + this.rarityOf(topic)) / 2));
    }
    return weight;
  }
}
