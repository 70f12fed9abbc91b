import { sumOf } from '../../support/collections';

/** What a person typed, what an agent or a commit said, paths, commands and errors, a session's title, and what the user was not told. */
export const Role = { asked: 0, said: 1, done: 2, title: 3, unspoken: 4 } as const;
export type Role = (typeof Role)[keyof typeof Role];

/** All that is known of a passage but its text. */
export interface CatalogEntry {
  id: number;
  /** Of its text. Its vector is kept under this, and so outlives the index. */
  hash: number;
  role: Role;
  /** In terms. */
  length: number;
  /** Its document's number on the shelf, and time. */
  number: number;
  time: number;
}

const AT = { hash: 0, time: 8, id: 16, number: 20, length: 24, role: 26 };
const ENTRY_BYTES = 27;

export function packEntries(entries: readonly CatalogEntry[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(entries.length * ENTRY_BYTES));
  entries.forEach((entry, position) => {
    const at = position * ENTRY_BYTES;
    view.setFloat64(at + AT.hash, entry.hash);
    view.setFloat64(at + AT.time, entry.time);
    view.setUint32(at + AT.id, entry.id);
    view.setUint32(at + AT.number, entry.number);
    view.setUint16(at + AT.length, Math.min(entry.length, 0xffff));
    view.setUint8(at + AT.role, entry.role);
  });
  return new Uint8Array(view.buffer);
}

/** Where the entries of the documents from this number on begin, on a shelf whose numbers rise. */
export function offsetOfDocument(bytes: Uint8Array, number: number): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = bytes.length;
  while (at > 0 && view.getUint32(at - ENTRY_BYTES + AT.number) >= number) at -= ENTRY_BYTES;
  return at;
}

export function unpackEntries(bytes: Uint8Array): CatalogEntry[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const entries: CatalogEntry[] = [];
  for (let at = 0; at + ENTRY_BYTES <= bytes.length; at += ENTRY_BYTES)
    entries.push({
      hash: view.getFloat64(at + AT.hash),
      time: view.getFloat64(at + AT.time),
      id: view.getUint32(at + AT.id),
      number: view.getUint32(at + AT.number),
      length: view.getUint16(at + AT.length),
      role: view.getUint8(at + AT.role) as Role,
    });
  return entries;
}

/**
 * The current passages, their documents (turns or commits) and the documents' shelves (sessions), each numbered from 0
 * and held in columns, which a ranking runs through far faster than through objects.
 */
export class Catalog {
  /** By a passage's id, its position here. -1 for one that has been replaced. */
  readonly positions: Int32Array;
  readonly passages: {
    count: number;
    id: Int32Array;
    hash: Float64Array;
    role: Uint8Array;
    length: Int32Array;
    document: Int32Array;
  };
  /** A document's passages are those from its `first` to the next one's. */
  readonly documents: {
    count: number;
    first: Int32Array;
    number: Int32Array;
    time: Float64Array;
    length: Int32Array;
    shelf: Int32Array;
  };
  readonly shelves: { count: number; id: Int32Array; length: Int32Array };
  totalLength = 0;
  newest = 0;

  constructor(shelves: ReadonlyMap<number, Uint8Array>, endOfIds: number) {
    const most = sumOf(shelves.values(), ({ length }) => Math.floor(length / ENTRY_BYTES));
    const whole = (): Int32Array => new Int32Array(most + 1);
    this.positions = new Int32Array(endOfIds).fill(-1);
    this.passages = {
      count: 0,
      id: whole(),
      hash: new Float64Array(most),
      role: new Uint8Array(most),
      length: whole(),
      document: whole(),
    };
    this.documents = {
      count: 0,
      first: whole(),
      number: whole(),
      time: new Float64Array(most),
      length: whole(),
      shelf: whole(),
    };
    this.shelves = { count: 0, id: new Int32Array(shelves.size), length: new Int32Array(shelves.size) };
    for (const [id, bytes] of shelves) this.addShelf(id, new DataView(bytes.buffer, bytes.byteOffset, bytes.length));
    this.documents.first[this.documents.count] = this.passages.count;
    for (const time of this.documents.time.subarray(0, this.documents.count))
      if (time > this.newest) this.newest = time;
  }

  passagesOf(document: number): number[] {
    const [first = 0, end = 0] = this.documents.first.subarray(document, document + 2);
    return Array.from({ length: end - first }, (_, at) => first + at);
  }

  private addShelf(id: number, view: DataView): void {
    const { passages, documents, shelves } = this;
    const [shelf, lengthBefore] = [shelves.count++, this.totalLength];
    for (let at = 0, previous = -1; at + ENTRY_BYTES <= view.byteLength; at += ENTRY_BYTES) {
      const passage = passages.count++;
      const number = view.getUint32(at + AT.number);
      if (number !== previous) {
        documents.first[documents.count] = passage;
        documents.number[documents.count] = previous = number;
        documents.time[documents.count] = view.getFloat64(at + AT.time);
        documents.shelf[documents.count++] = shelf;
      }
      const document = (passages.document[passage] = documents.count - 1);
      const length = (passages.length[passage] = view.getUint16(at + AT.length));
      this.positions[(passages.id[passage] = view.getUint32(at + AT.id))] = passage;
      passages.hash[passage] = view.getFloat64(at + AT.hash);
      passages.role[passage] = view.getUint8(at + AT.role);
      documents.length[document] = (documents.length[document] ?? 0) + length;
      this.totalLength += length;
    }
    shelves.id[shelf] = id;
    shelves.length[shelf] = this.totalLength - lengthBefore;
  }
}
