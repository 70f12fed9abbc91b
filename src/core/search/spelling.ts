import SearchableMap from 'minisearch/SearchableMap';
import type { TextTable } from '../index/text/text-table';
import { maxBy, sumOf, unique } from '../support/collections';
import { termsOfWord } from '../text/words';
import type { QueryTerm } from './terms';

const MIN_LENGTH = 4;
const MIN_FOR_TWO_MISTAKES = 8;
const MAX_CANDIDATES = 8;

function lettersOf(term: string): number {
  let letters = 0;
  for (let at = 0; at < term.length; at++) letters |= 1 << term.charCodeAt(at);
  return letters;
}

/** At most two of its bits are set. */
function isSparse(bits: number): boolean {
  const rest = bits & (bits - 1);
  return (rest & (rest - 1)) === 0;
}

/** The word with each pair of neighbouring letters swapped. */
function slipsOf(word: string): string[] {
  const swapped = Array.from(
    word.slice(1),
    (letter, at) => word.slice(0, at) + letter + word.charAt(at) + word.slice(at + 2),
  );
  return swapped.flatMap((each) => termsOfWord(each).slice(0, 1));
}

/** For a word that no text holds, the indexed term that was most likely meant. */
export function correctionOf(tables: readonly TextTable[], { term, word }: QueryTerm): string | undefined {
  if (word === undefined || word.length < MIN_LENGTH || /\d/.test(word)) return undefined;
  const usesOf = (each: string): number => sumOf(tables, ({ postings }) => postings.listOf(each, false).length);
  const vocabulary = unique(tables.flatMap(({ postings }) => postings.termsStartingWith(term.charAt(0))));
  const letters = lettersOf(term);
  const near = new SearchableMap<true>();
  for (const each of vocabulary)
    if (
      Math.abs(each.length - term.length) <= 2 &&
      isSparse(lettersOf(each) & ~letters) &&
      isSparse(letters & ~lettersOf(each))
    )
      near.set(each, true);
  const attempts = [
    (): string[] => [...slipsOf(word).filter((each) => vocabulary.includes(each)), ...near.fuzzyGet(term, 1).keys()],
    // A mistake near the end of a word, or an unfinished ending, keeps the stemmer from finding its stem.
    (): string[] => vocabulary.filter((each) => each.length >= Math.max(6, word.length - 6) && word.startsWith(each)),
    (): string[] => slipsOf(word).slice(0, 1).filter(usesOf),
    (): string[] => (word.length >= MIN_FOR_TWO_MISTAKES ? [...near.fuzzyGet(term, 2).keys()] : []),
  ];
  for (const attempt of attempts) {
    const found = maxBy(attempt().slice(0, MAX_CANDIDATES), usesOf);
    if (found !== undefined) return found;
  }
  return undefined;
}
