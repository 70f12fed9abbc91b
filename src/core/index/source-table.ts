import type { Bookmark } from '../transcripts/record-file';
import type { Database } from './storage/database';

/** What came of reading a file, so that it need not be read again while it stays the same. */
export type SourceOutcome =
  | {
      kind: 'imported';
      entries: string[];
      provenFolders: string[];
      problems: string[];
      /** It also holds other projects' sessions, which were left out. */
      hasOthers?: true;
    }
  | { kind: 'elsewhere' | 'excluded' | 'empty' | 'unusable'; reason: string };

/** Where the reading of a long transcript stopped, and what had come of it until then. */
export interface Resumption {
  bookmark: Bookmark;
  outcome: Extract<SourceOutcome, { kind: 'imported' }>;
}

export class SourceTable {
  constructor(private readonly db: Database) {}

  outcomeOf(path: string, version: string): SourceOutcome | undefined {
    const [outcome] = this.db.column<string>(
      'SELECT outcome FROM sources WHERE path = ? AND version = ?',
      path,
      version,
    );
    return outcome === undefined ? undefined : (JSON.parse(outcome) as SourceOutcome);
  }

  /** The version under which a source was last read. */
  versionOf(path: string): string | undefined {
    return this.db.column<string>('SELECT version FROM sources WHERE path = ?', path)[0];
  }

  /** A fact about the index itself, or about a session that it leaves out. Names never look like paths. */
  noted(name: string): string | undefined {
    return this.versionOf(`:${name}`);
  }

  /** The rest of each name that begins so and has this value. */
  notedWith(prefix: string, value: string): string[] {
    return this.db.column<string>(
      'SELECT substr(path, length(?1) + 1) FROM sources WHERE substr(path, 1, length(?1)) = ?1 AND version = ?2',
      `:${prefix}`,
      value,
    );
  }

  note(name: string, value: string): void {
    this.db.run("INSERT OR REPLACE INTO sources VALUES (?, ?, '')", `:${name}`, value);
  }

  /** `readers` stands for their versions. */
  resumptionOf(path: string, readers: string): Resumption | undefined {
    const [stored] = this.db.column<string>(
      'SELECT place FROM bookmarks WHERE path = ? AND readers = ?',
      path,
      readers,
    );
    return stored === undefined ? undefined : (JSON.parse(stored) as Resumption);
  }

  putResumption(path: string, readers: string, resumption: Resumption | undefined): void {
    if (resumption)
      this.db.run('INSERT OR REPLACE INTO bookmarks VALUES (?, ?, ?)', path, readers, JSON.stringify(resumption));
    else this.db.run('DELETE FROM bookmarks WHERE path = ?', path);
  }

  put(path: string, version: string, outcome: SourceOutcome): void {
    this.db.run('INSERT OR REPLACE INTO sources VALUES (?, ?, ?)', path, version, JSON.stringify(outcome));
  }
}
