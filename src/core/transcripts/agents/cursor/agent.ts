import { basename, dirname, join } from 'node:path';
import { namesIn } from '../../../support/files';
import { isObject } from '../../../support/json';
import type { Agent, StoreEntry } from '../../agent';
import { chatIn, isCliStore } from './cli-store';
import { composersIn, isEditorDatabase } from './editor-database';
import { mayBeSlugOf } from './project-folder';
import { isTextTranscript, readTextTranscript } from './text-transcript';
import { TranscriptRecords } from './transcript';

const TRANSCRIPT = /\.(?:jsonl|txt)(?:\.(?:gz|zst))?$/;

/** A portable or moved Cursor is told by what its built-in extensions leave behind. */
const isCursorsOwn = (userFolder: string): boolean =>
  /^cursor\b/i.test(basename(dirname(userFolder))) ||
  namesIn(join(userFolder, 'globalStorage')).some((name) => name.startsWith('anysphere.cursor-'));

/** `<hash of the folder>/<id>/store.db`. A chat that began in a subfolder has a hash that cannot be foreseen. */
const isInChats = ({ parts, isFolder }: StoreEntry): boolean =>
  isFolder ? parts.length <= 2 : parts.length === 3 && parts[2] === 'store.db';

/** `<slug>/agent-transcripts/…`, which lies beside terminal logs and tool output that change all the time. */
function isInProjects({ path, parts, isFolder }: StoreEntry, roots: readonly string[]): boolean {
  const [slug = '', inner] = parts;
  if (inner === undefined) return isFolder && roots.some((root) => mayBeSlugOf(slug, root));
  return inner === 'agent-transcripts' && (isFolder || TRANSCRIPT.test(path));
}

export const cursor: Agent = {
  id: 'cursor',
  version: 3,
  deletesRewoundTurns: true,

  stores({ env, home, editorFolders }) {
    const usual = join(home, '.cursor');
    // The editor heeds none of the command line's variables, so the usual folder always counts.
    const data = env.CURSOR_DATA_DIR || usual;
    const settings = env.CURSOR_CONFIG_DIR || (env.XDG_CONFIG_HOME ? join(env.XDG_CONFIG_HOME, 'cursor') : usual);
    return [
      ...editorFolders.filter(isCursorsOwn).map((folder) => join(folder, 'globalStorage', 'state.vscdb')),
      ...[...new Set([data, usual])].map((folder) => join(folder, 'projects')),
      ...[...new Set([settings, usual])].map((folder) => join(folder, 'chats')),
    ];
  },

  looksAt(entry, roots) {
    const store = basename(entry.parts.reduce((path) => dirname(path), entry.path));
    return store === 'chats' ? isInChats(entry) : isInProjects(entry, roots);
  },

  records: {
    recognises: ({ role, message, type }) =>
      (role === 'user' || role === 'assistant') &&
      type === undefined &&
      isObject(message) &&
      Array.isArray(message.content),
    createReader: (source) => new TranscriptRecords(source),
  },

  text: { recognises: isTextTranscript, read: readTextTranscript },

  database: {
    recognises: (database) => isEditorDatabase(database) || isCliStore(database),
    sessionsIn: (database, source) =>
      isEditorDatabase(database) ? composersIn(database, source) : [chatIn(database, source)],
  },
};
