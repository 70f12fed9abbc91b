import { appendFileSync, truncateSync } from 'node:fs';
import { causeOf, storeError } from '../errors';
import { bytesAt, replaceFile, statOf } from '../support/files';
import { Sketches } from './sketches';

/** The file begins with the number of dimensions. */
const HEADER_BYTES = 8;
/** A record is a text's hash, a scale, four spare bytes, and a signed byte for each dimension. */
const VALUES_AT = 16;
/** Among more vectors than this, only about so many that seem closest are compared exactly. */
const MOST_EXACT = 6000;
const SAMPLE_STEP = 16;

function recordOf(hash: number, vector: Float32Array, length: number): Buffer {
  const record = Buffer.alloc(length);
  const scale = vector.reduce((most, value) => Math.max(most, Math.abs(value)), 0) / 127 || 1;
  record.writeDoubleLE(hash);
  record.writeFloatLE(scale, 8);
  vector.forEach((value, at) => record.writeInt8(Math.round(value / scale), VALUES_AT + at));
  return record;
}

const recordLengthOf = (dimensions: number): number => VALUES_AT + Math.ceil(dimensions / 32) * 32;

/** One model's vectors, by the hash of their text. The file is only added to, so a killed run loses nothing. */
export class Vectors {
  /** A new value whenever a row may have come or moved. */
  revision = Symbol();
  private readonly rows = new Map<number, number>();
  private records = Buffer.alloc(0);
  private sketches?: Sketches;
  private count = 0;
  private recordLength = 0;
  private identity = '';

  constructor(readonly path: string) {}

  rowOf(hash: number): number {
    return this.rows.get(hash) ?? -1;
  }

  /** Reads what has been added since the last time, by any process. */
  refresh(): this {
    const { size = 0, ino = 0, birthtimeMs = 0 } = statOf(this.path) ?? {};
    if (`${ino} ${birthtimeMs}` !== this.identity || size < this.end()) this.reset(`${ino} ${birthtimeMs}`);
    if (size <= HEADER_BYTES) return this;
    this.recordLength ||= recordLengthOf(bytesAt(this.path, 0, HEADER_BYTES).readUInt32LE());
    const wanted = Math.floor((size - this.end()) / this.recordLength) * this.recordLength;
    if (wanted > 0) this.adopt(bytesAt(this.path, this.end(), wanted));
    return this;
  }

  /** Only as the one writer. */
  append(vectors: readonly (readonly [hash: number, vector: Float32Array])[]): void {
    const dimensions = vectors[0]?.[1].length;
    if (dimensions === undefined) return;
    const length = recordLengthOf(dimensions);
    if (this.refresh().recordLength !== length) {
      replaceFile(this.path, Buffer.from(Uint32Array.of(dimensions, 0).buffer), 'private');
      this.reset('');
    }
    try {
      // Cuts off half a record that a killed run left.
      truncateSync(this.path, this.end());
      appendFileSync(this.path, Buffer.concat(vectors.map(([hash, vector]) => recordOf(hash, vector, length))));
    } catch (error) {
      throw storeError(`Cannot write ${this.path}: ${causeOf(error)}.`);
    }
    this.refresh();
  }

  /** Only as the one writer. */
  keepOnly(hashes: ReadonlySet<number>): void {
    const kept = [...this.refresh().rows].filter(([hash]) => hashes.has(hash));
    if (kept.length === this.count) return;
    const records = kept.map(([, row]) =>
      this.records.subarray(row * this.recordLength, (row + 1) * this.recordLength),
    );
    replaceFile(this.path, Buffer.concat([bytesAt(this.path, 0, HEADER_BYTES), ...records]), 'private');
    this.reset('');
  }

  /** The cosine of each of these rows with a vector of length 1. NaN for a row of -1. */
  cosines(rows: Int32Array, query: Float32Array): Float32Array {
    const { records, recordLength } = this;
    const values = new Int8Array(records.buffer, records.byteOffset, records.length);
    const padded = new Float64Array(Math.max(0, recordLength - VALUES_AT));
    padded.set(query.subarray(0, padded.length));
    const startOf = (row: number): number => row * recordLength + VALUES_AT;
    const cosines = new Float32Array(rows.length);
    let bar = -Infinity;
    if (rows.length > MOST_EXACT && this.count > 0) {
      (this.sketches ??= new Sketches(padded.length)).extendTo(this.count, values, startOf);
      cosines.set(this.sketches.estimates(rows, padded));
      bar = barFor(cosines, MOST_EXACT);
    }
    for (let at = 0; at < rows.length; at++) {
      const row = rows[at] ?? -1;
      if (row < 0) cosines[at] = NaN;
      else if ((cosines[at] ?? 0) >= bar)
        cosines[at] = dot(padded, values, startOf(row)) * records.readFloatLE(row * recordLength + 8);
    }
    return cosines;
  }

  private end(): number {
    return HEADER_BYTES + this.count * this.recordLength;
  }

  private reset(identity: string): void {
    this.rows.clear();
    this.sketches = undefined;
    [this.identity, this.count, this.recordLength, this.revision] = [identity, 0, 0, Symbol()];
  }

  private adopt(bytes: Buffer): void {
    const used = this.count * this.recordLength;
    if (used + bytes.length > this.records.length) {
      const longer = Buffer.alloc(Math.ceil((used + bytes.length) * 1.25));
      this.records.copy(longer, 0, 0, used);
      this.records = longer;
    }
    bytes.copy(this.records, used);
    for (let at = 0; at + this.recordLength <= bytes.length; at += this.recordLength)
      this.rows.set(bytes.readDoubleLE(at), this.count++);
    this.revision = Symbol();
  }
}

/** The value that about `count` of these reach, judged by a sample. */
function barFor(values: Float32Array, count: number): number {
  const sample = new Float32Array(values.length / SAMPLE_STEP).map((_, at) => values[at * SAMPLE_STEP] || -Infinity);
  return sample.sort().at(-Math.ceil(count / SAMPLE_STEP)) ?? -Infinity;
}

/** Four sums at once, which the processor can run side by side. */
function dot(query: Float64Array, values: Int8Array, start: number): number {
  let a = 0,
    b = 0,
    c = 0,
    d = 0;
  for (let at = 0; at < query.length; at += 4) {
    a += (query[at] ?? 0) * (values[start + at] ?? 0);
    b += (query[at + 1] ?? 0) * (values[start + at + 1] ?? 0);
    c += (query[at + 2] ?? 0) * (values[start + at + 2] ?? 0);
    d += (query[at + 3] ?? 0) * (values[start + at + 3] ?? 0);
  }
  return a + b + c + d;
}
