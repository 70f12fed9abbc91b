import { groupBy } from '../../../support/collections';
import { isObject, parseJson, type Json } from '../../../support/json';
import { normalizePath } from '../../../support/recorded-path';
import type { DatabaseFormat, Source } from '../../agent';
import type { ForeignDatabase, Row } from '../../sqlite/database';
import { byCreation, byId, messageWithParts, typedMessage, type Message } from './messages';
import { logOf, withTopmostParent, type SessionFacts } from './session-log';
import { SessionVersions } from './versions';

/** OpenCode 2 copies every session into tables of its own, and leaves the old ones to OpenCode 1. */
const SESSION_TABLES = ['session', 'session_v2'];

interface ListedSession extends SessionFacts {
  created: number;
  updated: number;
}

/** Oldest first, so that a fork or a subagent follows the session that it came from. */
function listSessions(database: ForeignDatabase): Map<string, ListedSession> {
  const sessions = SESSION_TABLES.flatMap((table) => [...database.rows(table)]).map((row) => ({
    id: row.text('id'),
    directory: row.text('directory'),
    title: row.text('title'),
    parent: row.text('parent_id'),
    forkOf: row.text('fork_session_id'),
    created: Number(row.value('time_created')),
    updated: Number(row.value('time_updated')),
  }));
  // Of a session that is in both tables, the row that was changed last stays.
  sessions.sort((a, b) => a.created - b.created || a.updated - b.updated);
  return new Map(sessions.map((session) => [session.id, session]));
}

class SessionRows {
  constructor(
    private readonly database: ForeignDatabase,
    private readonly session: string,
    private readonly source: Source,
  ) {}

  messages(): Message[] {
    const older = this.messagesWithParts();
    if (older.length === 0) return this.typedMessages();
    // Some releases of OpenCode 1 repeat messages in the newer table under other ids.
    if (!this.database.has('session_v2')) return older;
    const migrated = new Set(older.map(({ id }) => id));
    return [...older, ...this.typedMessages(migrated)].sort((a, b) => (a.created ?? 0) - (b.created ?? 0));
  }

  private messagesWithParts(): Message[] {
    const parts = groupBy(this.rowsOf('part'), (row) => row.text('message_id'));
    const messages = this.rowsOf('message').flatMap((row) => {
      const id = row.text('id');
      const own = (parts.get(id) ?? []).map((part) => ({ id: part.text('id'), part })).sort(byId);
      const records = own.flatMap(({ part }) => this.dataOf(part));
      return this.dataOf(row).flatMap((info) => messageWithParts({ ...info, id }, records));
    });
    return messages.sort(byCreation);
  }

  private typedMessages(except?: ReadonlySet<string>): Message[] {
    const parts = groupBy(this.rowsOf('session_part', 'ordinal'), (row) => row.text('message_id'));
    return this.rowsOf('session_message', 'seq').flatMap((row) => {
      const id = row.text('id');
      if (except?.has(id)) return [];
      // Where a message has rows for its parts, they stand in for its own content.
      const content = parts.get(id)?.flatMap((part) => this.dataOf(part));
      return this.dataOf(row).flatMap((data) =>
        typedMessage({ ...data, id, type: row.text('type'), content: content ?? data.content }),
      );
    });
  }

  private rowsOf(table: string, orderedBy?: string): Row[] {
    const rows = [...this.database.rowsWith(table, 'session_id', this.session)];
    return orderedBy ? rows.sort((a, b) => Number(a.value(orderedBy)) - Number(b.value(orderedBy))) : rows;
  }

  private dataOf(row: Row): Json[] {
    const data = parseJson(row.text('data'));
    if (isObject(data)) return [data];
    this.source.report(`${row.text('id') || row.text('message_id')} is not a JSON record and was skipped`);
    return [];
  }
}

export const openCodeDatabase: DatabaseFormat = {
  recognises: (database) =>
    SESSION_TABLES.some((table) => database.has(table, 'id', 'project_id', 'directory')) &&
    (database.has('part', 'message_id', 'session_id', 'data') ||
      database.has('session_message', 'session_id', 'type', 'data')),

  *sessionsIn(database, source) {
    const sessions = listSessions(database);
    const versions = new SessionVersions(database, sessions.values());
    for (const session of sessions.values()) {
      const { id, directory } = session;
      yield {
        id,
        version: versions.of(session),
        place: () => (directory ? { folder: normalizePath(directory) } : undefined),
        read() {
          const facts = withTopmostParent(session, (each) => sessions.get(each)?.parent);
          return [logOf(facts, new SessionRows(database, id, source).messages(), source)];
        },
      };
    }
  },
};
