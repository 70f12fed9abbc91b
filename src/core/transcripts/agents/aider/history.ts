import { basename, dirname, join } from 'node:path';
import { statOf } from '../../../support/files';
import { normalizePath, pathInside } from '../../../support/recorded-path';
import type { Source } from '../../agent';
import { resolvedIn } from '../../edits/edit-paths';
import { addFolder } from '../../log-builder';
import type { SessionLog } from '../../session';
import { readChat } from './chat';
import { clockOf } from './clock';
import { entriesOf, type Entry } from './entries';

export const HISTORY_NAME = '.aider.chat.history.md';

const CHAT_START = /(?:^|\n\n)# aider chat started at (\d{4}-\d\d-\d\d \d\d:\d\d:\d\d) *(?=\n|$)/;
const ANNOUNCED_ROOT = 'Git working dir: ';

/** One file holds every chat that was had in a project. */
export function readHistory(text: string, source: Source): SessionLog[] {
  const [, ...pieces] = text.trimStart().split(CHAT_START);
  const startOf = clockOf(source);
  const logs: SessionLog[] = [];
  for (let at = 0; at < pieces.length; at += 2) {
    const [started = '', body = ''] = pieces.slice(at, at + 2);
    const entries = entriesOf(at + 2 < pieces.length ? `${body}\n` : body);
    const log = readChat(startOf(started), entries);
    logs.push(placed(log, folderOf(log, entries, source)));
  }
  return logs;
}

/** Paths are resolved only once the events have their keys, which a copy of the file elsewhere must share. */
function placed(log: SessionLog, folder: string): SessionLog {
  addFolder(log, folder);
  return { ...log, events: log.events.map((event) => resolvedIn(folder, event)) };
}

/** The folder that a chat's paths start from. Empty if the history was moved out of its project and does not say. */
function folderOf({ events }: SessionLog, entries: readonly Entry[], { path, roots }: Source): string {
  const beside = dirname(path);
  const holds = (name: string): boolean => statOf(join(beside, name)) !== undefined;
  const isInPlace =
    basename(path) === HISTORY_NAME &&
    (holds('.git') || events.some((event) => event.kind === 'edit' && holds(event.path)));
  if (isInPlace) return normalizePath(beside);
  const announced = entries.find(({ kind, text }) => kind === 'output' && text.startsWith(ANNOUNCED_ROOT));
  return (
    roots.find((root) => pathInside(root, normalizePath(path)) !== undefined) ??
    announced?.text.slice(ANNOUNCED_ROOT.length) ??
    ''
  );
}
