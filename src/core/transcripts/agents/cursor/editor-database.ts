import { asObject, asText, isObject, parseJson, type Json } from '../../../support/json';
import { hashOf } from '../../../text/hash';
import type { Source, StoredSession } from '../../agent';
import type { SessionLog } from '../../session';
import type { ForeignDatabase, Row } from '../../sqlite/database';
import { Chat } from './chat';
import { readComposer } from './composer';
import { CHATS, objectAt } from './key-values';
import { Workspaces } from './workspaces';

const COMPOSER = 'composerData:';
/** More than an agent has under way at once. */
const UNSETTLED_MESSAGES = 16;
const MAX_NESTING = 8;

export const isEditorDatabase = (database: ForeignDatabase): boolean => database.has(CHATS, 'key', 'value');

/**
 * Reads no value. The index gives every message's row id, which shows those that are new or replaced. One that is
 * completed in place keeps its id and grows, but a size costs a page, so only the newest are measured.
 */
function versionOf(database: ForeignDatabase, id: string, composer: Row): string {
  const messages = [...database.rowsStartingWith(CHATS, 'key', `bubbleId:${id}:`)].sort((a, b) => a.rowid - b.rowid);
  const sizes = [composer, ...messages.slice(-UNSETTLED_MESSAGES)].map(({ size }) => size);
  return hashOf([composer, ...messages].map(({ rowid }) => rowid).join(), sizes.join()).toString(36);
}

/** A chat, which Cursor calls a composer. */
class StoredComposer implements StoredSession {
  readonly id: string;
  private known?: { composer?: Json; parent?: string; folder?: string };

  constructor(
    private readonly row: Row,
    private readonly database: ForeignDatabase,
    private readonly workspaces: Workspaces,
    private readonly source: Source,
  ) {
    this.id = row.text('key').slice(COMPOSER.length);
  }

  get version(): string {
    return versionOf(this.database, this.id, this.row);
  }

  place(): { folder: string } | undefined {
    const { folder } = this.facts();
    return folder ? { folder } : undefined;
  }

  read(): SessionLog[] {
    const { composer, parent, folder } = this.facts();
    const chat = new Chat({ id: this.id, parent }, this.source);
    chat.builder.enter(folder);
    if (composer) readComposer(chat, this.id, composer, this.database, this.source);
    // A chat that was deleted leaves an empty row.
    else if (this.row.text('value')) this.source.report(`the chat ${this.id} is damaged`);
    return [chat.builder.log];
  }

  private facts(): NonNullable<StoredComposer['known']> {
    if (this.known) return this.known;
    const composer = parseJson(this.row.text('value'));
    if (!isObject(composer)) return (this.known = {});
    let [id, current] = [this.id, composer];
    let folder = this.workspaces.folderOf(id, current);
    for (let depth = 0; depth < MAX_NESTING; depth++) {
      const parent = asText(
        asObject(current.subagentInfo ?? this.workspaces.headerOf(id).subagentInfo).parentComposerId,
      );
      if (!parent) break;
      [id, current] = [parent, objectAt(this.database, CHATS, COMPOSER + parent)];
      folder = this.workspaces.folderOf(id, current) ?? folder;
    }
    return (this.known = { composer, folder, parent: id === this.id ? undefined : id });
  }
}

/** Oldest first, so that a duplicated chat follows its original. */
export function* composersIn(database: ForeignDatabase, source: Source): Generator<StoredSession> {
  const workspaces = new Workspaces(database, source);
  const rows = [...database.rowsStartingWith(CHATS, 'key', COMPOSER)].sort((a, b) => b.rowid - a.rowid);
  // A row that has been measured holds on to its page, so none is kept.
  for (let row = rows.pop(); row; row = rows.pop()) yield new StoredComposer(row, database, workspaces, source);
}
