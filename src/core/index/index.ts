import { mergeLogs } from '../archive/merge';
import { toConversation, type Conversation, type Turn } from '../transcripts/conversation';
import type { SessionLog } from '../transcripts/session';
import { EditTable } from './edit-table';
import { LessonTable } from './lesson-table';
import { INDEX_LAYOUT } from './schema';
import { listedKeyOf, SessionTable, type IndexedSession } from './session-table';
import { SourceTable } from './source-table';
import { Database } from './storage/database';
import { SymbolTable } from './symbol-table';
import { isFirstHand, refersToEarlierTurns, tailOf, TailTable, type Tail } from './tail-table';
import { Role } from './text/catalog';
import { passagesOfText, passagesOfTurn } from './text/passages';
import { TextTable, type Passage, type TextDocument } from './text/text-table';

const documentOf = (turn: Turn): Required<TextDocument> & { passages: Passage[] } => ({
  number: turn.number,
  time: turn.time,
  passages: passagesOfTurn(turn),
});

const keysOf = (log: SessionLog): number[] => log.events.map(({ key }) => listedKeyOf(log, key));

/** A title that is not just the opening of a prompt is searched with the first turn. */
function documentsOf({ title, turns }: Conversation): TextDocument[] {
  const documents = turns.map(documentOf);
  const opening = title.replace(/…$/, '');
  if (!documents.slice(0, 5).some(({ passages }) => passages[0]?.text.includes(opening)))
    documents[0]?.passages.push(...passagesOfText(title, Role.title));
  return documents;
}

/** Everything that is derived from the archive. It can be thrown away at any time. */
export class Index {
  readonly sessions: SessionTable;
  readonly edits: EditTable;
  readonly symbols: SymbolTable;
  /** A shelf is a session's row, and a document one of its turns. */
  readonly texts: TextTable;
  readonly lessons: LessonTable;
  readonly sources: SourceTable;
  readonly tails: TailTable;
  /** A new value after every change, for caches to compare. */
  revision = Symbol();
  /** A session is only half in, as nothing can be rolled back. */
  isTorn = false;

  private constructor(private readonly db: Database) {
    this.sessions = new SessionTable(db);
    this.symbols = new SymbolTable(db);
    this.edits = new EditTable(db, this.symbols);
    this.texts = new TextTable(db);
    this.lessons = new LessonTable(db);
    this.sources = new SourceTable(db);
    this.tails = new TailTable(db);
  }

  /** Empty with `isBlank`, or if none of this format has been saved whole. */
  static async open(folder: string, isBlank: boolean): Promise<Index> {
    return new Index(await Database.open(folder, INDEX_LAYOUT, isBlank));
  }

  get savedBytes(): number {
    return this.db.pages.savedBytes;
  }

  get unsavedBytes(): number {
    return this.db.pages.unsavedBytes;
  }

  put(entry: string, segments: readonly number[], log: SessionLog): void {
    const conversation = toConversation(log);
    const { turns, branch = null, owner = null } = conversation;
    this.change(() => {
      const abandoned = turns.flatMap((turn) => (turn.abandoned ? [turn.number] : [])).join();
      const facts = {
        ...conversation,
        entry,
        segments: segments.join(),
        turns: turns.length,
        branch,
        owner,
        abandoned,
      };
      // A teammate's events are never taken for copies of the user's.
      const id = this.sessions.put(facts, owner === null || log.keptBy ? keysOf(log) : []);
      this.edits.put(id, turns);
      this.texts.put(id, documentsOf(conversation));
      this.lessons.put(id, turns);
      this.tails.put(entry, owner === null ? tailOf(log, turns) : undefined);
    });
  }

  /** Adds to the end of a long session. False, with nothing changed, if the addition bears on more than its tail. */
  extend(entry: string, segments: readonly number[], tail: Tail, addition: SessionLog): boolean {
    const known = this.sessions.ofEntry(entry);
    const isAtEnd = addition.events.every(({ kind, time }) => kind !== 'title' && time >= tail.notBefore);
    if (!known || !isAtEnd || !isFirstHand(addition.events) || addition.retracted || addition.insertions) return false;
    const log = mergeLogs(tail.log, addition);
    if (refersToEarlierTurns(log.events)) return false;
    const end = toConversation(log);
    const turns = end.turns.map((turn) => ({ ...turn, number: turn.number + tail.turn - 1 }));
    const span = { started: Math.min(tail.started, end.started), ended: Math.max(tail.ended, end.ended) };
    this.change(() => {
      const facts = { ...known, ...span, segments: segments.join(), turns: tail.turn - 1 + turns.length };
      const id = this.sessions.put({ ...facts, branch: log.branch ?? null }, keysOf(addition));
      this.edits.put(id, turns, tail.turn);
      this.texts.put(id, turns.map(documentOf), tail.turn);
      this.lessons.postpone(id);
      this.tails.put(entry, tailOf(log, turns, tail));
    });
    return true;
  }

  /** Its texts stay in the file, though nothing finds them. */
  remove({ id }: IndexedSession): void {
    this.change(() => {
      for (const table of [this.edits, this.texts, this.lessons]) table.put(id, []);
      this.sessions.remove(id);
    });
  }

  /** It has to be opened again: another process has saved, or a change failed midway. */
  isOutdated(): boolean {
    return this.isTorn || this.db.pages.isBehind();
  }

  /** Only as the one writer. */
  save(isAtRest = false): void {
    if (this.isTorn) return;
    this.symbols.flush();
    this.texts.flush();
    this.db.save(isAtRest);
  }

  close(): void {
    this.db.close();
  }

  private change(work: () => void): void {
    const wasTorn = this.isTorn;
    [this.revision, this.isTorn] = [Symbol(), true];
    work();
    this.isTorn = wasTorn;
  }
}
