import { fold, isStopWord, isUnspaced, termsOfWord, wordsOf } from '../text/words';

export interface QueryTerm {
  term: string;
  weight: number;
  isPrefix: boolean;
  /** As typed, for a word that may be misspelled. */
  word?: string;
  /** A part of an identifier, whose whole is the term before it. */
  isPart?: true;
}

const MAX_TERMS = 40;
/** An identifier's parts count for less than the identifier. */
const PART_WEIGHT = 0.4;

/** The terms of some words. Whatever lies between them is dropped. */
export function termsOfQuery(query: string, typing: boolean): QueryTerm[] {
  const all = wordsOf(query);
  const isUnfinished = (word: string): boolean => typing && word.length > 1 && query.endsWith(word);
  const telling = all.filter((word) => !isStopWord(word));
  const terms = (telling.length > 0 ? telling : all).flatMap((word): QueryTerm[] => {
    const [whole, ...parts] = termsOfWord(word);
    if (whole === undefined) return [];
    if (isUnspaced(word)) {
      const pairs = [whole, ...parts.slice(0, -1)];
      return pairs.map((term) => ({ term, weight: 1, isPrefix: parts.length === 0 }));
    }
    return [
      { term: whole, weight: 1, isPrefix: isUnfinished(word), word: parts.length === 0 ? fold(word) : undefined },
      ...parts
        .filter((part) => !isStopWord(part))
        .map((term) => ({ term, weight: PART_WEIGHT, isPrefix: false, isPart: true as const })),
    ];
  });
  return terms.filter(({ term }, at) => terms.findIndex((other) => other.term === term) === at).slice(0, MAX_TERMS);
}

export const matchesTerm = ({ term, isPrefix }: QueryTerm, indexed: string): boolean =>
  isPrefix ? indexed.startsWith(term) : indexed === term;
