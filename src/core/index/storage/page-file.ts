import {
  closeSync,
  fdatasyncSync,
  fstatSync,
  ftruncateSync,
  openSync,
  readSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { causeOf, storeError } from '../../errors';
import { hashOf } from '../../text/hash';
import { DamagedIndex } from './damage';

export const PAGE_SIZE = 4096;
/** Where SQLite's first page says how many there are. */
const PAGE_COUNT_AT = 28;
const SEAL_BYTES = 12;
const PAGES_PER_WRITE = 256;

export const pageCountIn = (firstPage: Buffer): number => firstPage.readUInt32BE(PAGE_COUNT_AT);

const sealOf = (offset: number, numbers: Buffer): number => hashOf(String(offset), numbers.toString('latin1'));

/**
 * An SQLite database, followed by commits: pages that have changed since. Nothing in the file is overwritten, so a
 * reader keeps the state that it opened, whatever is added. A commit is its pages' numbers and contents behind a seal
 * (their count and a checksum), which is written last, so that one cut short does not count.
 */
export class PageFile {
  /** The length of the database at the front, and of all that counts. */
  readonly baseBytes: number;
  private end: number;
  private readonly moved = new Map<number, number>();

  private constructor(
    readonly path: string,
    private readonly descriptor: number,
  ) {
    this.end = this.baseBytes = pageCountIn(this.bytesAt(0, PAGE_SIZE)) * PAGE_SIZE;
    if (this.end === 0 || this.end > fstatSync(descriptor).size) throw new DamagedIndex(`${path} is cut short`);
    for (let numbers; (numbers = this.nextCommit());) this.adopt(numbers);
  }

  /** Undefined if it is gone, or cut short. */
  static open(path: string): PageFile | undefined {
    let descriptor: number | undefined;
    try {
      return new PageFile(path, (descriptor = openSync(path, 'r')));
    } catch {
      if (descriptor !== undefined) closeSync(descriptor);
      return undefined;
    }
  }

  get bytes(): number {
    return this.end;
  }

  /** Pages count from 0. */
  page(number: number): Buffer {
    return this.bytesAt(this.moved.get(number) ?? number * PAGE_SIZE, PAGE_SIZE);
  }

  /** Another process has added a commit. */
  isBehind(): boolean {
    return this.nextCommit() !== undefined;
  }

  append(pages: ReadonlyMap<number, Buffer>): void {
    const numbers = Buffer.from(Uint32Array.from(pages.keys()).buffer);
    const seal = Buffer.alloc(SEAL_BYTES);
    const contents = [...pages.values()];
    const write = (flags: string, work: (descriptor: number) => void): void => {
      const descriptor = openSync(this.path, flags);
      try {
        work(descriptor);
      } finally {
        closeSync(descriptor);
      }
    };
    try {
      write('r+', (file) => ftruncateSync(file, this.end));
      write('a', (file) => {
        writeFileSync(file, Buffer.concat([seal, numbers]));
        for (let at = 0; at < contents.length; at += PAGES_PER_WRITE)
          writeFileSync(file, Buffer.concat(contents.slice(at, at + PAGES_PER_WRITE)));
        fdatasyncSync(file);
      });
      seal.writeUInt32LE(pages.size);
      seal.writeDoubleLE(sealOf(this.end, numbers), 4);
      write('r+', (file) => writeSync(file, seal, 0, SEAL_BYTES, this.end));
    } catch (error) {
      throw storeError(`Cannot write ${this.path}: ${causeOf(error)}.`);
    }
    this.adopt(numbers);
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private nextCommit(): Buffer | undefined {
    const room = fstatSync(this.descriptor).size - this.end - SEAL_BYTES;
    if (room <= 0) return undefined;
    try {
      const seal = this.bytesAt(this.end, SEAL_BYTES);
      const count = seal.readUInt32LE();
      if (count === 0 || count * (PAGE_SIZE + 4) > room) return undefined;
      const numbers = this.bytesAt(this.end + SEAL_BYTES, count * 4);
      return sealOf(this.end, numbers) === seal.readDoubleLE(4) ? numbers : undefined;
    } catch {
      // A writer has just cut off what a killed one left.
      return undefined;
    }
  }

  private adopt(numbers: Buffer): void {
    this.end += SEAL_BYTES + numbers.length;
    for (let at = 0; at < numbers.length; at += 4, this.end += PAGE_SIZE)
      this.moved.set(numbers.readUInt32LE(at), this.end);
  }

  private bytesAt(offset: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    if (readSync(this.descriptor, bytes, 0, length, offset) < length)
      throw new DamagedIndex(`${this.path} is cut short`);
    return bytes;
  }
}
