import { stemmer } from 'stemmer';

/** Scripts that are written without spaces, or with endings joined on. */
const UNSPACED = '\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Hangul}\\p{sc=Thai}ー';
const WORD = new RegExp(`[${UNSPACED}]+|(?:(?![${UNSPACED}])[\\p{L}\\p{N}\\p{M}_]){1,100}`, 'gu');
const STARTS_UNSPACED = new RegExp(`^[${UNSPACED}]`, 'u');
const PART_BOUNDARY = /_+|(?<=[\p{Ll}\p{N}])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/u;

/** Most texts have nothing beyond ASCII but dashes, quotes, arrows and boxes, and are cut far faster without Unicode's tables. */
const BEYOND_ASCII = /[^\0-\x7f\u2010-\u205f\u2190-\u245f\u2500-\u2775]/;
const ASCII_WORD = /\w{1,100}/g;
export const hasOnlyAsciiWords = (text: string): boolean => !BEYOND_ASCII.test(text);
const patternFor = (text: string): RegExp => (hasOnlyAsciiWords(text) ? ASCII_WORD : WORD);

const STOP_WORDS = new Set(
  `a about after all also am an and any are as at be been before being but by can could did do does for from had has
  have he her here him his how i if in into is it its just me my no not now of on only or our s she should so some such
  t than that the their them then there these they this those to too us was we were what when where which while who
  whom why will with would you your`.split(/\s+/),
);

export const isUnspaced = (word: string): boolean => word.charCodeAt(0) > 0x7f && STARTS_UNSPACED.test(word);
export const isStopWord = (word: string): boolean => STOP_WORDS.has(word.toLowerCase());

export const wordsOf = (text: string): string[] => text.match(patternFor(text)) ?? [];

/** The words that a pattern finds something in, with their places. */
export function locateWords(text: string, sieve: RegExp): { word: string; start: number }[] {
  const found: { word: string; start: number }[] = [];
  let end = 0;
  for (const word of wordsOf(text)) {
    const start = text.indexOf(word, end);
    end = start + word.length;
    if (sieve.test(word)) found.push({ word, start });
  }
  return found;
}

/** Lower case without accents. */
export function fold(word: string): string {
  if (!/[^\0-\x7f]/.test(word)) return word.toLowerCase();
  return word
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize('NFC')
    .toLowerCase();
}

/** `retryWithBackoff` and `retry_with_backoff` both give retry, with, backoff. */
export const partsOf = (word: string): string[] => word.split(PART_BOUNDARY).filter(Boolean);

/** Each character with the next, and the last alone, so that any stretch of the run can be found. */
function pairsOf(run: string): string[] {
  return Array.from(run).map((character, at, all) => character + (all[at + 1] ?? ''));
}

/** Numbers and hashes, of which transcripts are full, end in nothing that the stemmer would take off. */
const stemOf = (word: string): string => (/\d$/.test(word) ? word : stemmer(word));

const knownTerms = new Map<string, readonly string[]>();
const MAX_KNOWN_TERMS = 200_000;

/** The forms under which a word is indexed: its stem first, then the stems of an identifier's parts. */
export function termsOfWord(word: string): readonly string[] {
  let terms = knownTerms.get(word);
  if (!terms) {
    if (isUnspaced(word)) return pairsOf(word.normalize('NFKC'));
    const parts = /^[A-Z]?[a-z\d]+$/.test(word) ? [word] : partsOf(word);
    terms = (parts.length > 1 ? [parts.join(''), ...parts] : parts).map((part) => stemOf(fold(part)));
    if (knownTerms.size >= MAX_KNOWN_TERMS) knownTerms.clear();
    knownTerms.set(word, terms);
  }
  return terms;
}

export function termsOf(text: string): string[] {
  const terms: string[] = [];
  for (const word of wordsOf(text)) for (const term of termsOfWord(word)) terms.push(term);
  return terms;
}

/** The terms that tell what a text is about. */
export function topicsOf(text: string): Set<string> {
  const terms = wordsOf(text).flatMap((word) => (isStopWord(word) ? [] : termsOfWord(word)));
  return new Set(terms.filter((term) => (isUnspaced(term) ? term.length > 1 : term.length > 2 && !isStopWord(term))));
}

/** Two characters of a script without spaces make about one word. */
export function lengthInWords(text: string): number {
  return wordsOf(text).reduce((sum, word) => sum + (isUnspaced(word) ? Math.ceil(word.length / 2) : 1), 0);
}
