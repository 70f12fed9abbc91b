import { termsOf } from '../text/words';
import type { Database } from './storage/database';

export interface Declaration {
  name: string;
  path: string;
}

/** The symbols that agents have declared, by the words in their names. */
export class SymbolTable {
  private unsaved: Declaration[] = [];

  constructor(private readonly db: Database) {}

  add(declaration: Declaration): void {
    this.unsaved.push(declaration);
  }

  /** Those whose names hold a term of each group, the shortest name first. */
  named(groups: readonly (readonly { term: string; isPrefix: boolean }[])[], limit: number): Declaration[] {
    this.flush();
    // A term is only letters and digits, so the quotes hold.
    const match = groups.map((terms) =>
      terms.map(({ term, isPrefix }) => `"${term}${isPrefix ? '*' : ''}"`).join(' OR '),
    );
    return this.db.rows(
      `SELECT name, path FROM symbols WHERE id IN (SELECT docid FROM symbol_words WHERE symbol_words MATCH ?)
       ORDER BY length(name), id DESC LIMIT ?`,
      match.map((group) => `(${group})`).join(' '),
      limit,
    );
  }

  flush(): void {
    if (this.unsaved.length === 0) return;
    const [last = 0] = this.db.column<number>('SELECT coalesce(max(id), 0) FROM symbols');
    const rows = this.unsaved.map(({ name, path }) => [name, path]);
    this.unsaved = [];
    this.db.run(
      'INSERT OR IGNORE INTO symbols (name, path) SELECT value ->> 0, value ->> 1 FROM json_each(?)',
      JSON.stringify(rows),
    );
    const added = this.db.rows<{ id: number; name: string }>('SELECT id, name FROM symbols WHERE id > ?', last);
    this.db.run(
      'INSERT INTO symbol_words (docid, words) SELECT value ->> 0, value ->> 1 FROM json_each(?)',
      JSON.stringify(added.map(({ id, name }) => [id, termsOf(name).join(' ')])),
    );
  }
}
