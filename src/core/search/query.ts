import { usageError } from '../errors';
import { endOfDay, parseDay } from '../text/dates';
import { plainText } from '../text/excerpt';
import { fold, isUnspaced, termsOf, wordsOf } from '../text/words';
import { HIT_KINDS, type Filters, type SearchRequest } from './request';
import { termsOfQuery, type QueryTerm } from './terms';

export interface Query {
  /** What is looked for, without filters, exclusions and quotation marks. */
  text: string;
  terms: QueryTerm[];
  /** Each must be there word for word. Folded, like `excluded`. */
  phrases: string[];
  excluded: string[];
  filters: Filters;
}

const MAX_QUERY = 10_000;

/** A word, or a quotation, perhaps after a dash or a filter's name. */
const PIECE =
  /(?<=^|\s)(-(?=[\p{L}_"“])|(?:kind|agent|file|tag|branch|since|until):(?!\/\/|:))?(?:["“]([^"“”]+)["”](?![\p{L}\p{N}])|(\S+))/gu;

function filterOf(name: string, value: string): Filters | undefined {
  if (name === 'kind')
    return HIT_KINDS.filter((kind) => `${kind}s`.startsWith(value.replace(/^conversation/, 'turn'))).map((kind) => ({
      kind,
    }))[0];
  if (name !== 'since' && name !== 'until') return { [name]: value };
  const day = parseDay(value);
  return day === undefined ? undefined : { [name]: name === 'until' ? endOfDay(day) : day };
}

/** Nothing is a syntax error: what is not a phrase, an exclusion or a filter is words. */
export function parseQuery({ query, typing = false, isPlain = false, ...request }: SearchRequest): Query {
  if (query.length > MAX_QUERY) throw usageError(`The query is longer than ${MAX_QUERY} characters.`);
  const [words, phrases, excluded]: [string[], string[], string[]] = [isPlain ? [query] : [], [], []];
  const filters: Filters = { ...request };
  for (const [whole, lead, quoted, bare = ''] of isPlain ? [] : query.matchAll(PIECE)) {
    const value = quoted ?? bare;
    const filter = lead?.endsWith(':') ? filterOf(lead.slice(0, -1), value) : undefined;
    if (filter) Object.assign(filters, filter);
    else if (lead === '-') excluded.push(value);
    else words.push(lead ? whole : value);
    if (!lead && quoted) phrases.push(quoted);
  }
  // Whoever types only `-rf` is looking for it.
  if (words.length === 0) words.push(...excluded.splice(0).map((each) => `-${each}`));
  const text = words.join(' ').trim();
  const terms = termsOfQuery(text, typing && query.endsWith(text.slice(-2)));
  // Punctuation is not indexed, so a query of nothing else has to be looked for in the text.
  if (terms.length === 0 && text) phrases.push(text);
  const folded = (texts: string[]): string[] => texts.map((each) => fold(plainText(each))).filter(Boolean);
  return { text, terms, phrases: folded(phrases), excluded: folded(excluded), filters };
}

function joinsWords(before = '', after = ''): boolean {
  return wordsOf(before + after)[0]?.length === 2 && !isUnspaced(before);
}

/** Both are folded. */
function holdsPhrase(text: string, phrase: string): boolean {
  for (let at = text.indexOf(phrase); at >= 0; at = text.indexOf(phrase, at + 1))
    if (!joinsWords(text[at - 1], phrase[0]) && !joinsWords(phrase.at(-1), text[at + phrase.length])) return true;
  return false;
}

/** The terms that a text must hold to hold a phrase. */
export const termsOfPhrase = (phrase: string): QueryTerm[] =>
  termsOfQuery(phrase, false).filter(({ isPart }) => !isPart);

/** A lone word is excluded in all its forms, by its term. */
export function excludedTermOf(excluded: string): string | undefined {
  return wordsOf(excluded)[0] === excluded && !isUnspaced(excluded) ? termsOfPhrase(excluded)[0]?.term : undefined;
}

/** Whether a text holds the query's phrases, and none of the excluded ones. */
export function obeysPhrases({ phrases, excluded }: Query, textOf: () => string): boolean {
  const unwanted = excluded.filter((each) => excludedTermOf(each) === undefined);
  if (phrases.length + unwanted.length === 0) return true;
  const text = fold(textOf());
  return phrases.every((each) => holdsPhrase(text, each)) && !unwanted.some((each) => holdsPhrase(text, each));
}

/** The same for the excluded words too, for a text that is not in an index. */
export function obeysQuery(query: Query, textOf: () => string): boolean {
  const held = query.excluded.length > 0 ? termsOf(textOf()) : [];
  return !query.excluded.some((each) => held.includes(excludedTermOf(each) ?? '')) && obeysPhrases(query, textOf);
}
