import type { Catalog } from '../index/text/catalog';
import type { Ledger } from '../notes/ledger';
import type { Note } from '../notes/note';
import { sumOf } from '../support/collections';
import { percent } from '../text/excerpt';
import { embeddableOf, isEmbeddable } from './embeddable';
import type { Vectors } from './vectors';

interface Rows {
  revision: symbol;
  rows: Int32Array;
  wanted: number;
  missing: number;
}

const knownRows = new WeakMap<Catalog | Ledger, Rows>();
/** The turn that an agent is working on is always behind, which is not worth a word. */
const NEARLY_ALL = 0.98;

/** How close one query is to each text. NaN for a text that has no vector. */
export class Likeness {
  private readonly covered = new Set<Rows>();

  constructor(
    private readonly vectors: Vectors,
    private readonly query: Float32Array,
  ) {}

  ofPassages(catalog: Catalog): Float32Array {
    return this.cosinesOf(catalog, () =>
      catalog.passages.hash.map((hash, at) => (isEmbeddable(catalog, at) ? hash : NaN)),
    );
  }

  ofNotes(ledger: Ledger): Map<Note, number> {
    const notes = [...ledger.accounts.values()].map(({ note }) => note);
    const cosines = this.cosinesOf(ledger, () => Float64Array.from(notes, (note) => embeddableOf(note).hash));
    return new Map(notes.map((note, at) => [note, cosines[at] ?? NaN]));
  }

  /** Says so if much of what was compared has no vector yet. */
  caveat(): string | undefined {
    const share =
      1 -
      sumOf(this.covered, ({ missing }) => missing) /
        Math.max(
          1,
          sumOf(this.covered, ({ wanted }) => wanted),
        );
    return share < NEARLY_ALL
      ? `Semantic search covers ${percent(share)} so far; the rest is found by keywords until it is embedded.`
      : undefined;
  }

  private cosinesOf(owner: Catalog | Ledger, hashesOf: () => Float64Array): Float32Array {
    const { vectors } = this;
    let known = knownRows.get(owner);
    if (known?.revision !== vectors.revision) {
      const hashes = hashesOf();
      const rows = Int32Array.from(hashes, (hash) => vectors.rowOf(hash));
      const wanted = sumOf(hashes, (hash) => Number(!Number.isNaN(hash)));
      known = { revision: vectors.revision, rows, wanted, missing: wanted - sumOf(rows, (row) => Number(row >= 0)) };
      knownRows.set(owner, known);
    }
    this.covered.add(known);
    return vectors.cosines(known.rows, this.query);
  }
}
