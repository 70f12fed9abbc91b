import type { Commit } from '../git/log';
import { Database, type Layout } from './storage/database';
import { Role } from './text/catalog';
import { passagesOfText } from './text/passages';
import { TEXT_SCHEMA, TextTable } from './text/text-table';

const LAYOUT: Layout = {
  format: 2,
  schema: `
    CREATE TABLE commits (id INTEGER PRIMARY KEY AUTOINCREMENT, hash TEXT NOT NULL, author TEXT NOT NULL, subject TEXT NOT NULL);
    CREATE TABLE facts (refs TEXT NOT NULL);
    INSERT INTO facts VALUES ('');
    ${TEXT_SCHEMA}`,
};

export type IndexedCommit = Pick<Commit, 'hash' | 'author' | 'subject'>;

/** The commit messages. It is apart from the sessions' index, so that a search can refresh it while an import runs. */
export class CommitIndex {
  readonly texts: TextTable;

  private constructor(private readonly db: Database) {
    this.texts = new TextTable(db);
  }

  static async open(folder: string, isBlank: boolean): Promise<CommitIndex> {
    return new CommitIndex(await Database.open(folder, LAYOUT, isBlank));
  }

  /** The state of the repository's refs that it was last brought up to. */
  get refs(): string {
    return this.db.column<string>('SELECT refs FROM facts')[0] ?? '';
  }

  /** Each commit's number, by its hash. */
  numbers(): Map<string, number> {
    return new Map(
      this.db.rows<{ hash: string; id: number }>('SELECT hash, id FROM commits').map(({ hash, id }) => [hash, id]),
    );
  }

  get(number: number): IndexedCommit | undefined {
    return this.db.rows<IndexedCommit>('SELECT hash, author, subject FROM commits WHERE id = ?', number)[0];
  }

  /** Keeps only the commits with these numbers, and adds the new ones. */
  update(refs: string, kept: readonly number[], added: readonly Commit[]): void {
    this.db.run('DELETE FROM commits WHERE id NOT IN (SELECT value FROM json_each(?))', JSON.stringify(kept));
    const documents = added.map(({ hash, author, time, subject, body }) => ({
      number: this.db.insert('INSERT INTO commits VALUES (NULL, ?, ?, ?)', hash, author, subject),
      time,
      passages: passagesOfText(`${subject}\n\n${body}`, Role.said),
    }));
    this.texts.put(0, [...kept.map((number) => ({ number, time: 0 })), ...documents]);
    this.db.run('UPDATE facts SET refs = ?', refs);
  }

  isBehind(): boolean {
    return this.db.pages.isBehind();
  }

  save(): void {
    this.texts.flush();
    this.db.save();
  }

  close(): void {
    this.db.close();
  }
}
