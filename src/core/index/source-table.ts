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

  /** A fact about the index itself, or about a session that it leaves out. Names never look like paths. */
  noted(name: string): string | undefined {
    return this.db.column<string>('SELECT version FROM sources WHERE path = ?', `:${name}`)[0];
  }

  note(name: string, value: string): void {
    this.db.run("INSERT OR REPLACE INTO sources VALUES (?, ?, '')", `:${name}`, value);
  }

  put(path: string, version: string, outcome: SourceOutcome): void {
    this.db.run('INSERT OR REPLACE INTO sources VALUES (?, ?, ?)', path, version, JSON.stringify(outcome));
  }
}
