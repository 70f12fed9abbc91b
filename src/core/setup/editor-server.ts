import { join } from 'node:path';
import { asObject } from '../support/json';
import { settingAt } from './editing/json-text';

/** VS Code reads a workspace's `.mcp.json` from this version on. */
const READS_PORTABLE_CONFIG = '1.118';

/** By its name, or by what it runs. A folder that merely has the word in its path does not count. */
function isBackstoryServer([name, server]: [string, unknown]): boolean {
  const words = [asObject(server).command, asObject(server).args].flat().map(String);
  const runsBackstory = words.slice(0, Math.max(0, words.indexOf('mcp'))).some((word) => /backstory/i.test(word));
  return name.toLowerCase() === 'backstory' || runsBackstory;
}

export function hasServerInEditor(root: string, editorVersion = ''): boolean {
  const readsPortable = editorVersion.localeCompare(READS_PORTABLE_CONFIG, 'en', { numeric: true }) >= 0;
  const lists = [
    settingAt(join(root, '.vscode', 'mcp.json'), ['servers']),
    readsPortable ? settingAt(join(root, '.mcp.json'), ['mcpServers']) : undefined,
  ];
  return lists.flatMap((servers) => Object.entries(asObject(servers))).some(isBackstoryServer);
}
