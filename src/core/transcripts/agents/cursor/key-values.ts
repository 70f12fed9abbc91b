import { asObject, parseJson, type Json } from '../../../support/json';
import type { ForeignDatabase } from '../../sqlite/database';

export const CHATS = 'cursorDiskKV';

/** By its whole key and through the index, so that no other row is read: these tables also hold login tokens. */
export function textAt(database: ForeignDatabase, table: string, key: string): string | undefined {
  for (const row of database.rowsWith(table, 'key', key)) return row.value('value')?.toString();
  return undefined;
}

export const objectAt = (database: ForeignDatabase, table: string, key: string): Json =>
  asObject(parseJson(textAt(database, table, key) ?? ''));

/** A field that holds JSON as text, or in some versions as it is. */
export const nestedObject = (value: unknown): Json => asObject(typeof value === 'string' ? parseJson(value) : value);
