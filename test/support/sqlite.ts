import type { SqlValue } from 'sql.js';
import { loadEngine } from '../../src/core/index/storage/database';

/** A database as real SQLite writes it. `inserts` are statements with their values. */
export async function databaseBytes(
  script: string,
  inserts: readonly [sql: string, ...values: SqlValue[]][] = [],
): Promise<Buffer> {
  const database = new (await loadEngine()).Database();
  database.exec(script);
  for (const [sql, ...values] of inserts) database.run(sql, values);
  const bytes = Buffer.from(database.export());
  database.close();
  return bytes;
}

/** A write-ahead log with one transaction that turns one database into the other. */
export function logBetween(before: Buffer, after: Buffer): Buffer {
  const size = after.readUInt16BE(16);
  const words = (...values: number[]): Buffer => Buffer.from(new Uint32Array(values).buffer).swap32();
  let [first, second] = [0, 0];
  const checksum = (bytes: Buffer): Buffer => {
    for (let at = 0; at < bytes.length; at += 8) {
      first = (first + bytes.readUInt32LE(at) + second) >>> 0;
      second = (second + bytes.readUInt32LE(at + 4) + first) >>> 0;
    }
    return words(first, second);
  };
  const salts = words(11, 22);
  const header = Buffer.concat([words(0x377f0682, 3_007_000, size, 0), salts]);
  const parts = [header, checksum(header)];
  const pageOf = (bytes: Buffer, at: number): Buffer => bytes.subarray(at * size, (at + 1) * size);
  const changed = [...Array(after.length / size).keys()].filter((at) => !pageOf(after, at).equals(pageOf(before, at)));
  for (const at of changed) {
    const start = words(at + 1, at === changed.at(-1) ? after.length / size : 0);
    parts.push(start, salts, checksum(Buffer.concat([start, pageOf(after, at)])), pageOf(after, at));
  }
  return Buffer.concat(parts);
}
