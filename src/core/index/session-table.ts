import type { Conversation } from '../transcripts/conversation';
import type { Database } from './storage/database';

export interface IndexedSession {
  id: number;
  /** Its name in the archive, and the segments that have been indexed, joined by commas. */
  entry: string;
  segments: string;
  agent: string;
  session: string;
  title: string;
  started: number;
  ended: number;
  turns: number;
  branch: string | null;
}

export class SessionTable {
  private cached?: Map<number, IndexedSession>;

  constructor(private readonly db: Database) {}

  /** Returns the session's row. */
  put(entry: string, segments: readonly number[], conversation: Conversation, eventKeys: readonly number[]): number {
    const { agent, session, title, started, ended, turns, branch = null } = conversation;
    const [known = null] = this.db.column<number>('SELECT id FROM sessions WHERE entry = ?', entry);
    const row = [known, entry, segments.join(), agent, session, title, started, ended, turns.length, branch];
    const id = this.db.insert('INSERT OR REPLACE INTO sessions VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)', ...row);
    this.db.run('INSERT OR IGNORE INTO events SELECT value, ? FROM json_each(?)', id, JSON.stringify(eventKeys));
    this.cached = undefined;
    return id;
  }

  /** Most recently active first. */
  all(): IndexedSession[] {
    return [...this.byId().values()];
  }

  get(id: number): IndexedSession | undefined {
    return this.byId().get(id);
  }

  /** By the agent's own id. */
  named(session: string | undefined): IndexedSession | undefined {
    return this.all().find((each) => each.session === session);
  }

  /** The agent's id of the session that holds each of these events, for those that are held. */
  holdersOf(eventKeys: readonly number[]): Map<number, string> {
    const rows = this.db.rows<{ key: number; session: string }>(
      `SELECT events.key, sessions.session FROM json_each(?) AS wanted
       CROSS JOIN events ON events.key = wanted.value CROSS JOIN sessions ON sessions.id = events.session`,
      JSON.stringify(eventKeys),
    );
    return new Map(rows.map(({ key, session }) => [key, session]));
  }

  private byId(): Map<number, IndexedSession> {
    return (this.cached ??= new Map(
      this.db.rows<IndexedSession>('SELECT * FROM sessions ORDER BY ended DESC, session').map((row) => [row.id, row]),
    ));
  }
}
