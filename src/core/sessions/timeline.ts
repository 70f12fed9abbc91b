import { editsUnder } from '../attribution/attribution';
import { notFoundError, storeError } from '../errors';
import type { Index } from '../index/index';
import type { IndexedSession } from '../index/session-table';
import type { Store } from '../store/store';
import { groupBy, unique } from '../support/collections';
import { plural } from '../text/excerpt';
import { editsOf, headlineOf, isShared, type Conversation, type Turn } from '../transcripts/conversation';
import { findById, turnId } from './ids';

export interface SessionSummary {
  session: string;
  agent: string;
  /** The teammate who shared it. */
  owner?: string;
  title: string;
  started: string;
  ended: string;
  turns: number;
  files: string[];
}

export interface SessionList {
  sessions: SessionSummary[];
  /** Before the limit. */
  total: number;
}

export interface TurnSummary {
  id: string;
  number: number;
  time: string;
  headline: string;
  files: string[];
  /** The user took it back. */
  abandoned?: true;
}

export interface TurnDetail
  extends TurnSummary, Pick<Turn, 'form' | 'prompt' | 'attachments' | 'steps' | 'supplements'> {}

export interface SessionDetail extends SessionSummary {
  branch?: string;
  continues?: string;
  conversation: TurnDetail[];
}

/** Both ends count. */
export interface TurnRange {
  from: number;
  to: number;
}

const MAX_HEADLINE = 100;
const iso = (time: number): string => new Date(time).toISOString();

function summaryOfTurn(session: string, turn: Turn): TurnSummary {
  const files = unique(editsOf(turn).map(({ path }) => path));
  return {
    id: turnId(session, turn.number),
    number: turn.number,
    time: iso(turn.time),
    headline: headlineOf(turn, MAX_HEADLINE),
    files,
    ...(turn.abandoned && { abandoned: true as const }),
  };
}

function summaryOf(
  { session, agent, owner, title, started, ended, turns }: IndexedSession,
  paths: readonly string[],
): SessionSummary {
  return {
    session,
    agent,
    ...(owner !== null && { owner }),
    title,
    started: iso(started),
    ended: iso(ended),
    turns,
    files: unique(paths),
  };
}

/** The sessions, for reading. */
export class Timeline {
  constructor(
    private readonly store: Store,
    private readonly index: Index,
  ) {}

  /** Most recently active first. With a path, those that changed the file, under any name that it has had. */
  list(limit?: number, path?: string): SessionList {
    const changes = groupBy(this.index.edits.changes(), ({ session }) => session);
    const touching = path === undefined ? undefined : new Set(this.editsOf(path).map(({ session }) => session));
    const rows = this.index.sessions.all().filter(({ id }) => touching?.has(id) ?? true);
    const sessions = rows
      .slice(0, limit)
      .map((row) => summaryOf(row, changes.get(row.id)?.map((change) => change.path) ?? []));
    return { sessions, total: rows.length };
  }

  has(session: string): boolean {
    return this.rowOf(session) !== undefined;
  }

  turnsOf(session: string, path?: string): TurnSummary[] {
    const { row, conversation } = this.open(session);
    const own = path === undefined ? undefined : this.editsOf(path).filter((edit) => edit.session === row.id);
    const turns = conversation.turns
      .filter(isShared)
      .filter(({ number }) => own?.some(({ turn }) => turn === number) ?? true);
    return turns.map((turn) => summaryOfTurn(row.session, turn));
  }

  /** One turn and its neighbours. */
  around(session: string, turn: number): SessionDetail {
    const detail = this.detailOf(session, { from: turn - 1, to: turn + 1 });
    if (detail.conversation.some(({ number }) => number === turn)) return detail;
    throw notFoundError(`Session ${detail.session} has no turn ${turn}; it has ${plural(detail.turns, 'turn')}.`);
  }

  detailOf(session: string, { from, to }: TurnRange = { from: 1, to: Infinity }): SessionDetail {
    const { row, conversation } = this.open(session);
    const { branch, continues, turns } = conversation;
    const shown = turns.filter(({ number }) => from <= number && number <= to);
    const details = shown.map((turn) => ({
      ...summaryOfTurn(row.session, turn),
      form: turn.form,
      prompt: turn.prompt,
      ...(turn.attachments && { attachments: turn.attachments }),
      steps: turn.steps,
      supplements: turn.supplements,
    }));
    return {
      ...summaryOf(
        row,
        turns.flatMap(editsOf).map(({ path }) => path),
      ),
      branch,
      continues,
      conversation: details,
    };
  }

  private editsOf(path: string): { session: number; turn: number }[] {
    return editsUnder(this.index.edits, [path, ...this.index.edits.formerPathsOf(path)]);
  }

  private rowOf(session: string): IndexedSession | undefined {
    return findById(this.index.sessions.all(), (row) => row.session, session);
  }

  private open(session: string): { row: IndexedSession; conversation: Conversation } {
    const row = this.rowOf(session);
    if (!row) throw notFoundError(`There is no session ${session} in this workspace.`);
    const conversation = this.store.sessions.conversationOf(row);
    if (!conversation)
      throw storeError(
        `The archive of session ${row.session} is damaged. If its transcript is still there, reindex and import it again.`,
      );
    return { row, conversation };
  }
}
