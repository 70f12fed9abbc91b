import { join } from 'node:path';
import { unique } from '../support/collections';
import type { Environment, Machine } from '../transcripts/agent';

const EDITORS = ['Code', 'Code - Insiders', 'Code - OSS', 'VSCodium', 'Cursor', 'Windsurf'];
/** Where a remote window's extensions keep their data, below the home folder. */
const SERVERS = ['.vscode-server', '.vscode-server-insiders', '.vscodium-server', '.cursor-server'];

function settingsFoldersOf(env: Environment, home: string, platform: NodeJS.Platform): string[] {
  if (platform === 'win32') return [env.APPDATA || join(home, 'AppData', 'Roaming')];
  if (platform === 'darwin') return [join(home, 'Library', 'Application Support')];
  const flatpaks = ['com.visualstudio.code', 'com.vscodium.codium'].map((id) =>
    join(home, '.var', 'app', id, 'config'),
  );
  return [env.XDG_CONFIG_HOME || join(home, '.config'), ...flatpaks];
}

/** `ownEditorFolder` is that of the editor that Backstory runs in, which may be portable or have been moved. */
export function machineOf(facts: Omit<Machine, 'editorFolders'>, ownEditorFolder?: string): Machine {
  const { env, home, platform } = facts;
  const editorFolders = [
    ...(ownEditorFolder ? [ownEditorFolder] : []),
    ...(env.VSCODE_PORTABLE ? [join(env.VSCODE_PORTABLE, 'user-data', 'User')] : []),
    ...settingsFoldersOf(env, home, platform).flatMap((folder) => EDITORS.map((name) => join(folder, name, 'User'))),
    ...SERVERS.map((name) => join(home, name, 'data', 'User')),
  ];
  return { ...facts, editorFolders: unique(editorFolders) };
}
