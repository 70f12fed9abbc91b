/** The index holds something that cannot be, and has to be rebuilt. */
export class DamagedIndex extends Error {}

/** SQLite has no error classes, only these words. */
export const isDamageError = (error: unknown): boolean =>
  error instanceof DamagedIndex ||
  (error instanceof Error && /malformed|not a database|no such table|vtable constructor/.test(error.message));
