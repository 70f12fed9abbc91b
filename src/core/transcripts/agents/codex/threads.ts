import { asObject, asText, asTime, type Json } from '../../../support/json';
import { addFolder, emptyLog } from '../../log-builder';
import type { SessionLog } from '../../session';

/** Replayed records are written in one burst, so a pause this long ends a replay that has no turn ids. */
const REPLAY_PAUSE_MS = 1000;

/** Codex's ids are version 7 UUIDs, which begin with the time they were made. */
function timeOfId(id: string): number | undefined {
  return /^[\da-f]{8}-[\da-f]{4}-7/.test(id) ? parseInt(id.slice(0, 8) + id.slice(9, 13), 16) : undefined;
}

interface Thread {
  id: string;
  log: SessionLog;
  isSubagent: boolean;
  /** A reviewer's replies are verdicts. An internal run, such as the check of an approval, is no part of the work. */
  role?: 'reviewer' | 'internal';
  /** Tells this file's messages from those with the same words in the thread's earlier files. */
  scope: string;
  /** The key of the brief that a subagent is working on. */
  brief?: number;
  started: number;
}

function roleOf(subagent: unknown): Thread['role'] {
  if (subagent === 'review') return 'reviewer';
  const kind = asText(subagent) || asText(asObject(subagent).other);
  return /^(?:guardian|compact|memory)/.test(kind) ? 'internal' : undefined;
}

/**
 * Tracks whose history a file is telling. A fork or a subagent first replays its parent with fresh timestamps; those
 * records go to the parent, at the time their turn began. A subagent's own work also joins its parent's session.
 */
export class Threads {
  private readonly logs = new Map<string, SessionLog>();
  /** The file's own thread, then those that it replays. */
  private readonly threads: Thread[] = [];
  private replay?: { thread: Thread; time: number; hasTurnIds: boolean };
  private clock: number;
  /** The turn was copied from another agent's session. */
  isInImportedTurn = false;

  constructor(private readonly fallback: { session: string; time: number }) {
    this.clock = fallback.time;
  }

  get current(): Thread {
    return this.replay?.thread ?? this.threads[0] ?? this.open({});
  }

  get time(): number {
    return this.replay?.time ?? this.clock;
  }

  get all(): SessionLog[] {
    return [...this.logs.values()].reverse();
  }

  /** A header from which the file's own thread can be opened again. Undefined during a replay. */
  restingHeader(): Json | undefined {
    const [own] = this.threads;
    if (!own || this.replay || own.isSubagent || this.isInImportedTurn) return undefined;
    return { id: own.id, cwd: own.log.folders[0], forked_from_id: own.log.continues, scope: own.scope };
  }

  advance(time: number | undefined): void {
    if (time === undefined) return;
    if (this.replay?.hasTurnIds === false && time - this.clock > REPLAY_PAUSE_MS) this.replay = undefined;
    this.clock = time;
  }

  readHeader(meta: Json): void {
    if (this.threads.some((thread) => thread.id === meta.id)) return;
    const thread = this.open(meta);
    if (this.threads.length > 1) this.replay = { thread, time: thread.started, hasTurnIds: false };
  }

  startTurn(turnId: string): void {
    if (turnId) this.isInImportedTurn = turnId.startsWith('external-import-turn-');
    const time = timeOfId(turnId);
    if (!this.replay || time === undefined) return;
    const thread = this.threads.find((candidate) => candidate.started <= time) ?? this.replay.thread;
    this.replay = thread === this.threads[0] ? undefined : { thread, time, hasTurnIds: true };
  }

  private open(meta: Json): Thread {
    const id = asText(meta.id) || this.fallback.session;
    const { subagent } = asObject(meta.source);
    const parent = asText(asObject(asObject(subagent).thread_spawn).parent_thread_id) || asText(meta.parent_thread_id);
    const session = (subagent !== undefined && parent) || id;
    const log = this.logs.get(session) ?? emptyLog('codex', session);
    this.logs.set(session, log);
    addFolder(log, asText(meta.cwd));
    log.branch ||= asText(asObject(meta.git).branch) || undefined;
    log.remote ||= asText(asObject(meta.git).repository_url) || undefined;
    if (session === id) log.continues = asText(meta.forked_from_id) || undefined;
    const thread = {
      id,
      log,
      isSubagent: subagent !== undefined,
      role: roleOf(subagent),
      scope: asText(meta.scope) || (meta.history_base ? `${id} ${asText(meta.timestamp)}` : id),
      started: timeOfId(id) ?? asTime(meta.timestamp) ?? this.clock,
    };
    this.threads.push(thread);
    return thread;
  }
}
