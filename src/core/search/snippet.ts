import { maxBy, sumOf } from '../support/collections';
import { clip, plainText } from '../text/excerpt';
import { isStopWord, isUnspaced, locateWords, termsOfWord, wordsOf } from '../text/words';
import type { Hit, Span } from './request';
import { matchesTerm, type QueryTerm } from './terms';

const LENGTH = 220;
const LEAD_IN = 50;
const MAX_SCANNED = 30_000;
const MAX_STARTS = 60;

interface Match {
  span: Span;
  term: QueryTerm;
}

const withoutFences = (text: string): string => text.replace(/```[a-z]{0,12}(?=\s|$)/g, '');

function matchesIn(text: string, terms: readonly QueryTerm[]): Match[] {
  const matches: Match[] = [];
  // A stem keeps the beginning of its word, so most words can be passed over without being stemmed.
  const leads = terms.map(({ term }) => term.slice(0, Math.max(1, Math.min(4, term.length - 2))).replace(/\W/g, '.'));
  const mayMatch = new RegExp(`${leads.join('|')}|\\W|_`, 'i');
  for (const { word, start } of locateWords(text, mayMatch)) {
    const forms = isUnspaced(word) ? undefined : termsOfWord(word);
    for (const term of terms) {
      const at = forms ? -1 : word.indexOf(term.term);
      if (at >= 0) matches.push({ span: [start + at, start + at + term.term.length], term });
      else if (forms?.some((indexed) => matchesTerm(term, indexed)))
        matches.push({ span: [start, start + word.length], term });
    }
  }
  return matches.sort((a, b) => a.span[0] - b.span[0]);
}

/** The share of the query's neighbouring words that are neighbours in a text too, stop words aside. */
export function shareInOrder(text: string, terms: readonly QueryTerm[]): number {
  const wanted = terms.filter(({ isPart }) => !isPart);
  const found = new Set<QueryTerm>();
  (wanted.length > 1 ? matchesIn(text, wanted) : []).forEach(({ term, span }, at, all) => {
    const before = all[at - 1];
    const follows = before !== undefined && before.term === wanted[wanted.indexOf(term) - 1];
    if (follows && wordsOf(text.slice(before.span[1], span[0])).every(isStopWord)) found.add(term);
  });
  return found.size / Math.max(1, wanted.length - 1);
}

function merged(spans: readonly Span[]): Span[] {
  const result: Span[] = [];
  for (const [start, end] of spans) {
    const last = result.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else result.push([start, end]);
  }
  return result;
}

/** The stretch of these texts that holds most of the query. Earlier texts win ties. */
export function snippetOf(
  texts: readonly string[],
  terms: readonly QueryTerm[],
  literal: string,
): Pick<Hit, 'snippet' | 'highlights'> {
  const windows = texts.flatMap((source) => {
    const text = plainText(withoutFences(source.slice(0, MAX_SCANNED)));
    const exact = literal ? text.toLowerCase().indexOf(literal) : -1;
    const matches = matchesIn(text, terms);
    const scored = matches.slice(0, MAX_STARTS).map(({ span: [start] }, at) => {
      const inside = matches.slice(at, at + MAX_STARTS).filter(({ span }) => span[1] <= start + LENGTH - LEAD_IN);
      return { text, start, score: sumOf(new Set(inside.map(({ term }) => term)), ({ weight }) => weight) };
    });
    return exact >= 0 && terms.length !== 1 ? [{ text, start: exact, score: terms.length + 1 }] : scored;
  });
  const { text, start } = maxBy(windows, ({ score }) => score) ?? {
    text: plainText(withoutFences(texts.find(Boolean)?.slice(0, 1000) ?? '')),
    start: 0,
  };
  const space = text.indexOf(' ', start - LEAD_IN);
  const from = start <= LEAD_IN || text.length <= LENGTH ? 0 : space >= 0 && space < start ? space + 1 : start;
  const snippet = (from > 0 ? '…' : '') + clip(text.slice(from), LENGTH);
  const at = terms.length === 0 && literal ? snippet.toLowerCase().indexOf(literal) : -1;
  const spans: Span[] = at >= 0 ? [[at, at + literal.length]] : matchesIn(snippet, terms).map(({ span }) => span);
  return { snippet, highlights: merged(spans) };
}
