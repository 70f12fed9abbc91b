import { createHash } from 'node:crypto';
import { basename, dirname, join } from 'node:path';
import { asObject, asText, asTime, isObject, parseJson, type Json } from '../../../support/json';
import { normalizePath } from '../../../support/recorded-path';
import type { Source, StoredSession } from '../../agent';
import type { SessionLog } from '../../session';
import { sideJson } from '../../side-file';
import type { ForeignDatabase } from '../../sqlite/database';
import { Chat } from './chat';
import { CliMessages } from './cli-messages';
import { nestedObject, textAt } from './key-values';
import { valuesOf } from './protobuf';

/**
 * The command line's `store.db`: blobs named by their hash. The root blob lists the messages that the model still sees,
 * and archives of those that were summarised.
 */
const FIELD = { messages: 1, workspace: 9, archives: 13 };

const headerOf = (database: ForeignDatabase): Json =>
  nestedObject(Buffer.from(textAt(database, 'meta', '0') ?? '', 'hex').toString());

export const isCliStore = (database: ForeignDatabase): boolean =>
  database.has('blobs', 'id', 'data') && database.has('meta', 'key', 'value') && 'agentId' in headerOf(database);

function blobAt(database: ForeignDatabase, id: string): Buffer {
  for (const row of database.rowsWith('blobs', 'id', id)) {
    const data = row.value('data');
    return Buffer.isBuffer(data) ? data : Buffer.from(String(data ?? ''));
  }
  return Buffer.alloc(0);
}

const idsIn = (blob: Buffer, field: number): string[] => valuesOf(blob, field).map((id) => id.toString('hex'));

function folderOf(root: Buffer, about: Json, { path, roots }: Source): string | undefined {
  const uri = valuesOf(root, FIELD.workspace)
    .map(String)
    .find((each) => each.startsWith('file://'));
  const hash = basename(dirname(dirname(path)));
  const folder =
    asText(about.cwd) || (uri ?? roots.find((each) => createHash('md5').update(each).digest('hex') === hash));
  return folder && normalizePath(folder);
}

export function chatIn(database: ForeignDatabase, source: Source): StoredSession {
  const header = headerOf(database);
  const [id, rootId] = [asText(header.agentId) || basename(dirname(source.path)), asText(header.latestRootBlobId)];
  const root = blobAt(database, rootId);
  const about = asObject(sideJson(join(dirname(source.path), 'meta.json')));
  const folder = folderOf(root, about, source);
  const title = asText(about.title) || asText(header.name);

  const read = (): SessionLog[] => {
    const chat = new Chat({ id, parent: asText(asObject(header.subagentInfo).parentAgentId) }, source);
    chat.builder.enter(folder).at(asTime(header.createdAt));
    const messages = new CliMessages(chat, id);
    const archives = idsIn(root, FIELD.archives).map((archive) => blobAt(database, archive));
    let unreadable = rootId && root.length === 0 ? 1 : 0;
    for (const blobId of [...archives, root].flatMap((list) => idsIn(list, FIELD.messages))) {
      const message = parseJson(blobAt(database, blobId).toString());
      if (isObject(message)) messages.read(blobId, message);
      else unreadable++;
    }
    if (unreadable > 0) source.report('some of its messages are missing or in a form that Backstory cannot read');
    if (chat.builder.log.events.length > 0) chat.title(title);
    return [chat.builder.log];
  };
  return { id, version: `${rootId} ${root.length} ${title}`, place: () => (folder ? { folder } : undefined), read };
}
