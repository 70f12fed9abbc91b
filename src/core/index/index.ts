import { toConversation, type Conversation } from '../transcripts/conversation';
import type { SessionLog } from '../transcripts/session';
import { EditTable } from './edit-table';
import { LessonTable } from './lesson-table';
import { INDEX_LAYOUT } from './schema';
import { SessionTable } from './session-table';
import { SourceTable } from './source-table';
import { Database } from './storage/database';
import { SymbolTable } from './symbol-table';
import { Role } from './text/catalog';
import { passagesOfText, passagesOfTurn } from './text/passages';
import { TextTable, type TextDocument } from './text/text-table';

/** A title that is not just the opening of a prompt is searched with the first turn. */
function documentsOf({ title, turns }: Conversation): TextDocument[] {
  const documents = turns.map((turn) => ({ number: turn.number, time: turn.time, passages: passagesOfTurn(turn) }));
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
  /** A new value after every change, for caches to compare. */
  revision = Symbol();
  /** A session is only half in, as nothing can be rolled back. */
  private isTorn = false;

  private constructor(private readonly db: Database) {
    this.sessions = new SessionTable(db);
    this.symbols = new SymbolTable(db);
    this.edits = new EditTable(db, this.symbols);
    this.texts = new TextTable(db);
    this.lessons = new LessonTable(db);
    this.sources = new SourceTable(db);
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
    const keys = log.events.map(({ key }) => key);
    const wasTorn = this.isTorn;
    [this.revision, this.isTorn] = [Symbol(), true];
    const id = this.sessions.put(entry, segments, conversation, keys);
    this.edits.put(id, conversation.turns);
    this.texts.put(id, documentsOf(conversation));
    this.lessons.put(id, conversation.turns);
    this.isTorn = wasTorn;
  }

  /** It has to be opened again: another process has saved, or a change failed midway. */
  isOutdated(): boolean {
    return this.isTorn || this.db.pages.isBehind();
  }

  /** Only as the one writer. */
  save(): void {
    if (this.isTorn) return;
    this.symbols.flush();
    this.texts.flush();
    this.db.save();
  }

  close(): void {
    this.db.close();
  }
}
