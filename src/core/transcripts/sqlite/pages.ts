import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { systemCode } from '../../errors';
import { statOf } from '../../support/files';
import { RecentCache } from '../../support/recent-cache';

export const SQLITE_MAGIC = 'SQLite format 3\0';
const CACHED_PAGES = 256;
const LOG = { header: 32, frameHeader: 24, magic: 0x377f0682 };

/** Without a lock, a reader cannot tell damage from a change under its hands. Opening the database again may help. */
export class UnsteadyDatabase extends Error {}

export const damagedDatabase = (): Error =>
  new UnsteadyDatabase('the database is damaged, or changed while it was being read');

/** A length or an offset in a damaged page can point outside it, which Node's buffers then refuse. */
export const asDamage = (error: unknown): unknown =>
  ['ERR_OUT_OF_RANGE', 'ERR_BUFFER_OUT_OF_BOUNDS'].includes(systemCode(error) ?? '') ? damagedDatabase() : error;

function readAt(file: number, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  return bytes.subarray(0, readSync(file, bytes, 0, length, position));
}

type Checksum = readonly [number, number];

function checksumOf(bytes: Buffer, [first, second]: Checksum, isLittleEndian: boolean): Checksum {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 0; at < bytes.length; at += 8) {
    first = (first + view.getUint32(at, isLittleEndian) + second) >>> 0;
    second = (second + view.getUint32(at + 4, isLittleEndian) + first) >>> 0;
  }
  return [first, second];
}

/** Where the write-ahead log holds each page's newest committed version. */
function committedFrames(log: number, header: Buffer, pageSize: number): Map<number, number> {
  const committed = new Map<number, number>();
  if (header.length < LOG.header || (header.readUInt32BE(0) & ~1) !== LOG.magic) return committed;
  const isLittleEndian = (header.readUInt32BE(0) & 1) === 0;
  const size = LOG.frameHeader + pageSize;
  let sum = checksumOf(header.subarray(0, 24), [0, 0], isLittleEndian);
  let pending: [page: number, position: number][] = [];
  for (let position = LOG.header; ; position += size) {
    const frame = readAt(log, position, size);
    // A log is reused from its start, so what follows its end is from an earlier round, with other salts.
    if (frame.length < size || !frame.subarray(8, 16).equals(header.subarray(16, 24))) return committed;
    sum = checksumOf(
      frame.subarray(LOG.frameHeader),
      checksumOf(frame.subarray(0, 8), sum, isLittleEndian),
      isLittleEndian,
    );
    if (sum[0] !== frame.readUInt32BE(16) || sum[1] !== frame.readUInt32BE(20)) return committed;
    pending.push([frame.readUInt32BE(0), position + LOG.frameHeader]);
    if (frame.readUInt32BE(4) === 0) continue;
    for (const [page, at] of pending) committed.set(page, at);
    pending = [];
  }
}

/** The pages of another program's database as of its last commit. Nothing is written, locked or copied. */
export class Pages {
  readonly size: number;
  /** Without the bytes that extensions reserve at the end of each page. */
  readonly usable: number;
  readonly count: number;
  private readonly file: number;
  private readonly stamp: string;
  private readonly log?: { file: number; header: Buffer; frames: Map<number, number> };
  private readonly cache = new RecentCache<Buffer>(CACHED_PAGES);

  constructor(path: string) {
    this.file = openSync(path, 'r');
    this.stamp = this.currentStamp();
    try {
      const header = readAt(this.file, 0, 100);
      if (header.length < 100) throw damagedDatabase();
      this.size = header.readUInt16BE(16) === 1 ? 65_536 : header.readUInt16BE(16);
      this.usable = this.size - header.readUInt8(20);
      if (this.usable < 480 || this.size % 512 !== 0) throw damagedDatabase();
      if (statOf(`${path}-wal`)) {
        const file = openSync(`${path}-wal`, 'r');
        const logHeader = readAt(file, 0, LOG.header);
        this.log = { file, header: logHeader, frames: committedFrames(file, logHeader, this.size) };
      }
      this.count = Math.ceil(fstatSync(this.file).size / this.size) + (this.log?.frames.size ?? 0);
    } catch (error) {
      closeSync(this.file);
      throw error;
    }
  }

  /** For the pages of trees, which are visited again and again. */
  cached(number: number): Buffer {
    return this.cache.get(String(number), undefined, () => this.read(number));
  }

  read(number: number): Buffer {
    if (number < 1) throw damagedDatabase();
    const inLog = this.log?.frames.get(number);
    const page =
      this.log && inLog
        ? readAt(this.log.file, inLog, this.size)
        : readAt(this.file, (number - 1) * this.size, this.size);
    // Without a lock, the owner may have begun its log anew over the frame.
    const isStale = this.log && inLog && !readAt(this.log.file, 0, LOG.header).equals(this.log.header);
    if (page.length < this.size || isStale) throw damagedDatabase();
    return page;
  }

  /** Throws if the owner has written into the main file since it was opened: what was read may then mix two versions. */
  assertSteady(): void {
    if (this.currentStamp() !== this.stamp) throw damagedDatabase();
  }

  private currentStamp(): string {
    const { size, mtimeNs } = fstatSync(this.file, { bigint: true });
    return `${size.toString()} ${mtimeNs.toString()}`;
  }

  close(): void {
    closeSync(this.file);
    if (this.log) closeSync(this.log.file);
  }
}
