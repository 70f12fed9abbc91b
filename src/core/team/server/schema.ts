/**
 * The team database. Step n takes it from version n to n + 1, and is never changed once released.
 *
 * Access rests on `session_user`, the role that logged in, so that it is the same inside the few functions that run with
 * their owner's rights. Those fix their search path, and check access themselves.
 */
export const MIGRATIONS: readonly string[] = [
  `
  CREATE SCHEMA IF NOT EXISTS backstory;
  CREATE TABLE backstory.version (number integer NOT NULL);
  INSERT INTO backstory.version VALUES (0);

  CREATE TABLE backstory.repositories (
    id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name text NOT NULL UNIQUE,
    root_commit text,
    -- A commit that its clones have, and other projects from the same starter have not.
    landmark text,
    -- Differs after the repository was removed and added again.
    epoch uuid NOT NULL DEFAULT gen_random_uuid(),
    last_change bigint NOT NULL DEFAULT 0
  );
  CREATE TABLE backstory.grants (
    repository integer REFERENCES backstory.repositories ON DELETE CASCADE,
    role regrole,
    -- 1 reads, 2 also writes, 3 also grants.
    level smallint NOT NULL CHECK (level BETWEEN 1 AND 3),
    PRIMARY KEY (repository, role)
  );
  CREATE TABLE backstory.sessions (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    repository integer NOT NULL REFERENCES backstory.repositories ON DELETE CASCADE,
    agent text NOT NULL CHECK (agent ~ '^[a-z][a-z0-9-]{0,40}$'),
    session text NOT NULL CHECK (length(session) BETWEEN 1 AND 300),
    owner text NOT NULL DEFAULT session_user,
    machine text NOT NULL CHECK (length(machine) <= 100),
    -- What follows is null once it is withdrawn.
    digest text CHECK (length(digest) <= 100),
    title text CHECK (length(title) <= 1000),
    branch text CHECK (length(branch) <= 1000),
    ended bigint,
    content bytea CHECK (octet_length(content) <= 8388608),
    UNIQUE (repository, agent, session)
  );
  CREATE INDEX ON backstory.sessions (repository, owner);
  CREATE TABLE backstory.turns (
    session bigint REFERENCES backstory.sessions ON DELETE CASCADE,
    number integer,
    time bigint NOT NULL,
    files text NOT NULL,
    text text NOT NULL CHECK (length(text) <= 100000),
    terms tsvector NOT NULL,
    PRIMARY KEY (session, number)
  );
  CREATE INDEX ON backstory.turns USING gin (terms);
  CREATE TABLE backstory.changes (
    session bigint PRIMARY KEY REFERENCES backstory.sessions ON DELETE CASCADE,
    repository integer NOT NULL,
    number bigint NOT NULL,
    UNIQUE (repository, number)
  );

  CREATE FUNCTION backstory.given(least_level integer) RETURNS integer[]
  LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
    SELECT coalesce(array_agg(DISTINCT repository), '{}') FROM backstory.grants JOIN pg_roles ON pg_roles.oid = role
    WHERE level >= least_level AND pg_has_role(session_user, pg_roles.oid, 'MEMBER')
  $$;

  CREATE FUNCTION backstory.add_repository(given_name text, given_root text, given_landmark text) RETURNS void
  LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
  BEGIN
    IF NOT has_database_privilege(session_user, current_database(), 'CREATE') THEN
      RAISE insufficient_privilege;
    END IF;
    WITH added AS (
      INSERT INTO backstory.repositories (name, root_commit, landmark) VALUES (given_name, given_root, given_landmark)
      ON CONFLICT DO NOTHING RETURNING id
    )
    INSERT INTO backstory.grants SELECT id, pg_roles.oid, 3 FROM added, pg_roles WHERE rolname = session_user;
  END $$;

  -- A change is numbered as it commits, under a lock on its repository's row. So the numbers become visible in order,
  -- and a reader that has seen one has seen all below it, however long a push stayed open. They keep up with the clock,
  -- in milliseconds, so that a database restored from a backup gives none of them again.
  CREATE FUNCTION backstory.number_change() RETURNS trigger
  LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
  BEGIN
    WITH counted AS (
      UPDATE backstory.repositories SET last_change = greatest(last_change + 1, extract(epoch FROM clock_timestamp()) * 1000)
      WHERE id = NEW.repository RETURNING last_change
    )
    INSERT INTO backstory.changes SELECT NEW.id, NEW.repository, last_change FROM counted
    ON CONFLICT (session) DO UPDATE SET number = excluded.number;
    RETURN NULL;
  END $$;
  REVOKE ALL ON FUNCTION backstory.number_change FROM PUBLIC;
  CREATE CONSTRAINT TRIGGER number_change AFTER INSERT OR UPDATE ON backstory.sessions
  DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION backstory.number_change();

  -- Each item is a session, or with no content its withdrawal. Returns those that are another role's.
  CREATE FUNCTION backstory.push(into_repository integer, from_machine text, items jsonb)
  RETURNS TABLE (refused_agent text, refused_session text) LANGUAGE plpgsql AS $$
  DECLARE
    item jsonb;
    stored bigint;
  BEGIN
    FOR item IN SELECT jsonb_array_elements(items) LOOP
      UPDATE backstory.sessions
      SET (machine, digest, title, branch, ended, content) =
          (from_machine, item->>'digest', item->>'title', item->>'branch', (item->>'ended')::bigint, decode(item->>'content', 'base64'))
      WHERE (repository, agent, session, owner) = (into_repository, item->>'agent', item->>'session', session_user)
      RETURNING id INTO stored;
      IF stored IS NULL THEN
        INSERT INTO backstory.sessions (repository, agent, session, machine, digest, title, branch, ended, content)
        VALUES (into_repository, item->>'agent', item->>'session', from_machine, item->>'digest', item->>'title',
                item->>'branch', (item->>'ended')::bigint, decode(item->>'content', 'base64'))
        ON CONFLICT DO NOTHING RETURNING id INTO stored;
      END IF;
      IF stored IS NULL THEN
        RETURN QUERY SELECT item->>'agent', item->>'session';
        CONTINUE;
      END IF;
      DELETE FROM backstory.turns WHERE session = stored;
      INSERT INTO backstory.turns SELECT stored, turn.*
      FROM jsonb_to_recordset(item->'turns') AS turn (number integer, time bigint, files text, text text, terms tsvector);
    END LOOP;
  END $$;

  -- Under row-level security PostgreSQL uses no full-text index. Of very common words only the newest turns are ranked.
  CREATE FUNCTION backstory.search(in_repository integer, query tsquery, filters jsonb, most integer)
  RETURNS TABLE (agent text, session text, owner text, title text, number integer, "time" bigint, text text, score real)
  LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp
  SET plan_cache_mode = force_custom_plan SET jit = off AS $$
  BEGIN
    IF NOT in_repository = ANY (backstory.given(1)) THEN RETURN; END IF;
    RETURN QUERY
    WITH candidates AS (
      SELECT s.agent, s.session, s.owner, s.title, t.number, t.time, t.text, t.terms
      FROM backstory.turns t JOIN backstory.sessions s ON s.id = t.session
      WHERE t.terms @@ query AND s.repository = in_repository
        AND (NOT filters ? 'agent' OR starts_with(s.agent, filters->>'agent'))
        AND (NOT filters ? 'session' OR starts_with(s.session, filters->>'session'))
        AND (NOT filters ? 'branch' OR s.branch = filters->>'branch')
        AND (NOT filters ? 'file' OR strpos(lower(t.files), lower(filters->>'file')) > 0)
        AND (NOT filters ? 'since' OR t.time >= (filters->>'since')::numeric)
        AND (NOT filters ? 'until' OR t.time <= (filters->>'until')::numeric)
      ORDER BY t.time DESC LIMIT 3000
    )
    SELECT c.agent, c.session, c.owner, c.title, c.number, c.time, c.text, ts_rank(c.terms, query, 1)
    FROM candidates c ORDER BY 8 DESC, c.time DESC LIMIT least(most, 500);
  END $$;

  ALTER TABLE backstory.repositories ENABLE ROW LEVEL SECURITY;
  ALTER TABLE backstory.grants ENABLE ROW LEVEL SECURITY;
  ALTER TABLE backstory.sessions ENABLE ROW LEVEL SECURITY;
  ALTER TABLE backstory.turns ENABLE ROW LEVEL SECURITY;
  ALTER TABLE backstory.changes ENABLE ROW LEVEL SECURITY;
  CREATE POLICY reads ON backstory.repositories FOR SELECT USING (id = ANY ((SELECT backstory.given(1))::integer[]));
  CREATE POLICY reads ON backstory.grants FOR SELECT USING (repository = ANY ((SELECT backstory.given(1))::integer[]));
  CREATE POLICY reads ON backstory.sessions FOR SELECT USING (repository = ANY ((SELECT backstory.given(1))::integer[]));
  CREATE POLICY reads ON backstory.changes FOR SELECT USING (repository = ANY ((SELECT backstory.given(1))::integer[]));
  CREATE POLICY reads ON backstory.turns FOR SELECT USING (EXISTS (SELECT FROM backstory.sessions s WHERE s.id = turns.session));
  CREATE POLICY grants ON backstory.grants USING (repository = ANY ((SELECT backstory.given(3))::integer[]));
  CREATE POLICY adds ON backstory.sessions FOR INSERT WITH CHECK (owner = session_user AND repository = ANY (backstory.given(2)));
  -- Whoever has become a mere reader may still withdraw.
  CREATE POLICY changes ON backstory.sessions FOR UPDATE
  USING (owner = session_user AND repository = ANY ((SELECT backstory.given(1))::integer[]))
  WITH CHECK (owner = session_user AND repository = ANY (backstory.given(CASE WHEN digest IS NULL AND content IS NULL AND title IS NULL THEN 1 ELSE 2 END)));
  CREATE POLICY writes ON backstory.turns
  USING (EXISTS (SELECT FROM backstory.sessions s WHERE s.id = turns.session AND s.owner = session_user))
  WITH CHECK (EXISTS (
    SELECT FROM backstory.sessions s
    WHERE s.id = turns.session AND s.owner = session_user AND s.repository = ANY ((SELECT backstory.given(2))::integer[])
  ));

  GRANT USAGE ON SCHEMA backstory TO PUBLIC;
  GRANT SELECT ON ALL TABLES IN SCHEMA backstory TO PUBLIC;
  GRANT INSERT, UPDATE, DELETE ON backstory.grants TO PUBLIC;
  GRANT INSERT (repository, agent, session, machine, digest, title, branch, ended, content),
        UPDATE (machine, digest, title, branch, ended, content) ON backstory.sessions TO PUBLIC;
  GRANT INSERT, DELETE ON backstory.turns TO PUBLIC;
  `,
];

export const TEAM_FORMAT = MIGRATIONS.length;
