import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { DamagedIndex } from '../storage/damage';
import type { Database } from '../storage/database';

export const TEXTS_SCHEMA =
  'CREATE TABLE texts (first INTEGER PRIMARY KEY, count INTEGER NOT NULL, packed BLOB NOT NULL);';

/** Large enough to compress well, and small enough to unpack for every hit. */
const BLOCK_CHARACTERS = 12000;
/** A passage is one line. */
const SEPARATOR = '\n';

interface Block {
  first: number;
  texts: string[];
}

/** The passages' texts, by ids that count up from 1. With them, a search need not open the archive. */
export class PassageTexts {
  private last: Block = { first: 0, texts: [] };
  private unsaved: string[] = [];
  private unsavedLength = 0;
  private cachedNext?: number;

  constructor(private readonly db: Database) {}

  /** Above every id. */
  get end(): number {
    return this.firstUnsaved() + this.unsaved.length;
  }

  add(text: string): number {
    const id = this.end;
    this.unsaved.push(text);
    if ((this.unsavedLength += text.length) >= BLOCK_CHARACTERS) this.flush();
    return id;
  }

  get(id: number): string {
    if (id >= this.firstUnsaved()) return this.unsaved[id - this.firstUnsaved()] ?? '';
    if (id < this.last.first || id >= this.last.first + this.last.texts.length) this.last = this.blockOf(id);
    return this.last.texts[id - this.last.first] ?? '';
  }

  flush(): void {
    if (this.unsaved.length === 0) return;
    const packed = deflateRawSync(this.unsaved.join(SEPARATOR), { level: 2 });
    this.db.run('INSERT INTO texts VALUES (?, ?, ?)', this.firstUnsaved(), this.unsaved.length, packed);
    [this.cachedNext, this.unsaved, this.unsavedLength] = [this.end, [], 0];
  }

  private firstUnsaved(): number {
    return (this.cachedNext ??=
      this.db.column<number>('SELECT first + count FROM texts ORDER BY first DESC LIMIT 1')[0] ?? 1);
  }

  private blockOf(id: number): Block {
    const sql = 'SELECT first, packed FROM texts WHERE first <= ? ORDER BY first DESC LIMIT 1';
    const [row] = this.db.rows<{ first: number; packed: Uint8Array }>(sql, id);
    if (!row) throw new DamagedIndex('a block of text is missing');
    const { first, packed } = row;
    try {
      return {
        first,
        texts: inflateRawSync(packed, { chunkSize: BLOCK_CHARACTERS + 2000 })
          .toString()
          .split(SEPARATOR),
      };
    } catch {
      throw new DamagedIndex('a block of text cannot be unpacked');
    }
  }
}
