import { isObject } from '../../support/json';
import { sha256Of } from '../../text/sha256';

const withSortedKeys = (_: string, value: unknown): unknown =>
  isObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;

/** Ten hex digits, whatever the order of keys. Notes' ids hold these, so it must never change. */
export const digestOf = (...values: unknown[]): string => sha256Of(JSON.stringify(values, withSortedKeys)).slice(0, 10);

/** Whether an id from outside can name a file on every system. */
export const isPlainId = (id: string): boolean => /^(?!readme$)[\p{L}\p{N}][\p{L}\p{N}_. -]{0,150}$/iu.test(id);
