import { hashOf } from '../text/hash';
import type { SessionLog } from '../transcripts/session';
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
  /** Null for the user's own. */
  owner: string | null;
  /** The numbers of the turns that the user took back, joined by commas. */
  abandoned: string;
}

export const isAbandoned = ({ abandoned }: Pick<IndexedSession, 'abandoned'>, turn: number): boolean =>
  `,${abandoned},`.includes(`,${turn},`);

/** Anyone can write the repository's records, so their events are listed apart, and are never taken for the user's. */
export const listedKeyOf = ({ keptBy }: Pick<SessionLog, 'keptBy'>, key: number): number =>
  keptBy ? hashOf('repository', String(key)) : key;

export class SessionTable {
  private cached?: Map<number, IndexedSession>;

  constructor(private readonly db: Database) {}

  /** Returns the session's row. */
  put(facts: Omit<IndexedSession, 'id'>, eventKeys: readonly number[]): number {
    const { entry, segments, agent, session, title, started, ended, turns, branch, owner, abandoned } = facts;
    const row = [
      this.ofEntry(entry)?.id ?? null,
      entry,
      segments,
      agent,
      session,
      title,
      started,
      ended,
      turns,
      branch,
    ];
    const id = this.db.insert(
      'INSERT OR REPLACE INTO sessions VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)',
      ...row,
      owner,
      abandoned,
    );
    this.db.run('INSERT OR IGNORE INTO events SELECT value, ? FROM json_each(?)', id, JSON.stringify(eventKeys));
    this.cached = undefined;
    return id;
  }

  remove(id: number): void {
    this.db.run('DELETE FROM sessions WHERE id = ?', id);
    this.cached = undefined;
  }

  /** Another session with the same id of its agent's. */
  namesakeOf(entry: string, session: string): IndexedSession | undefined {
    return this.db.rows<IndexedSession>('SELECT * FROM sessions WHERE session = ? AND entry != ?', session, entry)[0];
  }

  ofEntry(entry: string): IndexedSession | undefined {
    return this.db.rows<IndexedSession>('SELECT * FROM sessions WHERE entry = ?', entry)[0];
  }

  /** Unlike `get`, it loads no other session. */
  withId(id: number): IndexedSession | undefined {
    return this.db.rows<IndexedSession>('SELECT * FROM sessions WHERE id = ?', id)[0];
  }

  /** By each session's name in the archive, the segments that have been indexed. */
  segments(): Map<string, string> {
    const [all = '[]'] = this.db.column<string>('SELECT json_group_array(json_array(entry, segments)) FROM sessions');
    return new Map(JSON.parse(all) as [string, string][]);
  }

  /** Most recently active first. */
  all(): IndexedSession[] {
    return [...this.byId().values()];
  }

  /** Without teammates'. */
  own(): IndexedSession[] {
    return this.all().filter(({ owner }) => owner === null);
  }

  get(id: number): IndexedSession | undefined {
    return this.byId().get(id);
  }

  /** By the agent's own id. */
  named(session: string | undefined): IndexedSession | undefined {
    return this.all().find((each) => each.session === session);
  }

  /** The agent's id of the session that holds each of these events, for those that are held. */
  holdersOf(log: Pick<SessionLog, 'keptBy'>, eventKeys: readonly number[]): Map<number, string> {
    const listed = new Map(eventKeys.map((key) => [listedKeyOf(log, key), key]));
    // A record in the repository may repeat the user's own session.
    if (log.keptBy) for (const key of eventKeys) listed.set(key, key);
    const rows = this.db.rows<{ key: number; session: string }>(
      `SELECT events.key, sessions.session FROM json_each(?) AS wanted
       CROSS JOIN events ON events.key = wanted.value CROSS JOIN sessions ON sessions.id = events.session`,
      JSON.stringify([...listed.keys()]),
    );
    return new Map(rows.map(({ key, session }) => [listed.get(key) ?? key, session]));
  }

  private byId(): Map<number, IndexedSession> {
    return (this.cached ??= new Map(
      this.db.rows<IndexedSession>('SELECT * FROM sessions ORDER BY ended DESC, session').map((row) => [row.id, row]),
    ));
  }
}
