import { basename, dirname, join } from 'node:path';
import { bytesOf } from '../../../support/files';
import { asList, asObject, asText, asTime, isObject, parseJson, type Json } from '../../../support/json';
import { decodeText, encodingOf } from '../../../text/decode';
import { hashOf } from '../../../text/hash';
import type { BundleFormat, RecordReader, Source } from '../../agent';
import { LogBuilder } from '../../log-builder';
import type { SessionLog } from '../../session';
import { sideJson } from '../../side-file';
import { addApiHistory } from './api-history';
import { ENVIRONMENT_TAG, folderIn } from './environment';
import { blocksOf, exchangesOf, isApiMessage } from './exchanges';
import { agentByContent, agentByPlace, CLINE, ROO_CODE } from './identity';
import { isUiEntry, roundsOf } from './rounds';
import { UiHistory } from './ui-history';

const UI_FILE = 'ui_messages.json';
const API_FILE = 'api_conversation_history.json';
const HISTORY_ITEM = 'history_item.json';
export const TASK_FILES = [UI_FILE, API_FILE];
const SIDE_FILES = [HISTORY_ITEM, 'task_metadata.json', 'context_history.json'];

const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;

interface Task {
  entries: readonly Json[];
  messages: readonly Json[];
  /** Set if the files lie in the task's own folder. */
  id?: string;
  /** What Roo Code notes of a task beside it. */
  item?: Json;
}

/** Many programs keep lists of `{role, content}`, so a message counts only by what these two wrap around it. */
export function isTaskRecord(record: Json): boolean {
  if (isUiEntry(record)) return true;
  if (record.role !== 'user' || !Array.isArray(record.content)) return false;
  return blocksOf(record)
    .map((block) => asText(block.text))
    .some((text) => text.startsWith(ENVIRONMENT_TAG) || (text.startsWith('<task>\n') && text.includes('\n</task>')));
}

/** Cline lists all its tasks in one file, which is large, and so is the last resort. */
function listedFolderOf(taskFolder: string, id: string): string {
  const tasks = asList(sideJson(join(taskFolder, '..', '..', 'state', 'taskHistory.json'))).map(asObject);
  return asText(tasks.find((task) => task.id === id)?.cwdOnTaskInitialization);
}

/**
 * The UI file leads: it has every time, the prompts as they were typed, and keeps what is cut from the API file to fit
 * the model's context. The API file alone is the poorer record.
 */
function readTask({ entries, messages, id, item }: Task, source: Source): SessionLog[] {
  const [first] = entries.length > 0 ? entries : messages;
  if (!first || (entries.length === 0 && !messages.some(isTaskRecord))) return [];
  const agent =
    agentByPlace(source.path) ??
    (item ? ROO_CODE.id : agentByContent([...entries, ...messages])) ??
    (UUID.test(id ?? '') ? ROO_CODE.id : CLINE.id);
  const parent = asText(item?.rootTaskId) || asText(item?.parentTaskId);
  const session = parent || (id ?? String(asTime(first.ts) ?? hashOf(JSON.stringify(first.content))));

  const exchanges = exchangesOf(messages);
  const rounds = roundsOf(entries, exchanges);
  const opening = rounds[1]?.request || (exchanges[0]?.response ?? '');
  const folder = folderIn(opening) ?? (asText(item?.workspace) || (id ? listedFolderOf(source.path, id) : ''));

  const builder = new LogBuilder(agent, session, source, entries.length > 0 ? {} : { secondHand: 1 }).enter(folder);
  const context = { builder, folder: builder.log.folders[0] ?? '', subagent: parent !== '', report: source.report };
  if (entries.length > 0) new UiHistory(context, messages.length > 0).add(rounds);
  else addApiHistory(context, exchanges, asTime(item?.ts) ?? (/^\d{13}$/.test(id ?? '') ? Number(id) : undefined));
  return [builder.log];
}

function recordsIn(name: string, { path, report }: Source): Json[] | undefined {
  const bytes = bytesOf(join(path, name));
  if (!bytes?.length) return undefined;
  const encoding = encodingOf(bytes);
  if (!encoding.startsWith('utf-')) report(`${name} is not UTF-8 and was read as ${encoding}`);
  const records = parseJson(decodeText(bytes, encoding));
  if (Array.isArray(records)) return asList(records).filter(isObject);
  report(`${name} is not a whole JSON list and was skipped`);
  return undefined;
}

function readFolder(source: Source): SessionLog[] {
  const [entries, messages] = TASK_FILES.map((name) => recordsIn(name, source));
  const name = basename(source.path);
  const item = sideJson(join(source.path, HISTORY_ITEM));
  const isOwnFolder = basename(dirname(source.path)) === 'tasks' || UUID.test(name) || /^\d{13}$/.test(name);
  const task = {
    entries: entries?.filter(isUiEntry) ?? [],
    messages: messages?.filter(isApiMessage) ?? [],
    id: isOwnFolder ? name : asText(asObject(item).id) || undefined,
    item: isObject(item) ? item : undefined,
  };
  const isUnused = (entries ?? messages) !== undefined && !entries?.length && !messages?.length;
  if (isUnused) return [new LogBuilder(agentByPlace(source.path) ?? CLINE.id, name, source).log];
  return readTask(task, source);
}

export const taskFolders: BundleFormat = {
  bundleOf(file) {
    const isSideFile = SIDE_FILES.includes(basename(file)) && basename(dirname(dirname(file))) === 'tasks';
    return isSideFile || TASK_FILES.includes(basename(file)) ? dirname(file) : undefined;
  },
  partsOf: (folder) => [...TASK_FILES, HISTORY_ITEM].map((name) => join(folder, name)),
  read: readFolder,
};

/** For a copy of either file under another name. */
export function loneFileReader(source: Source): RecordReader {
  const entries: Json[] = [];
  const messages: Json[] = [];
  return {
    read(record) {
      if (isUiEntry(record)) entries.push(record);
      else if (isApiMessage(record)) messages.push(record);
    },
    finish: () => readTask({ entries, messages }, source),
  };
}
