import MiniSearch from 'minisearch';
import { isUnconfirmed, type Account, type Ledger } from '../notes/ledger';
import { isClosed, wordingOf, type Note } from '../notes/note';
import { sumOf } from '../support/collections';
import { oneLine } from '../text/excerpt';
import { fold, termsOf } from '../text/words';
import { fused } from './fusion';
import type { WeighedTerm } from './keyword-ranking';
import { obeysQuery, type Query } from './query';
import { matchesFile, type Hit } from './request';
import { snippetOf } from './snippet';
import type { QueryTerm } from './terms';

/** A note that holds the whole query comes above every conversation. */
const NOTE_SCORE = 2;
/** What no longer holds can still be found, but below what does. */
const CLOSED_NOTE_SCORE = 0.5;
const MIN_FUZZY_LENGTH = 6;

export interface NoteMatch {
  account: Account;
  score: number;
  time: number;
}

const bodyOf = ({ note, attachment: { symbol = '', path = '' } }: Account): string =>
  [...wordingOf(note).slice(1), symbol, path].join(' ');

/** The notes in MiniSearch. When the ledger changes, only the notes that did are indexed again. */
export class NoteSearch {
  private readonly index = new MiniSearch<{ id: string; title: string; body: string }>({
    fields: ['title', 'body'],
    tokenize: termsOf,
    processTerm: (term) => term,
  });
  private indexed: Ledger['accounts'] = new Map();

  /** In no order, and whatever dates were asked for. `meaningOf` gives NaN for a note without a vector. */
  search(ledger: Ledger, query: Query, terms: readonly WeighedTerm[], meaningOf?: (note: Note) => number): NoteMatch[] {
    const { tag } = query.filters;
    const shares = this.sharesOf(ledger, terms);
    const isOpenEnded = terms.length === 0 || meaningOf !== undefined;
    const accounts = isOpenEnded
      ? [...ledger.accounts.values()]
      : [...shares.keys()].flatMap((id) => ledger.accounts.get(id) ?? []);
    return accounts.flatMap((account) => {
      const { note, attachment } = account;
      const byWords = terms.length === 0 ? 1 : (shares.get(note.id) ?? 0);
      // A note that holds every word stays on top, however the model takes it.
      const share = Math.max(byWords, fused(byWords, meaningOf?.(note) ?? NaN));
      const isWanted =
        share > 0 &&
        matchesFile(query.filters, attachment.path) &&
        (!tag || note.tags.some((each) => fold(each) === fold(tag))) &&
        obeysQuery(query, () => oneLine(`${note.title} ${bodyOf(account)}`));
      const score = (isClosed(account) ? CLOSED_NOTE_SCORE : NOTE_SCORE) * share ** 2;
      return isWanted ? [{ account, score, time: Date.parse(note.created) }] : [];
    });
  }

  /** By a note's id, how much of the query it holds, from 0 to 1. Rare words count for more. */
  private sharesOf(ledger: Ledger, terms: readonly WeighedTerm[]): Map<string, number> {
    if (terms.length === 0) return new Map();
    this.update(ledger.accounts);
    const termOf = (text: string): WeighedTerm | undefined => terms.find(({ term }) => term === text);
    const results = this.index.search(
      terms.flatMap(({ term, correction = [] }) => [term, correction].flat()).join(' '),
      {
        tokenize: (text) => text.split(' '),
        boost: { title: 2 },
        boostTerm: (text) => termOf(text)?.weight ?? 1,
        prefix: (text) => termOf(text)?.isPrefix ?? false,
        fuzzy: (text) => (termOf(text)?.word !== undefined && text.length >= MIN_FUZZY_LENGTH ? 1 : false),
      },
    );
    const worthOf = ({ weight, rarity }: WeighedTerm): number => weight * (1 + rarity);
    const whole = sumOf(terms, worthOf);
    return new Map(
      results.map(({ id, score, queryTerms }) => {
        const held = terms.filter(({ term, correction }) =>
          queryTerms.some((text) => text === term || text === correction),
        );
        return [String(id), (sumOf(held, worthOf) / whole) * (0.92 + (0.08 * score) / (results[0]?.score ?? 1))];
      }),
    );
  }

  private update(accounts: Ledger['accounts']): void {
    if (accounts === this.indexed) return;
    const isSame = (one: Account, other?: Account): boolean =>
      one.note === other?.note && one.attachment === other.attachment;
    const documentOf = (account: Account): { id: string; title: string; body: string } => ({
      id: account.note.id,
      title: account.note.title,
      body: bodyOf(account),
    });
    for (const [id, old] of this.indexed) if (!isSame(old, accounts.get(id))) this.index.remove(documentOf(old));
    for (const [id, account] of accounts)
      if (!isSame(account, this.indexed.get(id))) this.index.add(documentOf(account));
    this.indexed = accounts;
  }
}

export function hitOfNote({ account, score }: NoteMatch, query: Query, shown: readonly QueryTerm[]): Hit {
  const { note, state, attachment } = account;
  const { id, kind, title, file, created } = note;
  const snippet = snippetOf([...wordingOf(note).slice(1), title], shown, query.phrases[0] ?? query.text.toLowerCase());
  const place = { path: attachment.path, line: attachment.lines?.start };
  const standing = { noteKind: kind, state, unconfirmed: isUnconfirmed(account) };
  return { id, kind: 'note', title, ...snippet, score, ...standing, ...place, file, time: created };
}
