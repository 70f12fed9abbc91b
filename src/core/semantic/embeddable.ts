import { Role, type Catalog } from '../index/text/catalog';
import type { TextTable } from '../index/text/text-table';
import type { Ledger } from '../notes/ledger';
import { wordingOf, type Note } from '../notes/note';
import { oneLine } from '../text/excerpt';
import { hashOf } from '../text/hash';

export interface Embeddable {
  hash: number;
  time: number;
  /** Only until the next `await`. */
  text: () => string;
}

/** "ok" and "go on" would be close to any short query. */
const MIN_TERMS = 3;

/** Paths, commands and errors are found by their words, and would double the work. */
export const isEmbeddable = ({ passages }: Catalog, passage: number): boolean =>
  passages.role[passage] !== Role.done && (passages.length[passage] ?? 0) >= MIN_TERMS;

const knownNotes = new WeakMap<Note, Embeddable>();

export function embeddableOf(note: Note): Embeddable {
  const text = (): string => oneLine(wordingOf(note).filter(Boolean).join('. '));
  // Notes are few and worth the most, so they come first.
  const known = knownNotes.get(note) ?? { hash: hashOf(text()), time: Number.MAX_SAFE_INTEGER, text };
  knownNotes.set(note, known);
  return known;
}

/** Everything that should have a vector, each text once. */
export function embeddablesOf(tables: readonly TextTable[], { accounts }: Ledger): Embeddable[] {
  const all = new Map([...accounts.values()].map(({ note }) => [embeddableOf(note).hash, embeddableOf(note)]));
  for (const texts of tables) {
    const catalog = texts.catalog();
    const { passages, documents } = catalog;
    passages.hash.forEach((hash, passage) => {
      const time = documents.time[passages.document[passage] ?? 0] ?? 0;
      if (isEmbeddable(catalog, passage) && time >= (all.get(hash)?.time ?? -Infinity))
        all.set(hash, { hash, time, text: () => texts.textOf(passage) });
    });
  }
  return [...all.values()];
}
