import { posix } from 'node:path';
import { distinctiveKeysOf } from '../code/fingerprint';
import { RecentCache } from '../support/recent-cache';
import { isAbsolutePath } from '../support/recorded-path';
import { editsOf, type Turn } from '../transcripts/conversation';
import type { Edit, Stamped } from '../transcripts/session';
import { editLinesOf, packLines, unpackLines, type EditLine } from './edit-lines';
import { isAbandoned } from './session-table';
import type { Database } from './storage/database';
import type { SymbolTable } from './symbol-table';

export interface IndexedEdit {
  id: number;
  /** The event's key in the archive. */
  key: number;
  /** The session's row. */
  session: number;
  turn: number;
  time: number;
  /** The earliest that it can have been made: `time`, unless its transcript has no times. */
  notBefore: number;
  path: string;
  action: Edit['action'];
  partial: boolean;
  /** The user took its turn back. */
  abandoned: boolean;
  /** Of its session. */
  branch: string | null;
  lines: EditLine[];
}

type EditRow = Omit<IndexedEdit, 'partial' | 'abandoned' | 'lines'> & {
  partial: number;
  abandoned: string;
  lines: Uint8Array;
};

const PROSE = /\.(?:mdx?|txt|rst|json|ya?ml|toml|lock|html|css|svg)$/i;
/** A line that more edits than this have added is boilerplate, and leads nowhere. */
const MAX_EDITS_PER_LINE = 40;

export const byTime = (a: IndexedEdit, b: IndexedEdit): number => a.time - b.time || a.id - b.id;

/** Whether an edit's path names this file. One that was recorded in an unknown copy of the workspace is still absolute. */
export const namesFile = (recorded: string, path: string): boolean =>
  recorded === path || (isAbsolutePath(recorded) && path.includes('/') && recorded.endsWith(`/${path}`));

/** The edits, as line fingerprints. */
export class EditTable {
  private readonly cache = new RecentCache<IndexedEdit | undefined>(5000);
  private revision = 0;

  constructor(
    private readonly db: Database,
    private readonly symbols: SymbolTable,
  ) {}

  /** Edits never change, but a subagent's file or an older copy of the session can renumber their turns, and a better record replaces them. */
  put(session: number, turns: readonly Turn[], fromTurn = 0): void {
    this.revision++;
    const rows = this.db.rows<{ id: number; key: number; turn: number }>(
      'SELECT id, key, turn FROM edits WHERE session = ? AND turn >= ?',
      session,
      fromTurn,
    );
    const known = new Map(rows.map((row) => [row.key, row]));
    for (const turn of turns) {
      for (const edit of editsOf(turn)) {
        const row = known.get(edit.key);
        known.delete(edit.key);
        if (!row) this.add(session, turn.number, edit);
        else if (row.turn !== turn.number) this.db.run('UPDATE edits SET turn = ? WHERE id = ?', turn.number, row.id);
      }
    }
    if (known.size === 0) return;
    const gone = JSON.stringify([...known.values()].map(({ id }) => id));
    for (const rows of ['edits WHERE id', 'added_lines WHERE edit', 'declarations WHERE edit'])
      this.db.run(`DELETE FROM ${rows} IN (SELECT value FROM json_each(?))`, gone);
  }

  /** The edits of a file, oldest first. */
  ofFile(path: string): IndexedEdit[] {
    const rows = this.db.rows<{ id: number; path: string }>(
      'SELECT id, path FROM edits WHERE file = ?',
      posix.basename(path),
    );
    return this.load(rows.filter((row) => namesFile(row.path, path)).map(({ id }) => id));
  }

  /** The names that a file had before agents moved it, or a folder above it. */
  formerPathsOf(path: string): string[] {
    const moves = this.db.rows<{ path: string; movedFrom: string }>(
      'SELECT path, movedFrom FROM edits WHERE movedFrom IS NOT NULL',
    );
    const paths = new Set([path]);
    for (const move of moves.reverse().concat(moves)) {
      for (const known of [...paths]) {
        if (known === move.path || known.startsWith(`${move.path}/`))
          paths.add(move.movedFrom + known.slice(move.path.length));
      }
    }
    return [...paths].slice(1);
  }

