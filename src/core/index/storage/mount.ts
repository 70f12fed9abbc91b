import type { Database, SqlJsStatic } from 'sql.js';
import { PAGE_SIZE } from './page-file';
import type { PageStore } from './page-store';

/**
 * Opens a database whose pages stay on the disk. sql.js has no file layer: it keeps the array that it is given, reads
 * it with `subarray` and writes it with `set`. So it is given an object that does those two on the pages. That rests on
 * Emscripten's file system, which is why the version of sql.js is pinned, and why any other use of the array throws.
 */
export function mount(sqlite: SqlJsStatic, pages: PageStore): Database {
  const contents = {
    // Never too short, or sql.js would copy it into a longer one.
    length: Infinity,
    subarray(start: number, end: number): Uint8Array {
      const offset = start % PAGE_SIZE;
      if (offset + end - start > PAGE_SIZE) throw new Error('sql.js read the index in more than a page');
      return pages.read((start - offset) / PAGE_SIZE).subarray(offset, offset + end - start);
    },
    set(page: Uint8Array, position: number): void {
      if (page.length !== PAGE_SIZE || position % PAGE_SIZE !== 0)
        throw new Error('sql.js wrote the index in other than a page');
      pages.write(position / PAGE_SIZE, page);
    },
  };
  const whole = { length: pages.count * PAGE_SIZE, subarray: () => contents, slice: () => contents };
  const database = new sqlite.Database(whole);
  // No rollback, which would shorten the file: after a failure the changed pages are dropped instead.
  database.exec(`PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA locking_mode = EXCLUSIVE;
                 PRAGMA cache_size = -32000; PRAGMA temp_store = MEMORY`);
  return database;
}
