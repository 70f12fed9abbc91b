import type { CommitIndex } from '../index/commit-index';
import type { Index } from '../index/index';
import { isDamageError } from '../index/storage/damage';
import type { Ledger } from '../notes/ledger';
import type { Note } from '../notes/note';
import type { Parts } from '../parts';
import type { Likeness } from '../semantic/likeness';
import { isWithin } from '../text/dates';
import { commitCorpus, commitFilters, turnCorpus } from './corpora';
import { Closeness } from './fusion';
import { activityOf, bestOf, DEFAULT_LIMIT } from './merging';
import { hitOfNote, NoteSearch } from './note-search';
import { parseQuery, type Query } from './query';
import { rank } from './ranking';
import { admits, type Hit, type SearchRequest, type SearchResults } from './request';
import { EXTRA_CANDIDATES, Selection } from './selection';
import { searchSymbols } from './symbol-search';

const MAX_SYMBOLS_AMONG_OTHERS = 3;
/** A note with this score or more counts in the activity. */
const GOOD_NOTE = 0.4;

interface Sources {
  index: Index;
  ledger?: Ledger;
  commits?: { index: CommitIndex; filters: string[][] };
  likeness?: Likeness;
}

/** One ranking over a workspace's notes, conversations, symbols and commit messages. */
export class Searcher {
  private readonly notes = new NoteSearch();

  constructor(private readonly parts: Parts) {}

  async search(request: SearchRequest): Promise<SearchResults> {
    const { workspace, store, notebook, commits, semantic } = this.parts;
    const query = parseQuery(request);
    const hasMeaning = query.terms.length > 0 && query.filters.kind !== 'symbol';
    const [{ likeness, ...outcome }, ledger, filters] = await Promise.all([
      semantic.likenessTo(hasMeaning ? query.text : undefined, request),
      admits(query.filters, 'note') ? notebook.ledger() : undefined,
      admits(query.filters, 'commit') ? commitFilters(workspace, query.filters) : undefined,
    ]);
    if (!request.query.trim() && !request.browsing) return { results: [], ...outcome };
    const attempt = async (): Promise<Pick<SearchResults, 'results' | 'activity'>> => {
      await store.index();
      const own = filters && { index: await commits.index(), filters };
      return store.read((index) => this.find({ index, ledger, commits: own, likeness }, query, request));
    };
    const found = await attempt().catch(async (error: unknown) => {
      if (!isDamageError(error)) throw error;
      await commits.rebuild();
      return attempt();
    });
    return { ...found, ...outcome, caveat: outcome.caveat ?? likeness?.caveat() };
  }

  private find(
    { index, ledger, commits, likeness }: Sources,
    query: Query,
    { limit = DEFAULT_LIMIT, recency = true, browsing }: SearchRequest,
  ): Pick<SearchResults, 'results' | 'activity'> {
    const { filters } = query;
    // The turns say how rare a word is, and how it is spelt, even when they are not wanted themselves.
    const turns = turnCorpus(index, filters);
    const corpora = [turns, ...(commits ? [commitCorpus(commits.index, commits.filters)] : [])];
    const wanted = (at: number): boolean => corpora[at] !== turns || admits(filters, 'turn');
    const cosines = likeness && corpora.map(({ texts }) => likeness.ofPassages(texts.catalog()));
    const noteCosines = likeness && ledger && likeness.ofNotes(ledger);
    const closeness = cosines && new Closeness([...cosines, Float32Array.from(noteCosines?.values() ?? [])]);
    const { scores, terms } = rank(corpora, query, recency, cosines && closeness && { cosines, closeness });
    const shown = terms
      .map((each) => ({ ...each, term: each.correction ?? each.term }))
      .concat(terms.filter(({ correction }) => correction));

    const selections = corpora.flatMap((corpus, at) =>
      scores[at] && wanted(at) ? [new Selection(corpus, query, scores[at])] : [],
    );
    const meaningOf = closeness && ((note: Note): number => closeness.of(noteCosines?.get(note) ?? NaN));
    const notes = ledger ? this.notes.search(ledger, query, terms, meaningOf) : [];
    const symbols = admits(filters, 'symbol')
      ? searchSymbols(index.symbols, this.parts.files, query, terms, filters.kind ? limit : MAX_SYMBOLS_AMONG_OTHERS)
      : [];
    const candidates = [
      ...selections.flatMap((selection) => selection.best(limit, shown)),
      ...notes
        .filter(({ time }) => isWithin(filters, time))
        .map((match) => ({ score: match.score, finish: () => hitOfNote(match, query, shown) })),
    ];
    const hits = candidates
      .sort((a, b) => b.score - a.score)
      .slice(0, limit + EXTRA_CANDIDATES)
      .flatMap(({ finish }): Hit | [] => finish() ?? []);
    const results = bestOf([...symbols, ...hits], limit).map((hit) => ({
      ...hit,
      score: Number(hit.score.toPrecision(4)),
    }));
    if (!browsing) return { results };
    const noteTimes = notes.filter(({ score }) => score >= GOOD_NOTE).map(({ time }) => time);
    return { results, activity: activityOf([...noteTimes, ...selections.flatMap((selection) => selection.times())]) };
  }
}
