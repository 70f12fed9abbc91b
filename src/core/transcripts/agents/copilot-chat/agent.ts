import { join } from 'node:path';
import { statOf } from '../../../support/files';
import type { Json } from '../../../support/json';
import type { Agent, RecordReader, Source } from '../../agent';
import { EventLogReader, isEvent, isFromVsCode } from '../copilot-cli/event-log';
import { AGENT_ID, ChatReader, holdsChat } from './reader';
import { transcriptDialect } from './transcript';
import { mayShowWorkspace, TRANSCRIPTS_PARENT } from './window';

const CHAT_FILE = /\.jsonl?$/;
const CHAT_FOLDERS = new Set(['chatsessions', `${TRANSCRIPTS_PARENT}/transcripts`]);

const isTranscript = (record: Json): boolean => isEvent(record) && isFromVsCode(record);

/** The first record that is known says which of the formats a file has. */
function createReader(source: Source): RecordReader {
  let reader: RecordReader | undefined;
  return {
    read(record) {
      if (holdsChat(record)) reader ??= new ChatReader(source);
      else if (isTranscript(record)) reader ??= new EventLogReader(source, transcriptDialect);
      reader?.read(record);
    },
    finish: () => reader?.finish() ?? [],
  };
}

export const copilotChat: Agent = {
  id: AGENT_ID,
  version: 3,
  deletesRewoundTurns: true,

  stores: ({ editorFolders }) =>
    editorFolders.flatMap((user) => [
      join(user, 'workspaceStorage'),
      join(user, 'globalStorage', 'emptyWindowChatSessions'),
    ]),

  looksAt({ path, parts, isFolder }, roots) {
    if (isFolder && parts.length === 1) return mayShowWorkspace(path, roots);
    const folder = (isFolder ? parts.slice(1) : parts.slice(1, -1)).join('/').toLowerCase();
    if (isFolder) return folder === TRANSCRIPTS_PARENT || CHAT_FOLDERS.has(folder);
    if (!CHAT_FILE.test(path) || (parts.length > 1 && !CHAT_FOLDERS.has(folder))) return false;
    // A chat that has been turned into a log leaves its old file behind.
    return !(path.endsWith('.json') && statOf(`${path}l`));
  },

  records: { recognises: (record) => holdsChat(record) || isTranscript(record), createReader },
};
