import * as v from 'valibot';
import { newerFormatError, notFoundError, storeError, usageError } from '../../errors';
import type { RepositoryName } from '../repository-name';
import { ACCESS, type Access, type Grant } from '../results';
import { ServerError, type Connection } from './connection';
import { MIGRATIONS, TEAM_FORMAT } from './schema';

/** Any number will do that other programs in the database do not use. */
const MIGRATION_LOCK = 0x6261636b;

const Row = v.object({
  id: v.number(),
  name: v.string(),
  landmark: v.nullable(v.string()),
  level: v.number(),
  grants: v.array(v.object({ role: v.string(), level: v.number() })),
});

export interface Repository {
  id: number;
  name: string;
  access: Access;
  grants: Grant[];
}

const accessOf = (level: number): Access => ACCESS[level - 1] ?? 'read';

export function refuseNewer(version: number): void {
  if (version > TEAM_FORMAT) throw newerFormatError("The team's database");
}

/** The schema, the repositories in it, and who may use them. */
export class Administration {
  constructor(private readonly connection: Connection) {}

  async visitor(): Promise<{ role: string; mayCreate: boolean; version: number }> {
    const Visitor = v.object({ role: v.string(), mayCreate: v.boolean(), hasSchema: v.boolean() });
    const [{ role, mayCreate, hasSchema } = { role: '', mayCreate: false, hasSchema: false }] =
      await this.connection.rows(
        Visitor,
        `SELECT session_user AS role, has_database_privilege(current_database(), 'CREATE') AS "mayCreate",
              EXISTS (SELECT FROM pg_tables WHERE schemaname = 'backstory' AND tablename = 'version') AS "hasSchema"`,
      );
    const [row] = hasSchema
      ? await this.connection.rows(v.object({ number: v.number() }), 'SELECT number FROM backstory.version')
      : [];
    refuseNewer(row?.number ?? 0);
    return { role, mayCreate, version: row?.number ?? 0 };
  }

  /** All or nothing, and once only if several try at the same time. */
  async migrate(): Promise<void> {
    const { connection } = this;
    await connection.run(`BEGIN; SELECT pg_advisory_xact_lock(${MIGRATION_LOCK})`);
    try {
      for (const step of MIGRATIONS.slice((await this.visitor()).version)) await connection.run(step);
      await connection.run(`UPDATE backstory.version SET number = ${TEAM_FORMAT}; COMMIT`);
    } catch (error) {
      connection.close();
      throw error instanceof ServerError && error.lacksRight
        ? storeError(
            "The team's database has to be set up or upgraded. Its owner can do that with: backstory team setup",
          )
        : error;
    }
  }

  /** Among those that this role was given. */
  async find(own: RepositoryName): Promise<Repository | undefined> {
    const rows = await this.connection.rows(
      Row,
      `SELECT id, name, landmark,
              1 + (id = ANY (backstory.given(2)))::integer + (id = ANY (backstory.given(3)))::integer AS level,
              (SELECT json_agg(json_build_object('role', rolname, 'level', level) ORDER BY rolname)
               FROM backstory.grants JOIN pg_roles ON pg_roles.oid = role WHERE repository = id) AS grants
       FROM backstory.repositories WHERE id = ANY (backstory.given(1)) AND (name = $1 OR root_commit = $2)
       ORDER BY name = $1 DESC, id`,
      own.name,
      own.rootCommit ?? null,
    );
    for (const { id, name, landmark, level, grants } of rows)
      if (await own.isSameAs(name, landmark ?? undefined))
        return {
          id,
          name,
          access: accessOf(level),
          grants: grants.map((each) => ({ role: each.role, access: accessOf(each.level) })),
        };
    return undefined;
  }

  async add(own: RepositoryName): Promise<void> {
    await this.connection.run(
      'SELECT backstory.add_repository($1, $2, $3)',
      own.name,
      own.rootCommit ?? null,
      own.landmark ?? null,
    );
  }

  /** With no access, takes it away. */
  async grant({ id, grants }: Repository, role: string, access: Access | undefined): Promise<void> {
    const others = grants.filter((each) => each.role !== role);
    if (access !== 'admin' && !others.some((each) => each.access === 'admin'))
      throw usageError(`${role} is the repository's only admin; make another one first.`);
    if (!access && others.length === grants.length) throw notFoundError(`${role} was not given this repository.`);
    const changed = await (access
      ? this.connection.run(
          `INSERT INTO backstory.grants SELECT $1, oid, $3 FROM pg_roles WHERE rolname = $2
           ON CONFLICT (repository, role) DO UPDATE SET level = excluded.level RETURNING 1`,
          ...[id, role, ACCESS.indexOf(access) + 1],
        )
      : this.connection.run(
          'DELETE FROM backstory.grants USING pg_roles WHERE repository = $1 AND pg_roles.oid = role AND rolname = $2 RETURNING 1',
          ...[id, role],
        ));
    if (changed.length === 0) throw notFoundError(`PostgreSQL has no role ${role}.`);
  }
}
