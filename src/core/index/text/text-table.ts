import { groupBy } from '../../support/collections';
import { hashOf } from '../../text/hash';
import type { Database } from '../storage/database';
import { Catalog, offsetOfDocument, packEntries, unpackEntries, type CatalogEntry, type Role } from './catalog';
import { PassageTexts, TEXTS_SCHEMA } from './passage-texts';
import { Postings, POSTINGS_SCHEMA } from './postings';

export const TEXT_SCHEMA = `
  CREATE TABLE shelves (id INTEGER PRIMARY KEY, entries BLOB NOT NULL);
  ${TEXTS_SCHEMA}
  ${POSTINGS_SCHEMA}`;

export interface Passage {
  role: Role;
  /** One line. */
  text: string;
}

export interface TextDocument {
  number: number;
  time: number;
  /** Undefined if they are as they were. */
  passages?: readonly Passage[];
}

/** A few documents cannot show that a word is common, so they are counted among this many more. */
const ASSUMED_DOCUMENTS = 60;
/** A term is as rare as can be when one document in this many holds it. */
const RARE_IN = 50;
const LEAST_RARITY = 0.15;

/** A full-text index of documents, which stand on shelves and consist of passages. */
export class TextTable {
  readonly postings: Postings;
  private readonly texts: PassageTexts;
  private readonly rarities = new Map<string, number>();
  private shelves?: Map<number, Uint8Array>;
  private cached?: Catalog;

  constructor(private readonly db: Database) {
    this.postings = new Postings(db);
    this.texts = new PassageTexts(db);
  }

  /**
   * Sets what a shelf holds, or holds from one number on. Only passages that it did not hold are indexed; the postings
   * of those that go are ignored.
   */
  put(shelf: number, documents: readonly TextDocument[], from = 0): void {
    const [packed = new Uint8Array()] = this.db.column<Uint8Array>('SELECT entries FROM shelves WHERE id = ?', shelf);
    const kept = offsetOfDocument(packed, from);
    const before = groupBy(unpackEntries(packed.subarray(kept)), ({ number }) => number);
    const entries = documents.flatMap(({ number, time, passages }): CatalogEntry[] => {
      const known = before.get(number) ?? [];
      if (!passages) return known;
      const reusable = groupBy(known, ({ hash }) => hash);
      return passages.map(({ role, text }) => {
        const hash = hashOf(text);
        const { id, length } = reusable.get(hash)?.pop() ?? this.add(text);
        return { id, length, hash, role, number, time };
      });
    });
    const bytes = Buffer.concat([packed.subarray(0, kept), packEntries(entries)]);
    this.db.run('INSERT OR REPLACE INTO shelves VALUES (?, ?)', shelf, bytes);
    this.shelves?.set(shelf, bytes);
    this.cached = undefined;
    this.rarities.clear();
  }

  /** The same object for as long as nothing changes. */
  catalog(): Catalog {
    this.shelves ??= new Map(
      this.db
        .rows<{ id: number; entries: Uint8Array }>('SELECT * FROM shelves')
        .map(({ id, entries }) => [id, entries]),
    );
    return (this.cached ??= new Catalog(this.shelves, this.texts.end));
  }

  /** By the passage's position in the catalog. */
  textOf(passage: number): string {
    return this.texts.get(this.catalog().passages.id[passage] ?? 0);
  }

  /** The positions of the documents that hold a term, or any that begins with it. */
  holdersOf(term: string, asPrefix = false): Set<number> {
    const { positions, passages } = this.catalog();
    const list = this.postings.listOf(term, asPrefix);
    const holders = new Set<number>();
    for (let at = 0; at < list.length; at += 2) {
      const passage = positions[list[at] ?? 0] ?? -1;
      if (passage >= 0) holders.add(passages.document[passage] ?? 0);
    }
    return holders;
  }

  /** From `LEAST_RARITY` for a term that a third of the documents hold, to 1 for one that hardly any does. */
  rarityOf(term: string): number {
    let rarity = this.rarities.get(term);
    if (rarity === undefined) {
      const total = this.catalog().documents.count + ASSUMED_DOCUMENTS;
      rarity = Math.log(total / 3 / (this.holdersOf(term).size + 1)) / Math.log(RARE_IN / 3);
      this.rarities.set(term, (rarity = Math.min(1, Math.max(LEAST_RARITY, rarity))));
    }
    return rarity;
  }

  /** Before the database is saved. */
  flush(): void {
    this.texts.flush();
    this.postings.flush();
  }

  private add(text: string): Pick<CatalogEntry, 'id' | 'length'> {
    const id = this.texts.add(text);
    return { id, length: this.postings.add(id, text) };
  }
}