  /** Where agents moved files to. */
  movedPaths(): string[] {
    return this.db.column('SELECT path FROM edits WHERE movedFrom IS NOT NULL');
  }

  /** The edits, of any file, that added one of these lines. */
  adding(keys: Iterable<number>): IndexedEdit[] {
    const ids = new Set<number>();
    for (const key of keys) {
      const edits = this.db.column<number>(
        'SELECT edit FROM added_lines WHERE key = ? LIMIT ?',
        key,
        MAX_EDITS_PER_LINE + 1,
      );
      if (edits.length <= MAX_EDITS_PER_LINE) for (const id of edits) ids.add(id);
    }
    return this.load([...ids]);
  }

  /** The edits that added or removed a declaration of this name. */
  declaring(name: string): IndexedEdit[] {
    return this.load(this.db.column<number>('SELECT DISTINCT edit FROM declarations WHERE name = ?', name));
  }

  turnsChanging(isWanted: (path: string) => boolean): { session: number; turn: number }[] {
    const paths = this.db.column<string>('SELECT DISTINCT path FROM edits').filter(isWanted);
    return this.db.rows(
      'SELECT DISTINCT session, turn FROM edits WHERE path IN (SELECT value FROM json_each(?))',
      JSON.stringify(paths),
    );
  }

  /** Which turns changed which files. */
  changes(): { session: number; turn: number; path: string }[] {
    // One text is handed over far faster than as many rows.
    const [all = '[]'] = this.db.column<string>(
      `SELECT json_group_array(json_object('session', session, 'turn', turn, 'path', path))
       FROM (SELECT session, turn, path FROM edits INDEXED BY edits_by_session GROUP BY 1, 2, 3 ORDER BY min(id))`,
    );
    return JSON.parse(all) as ReturnType<EditTable['changes']>;
  }

  /** For each edit, the earliest time at which it can have been made. */
  earliestTimes(): number[] {
    return this.db.column<number>('SELECT notBefore FROM edits');
  }

  count(): number {
    return this.db.column<number>('SELECT count(*) FROM edits')[0] ?? 0;
  }

  private add(session: number, turn: number, edit: Stamped<Edit>): void {
    const { key, time, path, action, movedFrom = null, partial = false } = edit;
    const lines = editLinesOf(edit, !PROSE.test(path));
    const row = [
      key,
      session,
      turn,
      time,
      path,
      posix.basename(path),
      action,
      movedFrom,
      Number(partial),
      packLines(lines),
      edit.undated ? 0 : time,
    ];
    const id = this.db.insert('INSERT INTO edits VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)', ...row);
    const added = distinctiveKeysOf(lines.filter(({ mark }) => mark === '+'));
    this.db.run('INSERT INTO added_lines SELECT value, ? FROM json_each(?)', id, JSON.stringify([...added]));
    lines.forEach(({ declares, mark }, position) => {
      if (!declares) return;
      this.db.run('INSERT INTO declarations VALUES (?, ?, ?, ?)', id, position, declares, Number(mark === '+'));
      if (mark === '+') this.symbols.add({ name: declares, path });
    });
  }

  private load(ids: readonly number[]): IndexedEdit[] {
    return ids.flatMap((id) => this.cache.get(String(id), this.revision, () => this.read(id)) ?? []).sort(byTime);
  }

  private read(id: number): IndexedEdit | undefined {
    const [row] = this.db.rows<EditRow>(
      `SELECT edits.id, key, edits.session, turn, time, notBefore, path, action, partial, lines, abandoned, branch
       FROM edits LEFT JOIN sessions ON sessions.id = edits.session WHERE edits.id = ?`,
      id,
    );
    if (!row) return undefined;
    const lines = unpackLines(row.lines);
    for (const { position, name } of this.db.rows<{ position: number; name: string }>(
      'SELECT position, name FROM declarations WHERE edit = ?',
      id,
    )) {
      const line = lines[position];
      if (line) line.declares = name;
    }
    return { ...row, partial: row.partial === 1, abandoned: isAbandoned(row, row.turn), lines };
  }
}
