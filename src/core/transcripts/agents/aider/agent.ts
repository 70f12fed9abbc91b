import { join } from 'node:path';
import type { Agent, Machine } from '../../agent';
import { located, settingsFoldersOf } from '../../moved-store';
import { sideText } from '../../side-file';
import { HISTORY_NAME, readHistory } from './history';

const CONFIG_NAME = '.aider.conf.yml';
/** One top-level setting does not justify loading a YAML parser at every start. */
const SETTING = /^["']?chat-history-file["']?[ \t]*:[ \t]*(?:"([^"\n]*)"|'([^'\n]*)'|([^\s#][^\n]*))/m;

function configuredIn(folder: string): string | undefined {
  const [, doubleQuoted, singleQuoted, plain] = SETTING.exec(sideText(join(folder, CONFIG_NAME)) ?? '') ?? [];
  return doubleQuoted?.replaceAll('\\\\', '\\') ?? singleQuoted ?? plain?.split(/\s#/)[0]?.trim();
}

function historiesOf(root: string, machine: Machine): string[] {
  const moved = [machine.env.AIDER_CHAT_HISTORY_FILE, ...settingsFoldersOf(root, machine).map(configuredIn)];
  return [...moved.flatMap((path) => (path ? [located(path, root, machine)] : [])), join(root, HISTORY_NAME)];
}

export const aider: Agent = {
  id: 'aider',
  version: 2,
  keepsInWorkspace: true,
  stores: (machine) => machine.roots.flatMap((root) => historiesOf(root, machine)),

  // Its stores are single files, so a setting that names a folder leads nowhere.
  looksAt: ({ parts }) => parts.length === 0,

  text: {
    recognises: (opening) => /^# aider chat started at \d{4}-\d\d-\d\d /.test(opening.trimStart()),
    read: readHistory,
  },
};
