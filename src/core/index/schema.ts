import type { Layout } from './storage/database';
import { TEXT_SCHEMA } from './text/text-table';

const schema = `
  CREATE TABLE sessions (
    id INTEGER PRIMARY KEY, entry TEXT NOT NULL UNIQUE, segments TEXT NOT NULL, agent TEXT NOT NULL,
    session TEXT NOT NULL, title TEXT NOT NULL, started INTEGER NOT NULL, ended INTEGER NOT NULL, turns INTEGER NOT NULL,
    branch TEXT, owner TEXT, abandoned TEXT NOT NULL
  );
  CREATE INDEX sessions_by_id ON sessions (session);

  -- Which session holds each event, so that a fork does not store its parent's again.
  CREATE TABLE events (key INTEGER PRIMARY KEY, session INTEGER NOT NULL);

  ${TEXT_SCHEMA}

  CREATE TABLE edits (
    id INTEGER PRIMARY KEY, key INTEGER NOT NULL, session INTEGER NOT NULL, turn INTEGER NOT NULL, time INTEGER NOT NULL,
    path TEXT NOT NULL, file TEXT NOT NULL, action TEXT NOT NULL, movedFrom TEXT, partial INTEGER NOT NULL, lines BLOB NOT NULL,
    notBefore INTEGER NOT NULL
  );
  CREATE INDEX edits_by_session ON edits (session, turn, path);
  CREATE INDEX edits_by_file ON edits (file);
  CREATE INDEX moves ON edits (path) WHERE movedFrom IS NOT NULL;
  CREATE TABLE added_lines (key INTEGER, edit INTEGER, PRIMARY KEY (key, edit)) WITHOUT ROWID;
  CREATE TABLE declarations (
    edit INTEGER, position INTEGER, name TEXT NOT NULL, added INTEGER NOT NULL, PRIMARY KEY (edit, position)
  ) WITHOUT ROWID;
  CREATE INDEX declarations_by_name ON declarations (name);
  CREATE TABLE symbols (id INTEGER PRIMARY KEY, name TEXT NOT NULL, path TEXT NOT NULL, UNIQUE (name, path));
  CREATE VIRTUAL TABLE symbol_words USING fts4(content='', words, matchinfo=fts3);

  -- Each spell of an error. Its fix is read from the archive.
  CREATE TABLE spells (
    session INTEGER NOT NULL, run INTEGER NOT NULL, signature TEXT NOT NULL, time INTEGER NOT NULL, outcome TEXT NOT NULL,
    direct INTEGER NOT NULL
  );
  CREATE INDEX spells_by_session ON spells (session);

  -- With their quotes, so that danger zones need no archive.
  CREATE TABLE mishaps (session INTEGER NOT NULL, mishap TEXT NOT NULL);
  CREATE INDEX mishaps_by_session ON mishaps (session);

  CREATE TABLE tails (entry TEXT PRIMARY KEY, tail BLOB NOT NULL);
  -- Sessions that have grown since their spells and mishaps were worked out.
  CREATE TABLE unlearnt (session INTEGER PRIMARY KEY);

  CREATE TABLE sources (path TEXT PRIMARY KEY, version TEXT NOT NULL, outcome TEXT NOT NULL) WITHOUT ROWID;
  CREATE TABLE bookmarks (path TEXT PRIMARY KEY, readers TEXT NOT NULL, place TEXT NOT NULL)
`;

/** An index of an older format is rebuilt from the archive. */
export const INDEX_LAYOUT: Layout = { format: 6, schema };
