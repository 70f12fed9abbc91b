import { addTo as addToGroup, unique } from '../../support/collections';
import { RecentCache } from '../../support/recent-cache';
import { DamagedIndex } from '../storage/damage';
import type { Database } from '../storage/database';
import { NewPostings } from './new-postings';
import { blocksOf, entriesOf, type PostingBlock, type PostingList } from './posting-block';

interface Run {
  /** The row of its first block. The others follow. */
  id: number;
  /** How many occurrences of terms it holds. */
  size: number;
  firstTerms: string[];
}

export const POSTINGS_SCHEMA = `
  CREATE TABLE runs (id INTEGER PRIMARY KEY, size INTEGER NOT NULL, firstTerms TEXT NOT NULL);
  CREATE TABLE blocks (id INTEGER PRIMARY KEY, terms BLOB NOT NULL, sizes BLOB NOT NULL, lists BLOB NOT NULL);`;

/** A new run takes in the one before it, unless that is this many times as large. */
const GROWTH = 3;
const CACHED_LISTS = 500;
const MOST_UNSAVED = 4_000_000;

/** The last position whose term is not above this one, or 0. */
function positionOf(sorted: readonly string[], term: string): number {
  let low = 0;
  for (let high = sorted.length - 1; low < high;) {
    const middle = (low + high + 1) >> 1;
    if ((sorted[middle] ?? '') <= term) low = middle;
    else high = middle - 1;
  }
  return low;
}

/**
 * Which passages hold which terms. Each save adds a sorted run, and small runs merge, so a new turn costs about its own
 * size. FTS4 works alike, but hands its postings over a row at a time, which is too slow to rank a large history.
 */
export class Postings {
  private unsaved = new NewPostings();
  private readonly lists = new RecentCache<Int32Array>(CACHED_LISTS);
  private revision = 0;
  private cachedRuns?: Run[];

  constructor(private readonly db: Database) {}

  /** Ids must rise from 1. Returns how many terms the text has. */
  add(id: number, text: string): number {
    if (this.unsaved.size > MOST_UNSAVED) this.flush();
    this.revision++;
    return this.unsaved.add(id, text);
  }

  /** With `asPrefix`, of every term that begins so. A passage can then come more than once, and out of order. */
  listOf(term: string, asPrefix: boolean): Int32Array {
    return this.lists.get(asPrefix ? `${term}*` : term, this.revision, () => {
      const isWanted = (each: string): boolean => (asPrefix ? each.startsWith(term) : each === term);
      const list: PostingList = [];
      for (const id of this.blocksWith(term, asPrefix))
        for (const [, addTo] of entriesOf(this.block(id), isWanted)) addTo(list);
      for (const each of asPrefix ? this.unsaved.terms() : [term]) if (isWanted(each)) this.unsaved.addTo(list, each);
      return new Int32Array(list);
    });
  }

  termsStartingWith(prefix: string): string[] {
    const saved = this.blocksWith(prefix, true).flatMap((id) =>
      this.db.column<string>('SELECT CAST(terms AS TEXT) FROM blocks WHERE id = ?', id).join().split(' '),
    );
    return unique([...saved, ...this.unsaved.terms()].filter((term) => term.startsWith(prefix)));
  }

  /** Writes the new postings into the tables. */
  flush(): void {
    if (this.unsaved.size === 0) return;
    const runs = this.runs();
    const merged: Run[] = [];
    let size = this.unsaved.size;
    for (let last; (last = runs.at(-1)) && last.size < size * GROWTH; size += last.size)
      merged.unshift(...runs.splice(-1));
    const previous = runs.at(-1);
    const id = previous ? previous.id + previous.firstTerms.length : 1;
    const blocks = [...blocksOf(this.inOrder(merged))];
    for (const table of ['runs', 'blocks']) this.db.run(`DELETE FROM ${table} WHERE id >= ?`, id);
    blocks.forEach(({ terms, sizes, lists }, at) =>
      this.db.run('INSERT INTO blocks VALUES (?, ?, ?, ?)', id + at, Buffer.from(terms), sizes, lists),
    );
    const firstTerms = blocks.map(({ terms }) => terms.split(' ', 1).join());
    this.unsaved = new NewPostings();
    if (blocks.length === 0) return;
    this.db.run('INSERT INTO runs VALUES (?, ?, ?)', id, size, firstTerms.join(' '));
    runs.push({ id, size, firstTerms });
  }

  /** The terms of these runs and the unsaved ones. Only one list at a time is decoded. */
  private *inOrder(runs: readonly Run[]): Generator<[string, PostingList]> {
    const parts = new Map<string, ((list: PostingList) => PostingList)[]>();
    for (const { id, firstTerms } of runs)
      for (let at = 0; at < firstTerms.length; at++)
        for (const [term, addTo] of entriesOf(this.block(id + at), () => true)) addToGroup(parts, term, addTo);
    for (const term of unique([...parts.keys(), ...this.unsaved.terms()]).sort()) {
      const older = parts.get(term)?.reduce<PostingList>((list, addTo) => addTo(list), []);
      yield [term, this.unsaved.addTo(older ?? [], term)];
    }
  }

  private blocksWith(term: string, asPrefix: boolean): number[] {
    return this.runs().flatMap(({ id, firstTerms }) => {
      const [first, last] = [positionOf(firstTerms, term), positionOf(firstTerms, asPrefix ? `${term}\uffff` : term)];
      return Array.from({ length: last - first + 1 }, (_, at) => id + first + at);
    });
  }

  private block(id: number): PostingBlock {
    const [row] = this.db.rows<Record<keyof PostingBlock, Uint8Array>>('SELECT * FROM blocks WHERE id = ?', id);
    if (!row) throw new DamagedIndex('a block of postings is missing');
    return { ...row, terms: Buffer.from(row.terms.buffer).toString() };
  }

  private runs(): Run[] {
    return (this.cachedRuns ??= this.db
      .rows<{ id: number; size: number; firstTerms: string }>('SELECT * FROM runs ORDER BY id')
      .map((row) => ({ ...row, firstTerms: row.firstTerms.split(' ') })));
  }
}
