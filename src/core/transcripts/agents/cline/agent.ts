import { join } from 'node:path';
import type { Agent, Machine, StoreEntry } from '../../agent';
import { CLINE, ROO_CODE } from './identity';
import { customStoragePathsOf } from './roo-settings';
import { isSessionFile, SESSION_FILE_ENDING, sessionReader } from './sessions';
import { isTaskRecord, loneFileReader, TASK_FILES, taskFolders } from './task-folder';

const tasksInEditors = ({ editorFolders }: Machine, extensions: readonly string[]): string[] =>
  extensions.flatMap((extension) => editorFolders.map((folder) => join(folder, 'globalStorage', extension, 'tasks')));

/** A store holds one folder for each task or session. Below that lie checkpoints, which are whole repositories. */
const filesOfEachFolder =
  (isWanted: (name: string) => boolean) =>
  ({ parts: [, name, ...deeper], isFolder }: StoreEntry): boolean =>
    name === undefined ? isFolder : !isFolder && deeper.length === 0 && isWanted(name);

export const cline: Agent = {
  id: CLINE.id,
  version: 3,
  deletesRewoundTurns: true,

  stores(machine) {
    const { env, home } = machine;
    const data = env.CLINE_DATA_DIR?.trim() || join(env.CLINE_DIR?.trim() || join(home, '.cline'), 'data');
    return [
      env.CLINE_SESSION_DATA_DIR?.trim() || join(data, 'sessions'),
      ...tasksInEditors(machine, CLINE.extensions),
      join(data, 'tasks'),
    ];
  },

  looksAt: filesOfEachFolder((name) => TASK_FILES.includes(name) || name.endsWith(SESSION_FILE_ENDING)),

  records: {
    recognises: (record) => isSessionFile(record) || isTaskRecord(record),
    createReader(source) {
      const readers = [sessionReader(source), loneFileReader(source)];
      return {
        read: (record) => readers.forEach((reader) => reader.read(record)),
        finish: () => readers.flatMap((reader) => reader.finish()),
      };
    },
  },

  bundle: taskFolders,
};

/** A fork of Cline that kept its task folders. Their reader tells whose each one is. */
export const rooCode: Agent = {
  id: ROO_CODE.id,
  version: 3,
  deletesRewoundTurns: true,

  stores: (machine) => [
    ...customStoragePathsOf(machine).map((folder) => join(folder, 'tasks')),
    ...tasksInEditors(machine, ROO_CODE.extensions),
    // Its command line runs the extension in a stand-in for the editor.
    join(machine.home, '.vscode-mock', 'global-storage', 'tasks'),
  ],

  looksAt: filesOfEachFolder((name) => TASK_FILES.includes(name)),
  records: { recognises: isTaskRecord, createReader: loneFileReader },
  bundle: taskFolders,
};
