import { maxBy } from '../../../support/collections';
import { hashOf } from '../../../text/hash';
import type { ForeignDatabase, Row } from '../../sqlite/database';

const GENERATIONS = [
  { messages: 'message', parts: 'part' },
  { messages: 'session_message', parts: 'session_part' },
];
/** Counted back from the newest session, so that time alone changes no version. */
const AT_WORK_WITHIN_MS = 24 * 3_600_000;

interface Session {
  id: string;
  title: string;
  directory: string;
  updated: number;
}

/** Reads only the start of the row, however large its data. */
const markOf = (row: Row): string => `${row.rowid} ${row.text('time_updated')} ${row.size}`;

/**
 * Messages and parts change in place without touching their session's row, but a look at all of them would read most
 * of a database that can reach gigabytes. Every prompt does touch that row. So each row counts in the sessions that
 * were prompted lately. For the others, OpenCode's own count of changes does, or else the last message and its parts.
 */
export class SessionVersions {
  private readonly newest: number = 0;
  private readonly changeCounts = new Map<string, string>();

  constructor(
    private readonly database: ForeignDatabase,
    sessions: Iterable<Session>,
  ) {
    const now = Date.now();
    // One session that is dated in the future must not put all the others to rest.
    for (const { updated } of sessions) if (updated <= now) this.newest = Math.max(this.newest, updated);
    for (const row of database.rows('event_sequence')) this.changeCounts.set(row.text('aggregate_id'), row.text('seq'));
  }

  of({ id, title, directory, updated }: Session): string {
    const isAtRest = this.newest - updated > AT_WORK_WITHIN_MS;
    const count = this.changeCounts.get(id) ?? '';
    const marks = isAtRest && count ? [] : this.marksOf(id, isAtRest);
    return hashOf(title, directory, String(updated), count, marks.join()).toString(36);
  }

  private marksOf(session: string, isAtRest: boolean): string[] {
    return GENERATIONS.flatMap(({ messages, parts }) => {
      const rows = [...this.database.rowsWith(messages, 'session_id', session)];
      const last = maxBy(rows, ({ rowid }) => rowid);
      if (!last) return [];
      if (!isAtRest) return [...rows, ...this.database.rowsWith(parts, 'session_id', session)].map(markOf);
      const newest = [last, ...this.database.rowsWith(parts, 'message_id', last.text('id'))];
      return [String(rows.length), ...newest.map(markOf)];
    });
  }
}
