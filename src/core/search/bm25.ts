import { Role, type Catalog } from '../index/text/catalog';

const K1 = 1.2;
const B = 0.75;
/** What a person typed says most about a turn, and what was not said aloud least. */
const ROLE_WEIGHTS = { [Role.asked]: 1.5, [Role.said]: 1, [Role.done]: 0.5, [Role.title]: 2, [Role.unspoken]: 0.3 };
const WEIGHT_BY_ROLE = Float32Array.from(Object.values(ROLE_WEIGHTS));
/** A document's score is that of its best passage, its own, and its session's as the context. */
const SHARES = { passage: 0.3, document: 0.3, shelf: 0.4 };

export const rarity = (holders: number, total: number): number =>
  Math.log(1 + (total - holders + 0.5) / (holders + 0.5));

/** BM25 over the passages, the documents or the shelves of a catalog. */
class Level {
  readonly scores: Float32Array;
  /** Those that hold the current term. */
  holders = 0;
  private readonly held: Int32Array;
  private readonly counts: Float32Array;

  constructor(
    private readonly units: { count: number; length: Int32Array },
    private readonly totalLength: number,
  ) {
    this.scores = new Float32Array(units.count);
    this.counts = new Float32Array(units.count);
    this.held = new Int32Array(units.count);
  }

  count(unit: number, count: number): void {
    const before = this.counts[unit] ?? 0;
    if (before === 0) this.held[this.holders++] = unit;
    this.counts[unit] = before + count;
  }

  /** Adds what has been counted to the units that hold these. */
  passOn(above: Level, holderOf: Int32Array): void {
    for (const unit of this.held.subarray(0, this.holders)) above.count(holderOf[unit] ?? 0, this.counts[unit] ?? 0);
  }

  reset(): void {
    // A search that failed may have left counts behind.
    this.settle(0);
    this.scores.fill(0);
  }

  /** Scores what has been counted, and is ready for the next term. */
  settle(weight: number): void {
    const { scores, counts, held, holders } = this;
    const lengths = this.units.length;
    const perLength = (K1 * B * this.units.count) / Math.max(1, this.totalLength);
    for (let at = 0; at < holders; at++) {
      const unit = held[at] ?? 0;
      const count = counts[unit] ?? 0;
      const saturated = (count * (K1 + 1)) / (count + K1 * (1 - B) + perLength * (lengths[unit] ?? 0));
      scores[unit] = (scores[unit] ?? 0) + weight * saturated;
      counts[unit] = 0;
    }
    this.holders = 0;
  }
}

export interface Scores {
  /** For each document; 0 if nothing speaks for it. */
  documents: Float32Array;
  /** For each passage, to choose a document's snippet by. */
  passages: Float32Array;
}

const scorers = new WeakMap<Catalog, Bm25>();

/** Scores a catalog's documents a term at a time: `count` it, and `settle` it once its rarity is known. */
export class Bm25 {
  private readonly passages: Level;
  private readonly documents: Level;
  private readonly shelves: Level;

  private readonly mixed: Float32Array;

  /**
   * A catalog's scorer, with nothing counted. It is used again, as arrays of this size for each query would keep the
   * collector busy: its scores hold until the next search. Without `hasContext`, a shelf's documents are unrelated.
   */
  static of(catalog: Catalog, hasContext: boolean): Bm25 {
    const scorer = scorers.get(catalog) ?? new Bm25(catalog, hasContext);
    scorers.set(catalog, scorer);
    for (const level of [scorer.passages, scorer.documents, scorer.shelves]) level.reset();
    return scorer;
  }

  private constructor(
    readonly catalog: Catalog,
    private readonly hasContext: boolean,
  ) {
    this.passages = new Level(catalog.passages, catalog.totalLength);
    this.documents = new Level(catalog.documents, catalog.totalLength);
    this.shelves = new Level(catalog.shelves, catalog.totalLength);
    this.mixed = new Float32Array(catalog.documents.count);
  }

  /** Returns how many documents hold the term. */
  count(list: Int32Array): number {
    const { positions, passages } = this.catalog;
    for (let at = 0; at < list.length; at += 2) {
      const passage = positions[list[at] ?? 0] ?? -1;
      if (passage < 0) continue;
      const count = (list[at + 1] ?? 0) * (WEIGHT_BY_ROLE[passages.role[passage] ?? 0] ?? 1);
      const document = passages.document[passage] ?? 0;
      this.passages.count(passage, count);
      this.documents.count(document, count);
    }
    return this.documents.holders;
  }

  settle(weight: number): void {
    this.documents.passOn(this.shelves, this.catalog.documents.shelf);
    for (const level of [this.passages, this.documents, this.shelves]) level.settle(weight);
  }

  finish(): Scores {
    const { first, shelf, count } = this.catalog.documents;
    const [passages, own] = [this.passages.scores, this.documents.scores];
    const documents = this.mixed.fill(0);
    for (let document = 0; document < count; document++) {
      const score = own[document] ?? 0;
      if (score === 0) continue;
      let best = 0;
      for (let at = first[document] ?? 0, end = first[document + 1] ?? 0; at < end; at++)
        best = Math.max(best, passages[at] ?? 0);
      const context = this.hasContext ? (this.shelves.scores[shelf[document] ?? 0] ?? 0) : score;
      documents[document] = SHARES.passage * best + SHARES.document * score + SHARES.shelf * context;
    }
    return { documents, passages };
  }
}
