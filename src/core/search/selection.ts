import { maxBy } from '../support/collections';
import { descending } from '../support/descending';
import { fold } from '../text/words';
import type { Scores } from './bm25';
import type { Corpus } from './corpus';
import { excludedTermOf, obeysPhrases, termsOfPhrase, type Query } from './query';
import type { Hit } from './request';
import { shareInOrder, snippetOf } from './snippet';
import type { QueryTerm } from './terms';

/** What a session's first hits count for. Its others come after everything else, so that it cannot fill the page. */
const REPEAT_FACTORS = [1, 0.85, 0.7];
const OVERFLOW_FACTOR = 0.001;
/** For a passage in which the query's words follow one another as they do in the query. */
const WORD_ORDER_BONUS = 0.25;
/** How far below the limit a hit can still rise from by that bonus. */
export const EXTRA_CANDIDATES = 5;
/** Nearly everything shares some word with a question. From this score up, it counts as a match. */
const GOOD_SCORE = 0.35;

/** A corpus's hits for a query, once its documents have their scores. */
export class Selection {
  /** Those that pass all but the wording of phrases. */
  private readonly candidates: Int32Array;
  /** The good matches whatever dates were asked for, and how many each shelf has within those. */
  private readonly good: Int32Array;
  private readonly matches: Int32Array;

  constructor(
    private readonly corpus: Corpus,
    private readonly query: Query,
    private readonly scores: Scores,
  ) {
    const { texts, admits } = corpus;
    const { documents, shelves } = texts.catalog();
    const required = query.phrases.flatMap(termsOfPhrase).map(({ term, isPrefix }) => texts.holdersOf(term, isPrefix));
    const banned = query.excluded.flatMap((each) => excludedTermOf(each) ?? []).map((term) => texts.holdersOf(term));
    const tests = [
      ...(admits ? [admits] : []),
      ...required.map((holders) => (document: number) => holders.has(document)),
      ...banned.map((holders) => (document: number) => !holders.has(document)),
    ];
    const passes = (document: number): boolean => tests.every((test) => test(document));
    const { since = -Infinity, until = Infinity } = query.filters;
    this.matches = new Int32Array(shelves.count);
    const [candidates, good] = [new Int32Array(documents.count), new Int32Array(documents.count)];
    let candidateCount = 0;
    let goodCount = 0;
    for (let document = 0; document < documents.count; document++) {
      const score = scores.documents[document] ?? 0;
      if (score === 0 || (tests.length > 0 && !passes(document))) continue;
      const time = documents.time[document] ?? 0;
      if (score >= GOOD_SCORE) good[goodCount++] = document;
      if (time < since || time > until) continue;
      candidates[candidateCount++] = document;
      const shelf = documents.shelf[document] ?? 0;
      if (score >= GOOD_SCORE) this.matches[shelf] = (this.matches[shelf] ?? 0) + 1;
    }
    [this.candidates, this.good] = [candidates.subarray(0, candidateCount), good.subarray(0, goodCount)];
  }

  times(): number[] {
    const { time } = this.corpus.texts.catalog().documents;
    return Array.from(this.good, (document) => time[document] ?? 0);
  }

  /** The best, and perhaps some more. Each is finished only when it is called, as its snippet takes time. */
  best(limit: number, shown: readonly QueryTerm[]): { score: number; finish: () => Hit | undefined }[] {
    const { corpus, query } = this;
    const { shelf } = corpus.texts.catalog().documents;
    const isCounted = corpus.isGrouped && query.phrases.length === 0;
    return this.top(limit + (query.terms.length > 1 ? EXTRA_CANDIDATES : 0)).map(({ document, score }) => ({
      score,
      finish: () => {
        const facts = corpus.describe(document);
        const text = this.bestPassageOf(document);
        // A commit's first passage begins with its subject, which is shown anyway.
        const rest = facts?.kind === 'commit' && text.startsWith(facts.title) && text.slice(facts.title.length).trim();
        const snippet = snippetOf([rest || text], shown, query.phrases[0] ?? query.text.toLowerCase());
        const matchesInSession = isCounted ? this.matches[shelf[document] ?? 0] : undefined;
        return (
          facts && {
            ...facts,
            ...snippet,
            score: score * (1 + WORD_ORDER_BONUS * shareInOrder(text, query.terms)),
            matchesInSession,
          }
        );
      },
    }));
  }

  private top(limit: number): { document: number; score: number }[] {
    const { texts, isGrouped } = this.corpus;
    const catalog = texts.catalog();
    const textOf = (document: number): string =>
      catalog
        .passagesOf(document)
        .map((passage) => texts.textOf(passage))
        .join(' ');
    const seen = new Map<number | undefined, number>();
    let top: { document: number; score: number }[] = [];
    for (const document of descending(this.candidates, this.scores.documents)) {
      const [own = 0, bar = 0] = [this.scores.documents[document], top[limit - 1]?.score];
      if (own <= bar) break;
      const shelf = catalog.documents.shelf[document];
      const repeats = isGrouped ? (seen.get(shelf) ?? 0) : 0;
      const score = own * (REPEAT_FACTORS[repeats] ?? OVERFLOW_FACTOR);
      if (score <= bar || !obeysPhrases(this.query, () => textOf(document))) continue;
      seen.set(shelf, repeats + 1);
      top = top.toSpliced(top.findLastIndex((each) => each.score >= score) + 1, 0, { document, score }).slice(0, limit);
    }
    return top;
  }

  private bestPassageOf(document: number): string {
    const { texts } = this.corpus;
    const [phrase] = this.query.phrases;
    const holdsPhrase = (passage: number): boolean =>
      phrase !== undefined && fold(texts.textOf(passage)).includes(phrase);
    const worthOf = (passage: number): number =>
      (this.scores.passages[passage] ?? 0) + (holdsPhrase(passage) ? 100 : 0);
    return texts.textOf(maxBy(texts.catalog().passagesOf(document), worthOf) ?? 0);
  }
}
