import * as v from 'valibot';
import type { Filters } from '../../search/request';
import { AgentId } from '../../transcripts/archive-export';
import type { Connection } from './connection';

const PAGE = { sessions: 200, bytes: 8 << 20 };

const Count = v.pipe(v.union([v.number(), v.string()]), v.transform(Number), v.safeInteger());
const Named = { agent: AgentId, session: v.string() };
const Own = v.object({ ...Named, machine: v.string(), digest: v.nullable(v.string()), ended: v.nullable(Count) });
const Shared = v.object({
  ...Named,
  owner: v.string(),
  isWithdrawn: v.boolean(),
  /** Base64. Null also for what this very machine sent. */
  content: v.nullable(v.string()),
});
const Page = v.object({
  version: v.number(),
  epoch: v.nullable(v.string()),
  /** How many changes there are after the mark, on this page and behind it. */
  waiting: Count,
  changes: v.array(v.object({ ...Shared.entries, number: Count })),
});
const Found = v.object({
  ...Named,
  owner: v.string(),
  title: v.nullable(v.string()),
  number: v.number(),
  time: v.pipe(Count, v.minValue(0), v.maxValue(8e15)),
  text: v.string(),
  score: v.number(),
});

export type OwnSession = v.InferOutput<typeof Own>;
export type SharedSession = v.InferOutput<typeof Shared>;
export type ChangePage = v.InferOutput<typeof Page>;
export type FoundTurn = v.InferOutput<typeof Found>;

/** The statements on a repository's sessions. The schema's owner passes row-level security, so they check access too. */
export class SharedSessions {
  constructor(private readonly connection: Connection) {}

  own(repository: number): Promise<OwnSession[]> {
    const sql =
      'SELECT agent, session, machine, digest, ended FROM backstory.sessions WHERE repository = $1 AND owner = session_user';
    return this.connection.rows(Own, sql, repository);
  }

  /** One statement, so all of it is stored or none. `items` is a JSON list. Returns those that another role has shared. */
  push(repository: number, machine: string, items: string): Promise<{ agent: string; session: string }[]> {
    const sql = 'SELECT refused_agent AS agent, refused_session AS session FROM backstory.push($1, $2, $3)';
    return this.connection.rows(v.object(Named), sql, repository, machine, items);
  }

  /** One round trip, whose cost does not depend on what lies before `after`. The epoch is null without access. */
  async changes(repository: string, after: number, machine: string): Promise<ChangePage> {
    const [page] = await this.connection.rows(
      Page,
      `SELECT v.number AS version, r.epoch, (SELECT count(*) FROM backstory.changes WHERE repository = r.id AND number > $2) AS waiting, (
         SELECT coalesce(json_agg(json_build_object(
           'number', number, 'agent', agent, 'session', session, 'owner', owner, 'isWithdrawn', content IS NULL,
           'content', CASE WHEN size > 0 THEN encode(content, 'base64') END) ORDER BY number), '[]')
         FROM (
           SELECT *, sum(size) OVER (ORDER BY number) - size AS before FROM (
             SELECT c.number, s.agent, s.session, s.owner, s.content,
                    CASE WHEN s.machine = $3 AND s.owner = session_user THEN 0 ELSE coalesce(octet_length(s.content), 0) END AS size
             FROM (SELECT * FROM backstory.changes WHERE repository = r.id AND number > $2 ORDER BY number LIMIT ${PAGE.sessions}) c
             JOIN backstory.sessions s ON s.id = c.session
           ) listed
         ) sized WHERE before < ${PAGE.bytes}
       ) AS changes
       -- Told that it has one row, the planner does not compile the statement, which would take ten times as long.
       FROM (SELECT number FROM backstory.version LIMIT 1) v LEFT JOIN backstory.repositories r ON r.name = $1 AND r.id = ANY (backstory.given(1))`,
      ...[repository, after, machine],
    );
    return page ?? { version: 0, epoch: null, waiting: 0, changes: [] };
  }

  /** Those whose ids begin so. */
  named(repository: number, session: string): Promise<SharedSession[]> {
    return this.connection.rows(
      Shared,
      `SELECT agent, session, owner, false AS "isWithdrawn", encode(content, 'base64') AS content FROM backstory.sessions
       WHERE repository = $1 AND starts_with(session, $2) AND content IS NOT NULL ORDER BY length(session) LIMIT 2`,
      ...[repository, session],
    );
  }

  async countsByOwner(repository: number): Promise<Record<string, number>> {
    const rows = await this.connection.rows(
      v.object({ owner: v.string(), count: Count }),
      'SELECT owner, count(*) FROM backstory.sessions WHERE repository = $1 AND digest IS NOT NULL GROUP BY 1 ORDER BY 1',
      repository,
    );
    return Object.fromEntries(rows.map(({ owner, count }) => [owner, count]));
  }

  async countSince(repository: number, after: number, machine: string): Promise<number> {
    const [row] = await this.connection.rows(
      v.object({ count: Count }),
      `SELECT count(*) FROM backstory.changes c JOIN backstory.sessions s ON s.id = c.session
       WHERE c.repository = $1 AND c.number > $2 AND NOT (s.machine = $3 AND s.owner = session_user)`,
      ...[repository, after, machine],
    );
    return row?.count ?? 0;
  }

  /** `query` is in PostgreSQL's own syntax. */
  search(repository: number, query: string, filters: Filters, most: number): Promise<FoundTurn[]> {
    const sql = 'SELECT * FROM backstory.search($1, $2, $3, $4)';
    return this.connection.rows(Found, sql, repository, query, JSON.stringify(filters), most);
  }
}
