import { basename, dirname, join, posix } from 'node:path';
import { asObject } from '../../../support/json';
import { isAbsolutePath, normalizePath } from '../../../support/recorded-path';
import { sha256Of } from '../../../text/sha256';
import type { Source } from '../../agent';
import { sideJson, sideText } from '../../side-file';

const MAX_PATH_LENGTH = 4096;
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;

/** The hash is of the path as the agent's own system spells it. */
function spellingsOf(folder: string): string[] {
  if (!/^[a-z]:/.test(folder)) return [folder, `/private${folder}`];
  const windows = folder.replaceAll('/', '\\');
  return [windows, windows.charAt(0).toUpperCase() + windows.slice(1), windows.toLowerCase()];
}

const hasHash = (folder: string, hash: string): boolean =>
  spellingsOf(folder).some((spelling) => sha256Of(spelling) === hash);

function withAncestors(paths: Iterable<string>): Set<string> {
  const folders = new Set<string>();
  for (const recorded of paths) {
    let path = recorded.length < MAX_PATH_LENGTH ? normalizePath(recorded) : '';
    for (; isAbsolutePath(path) && !folders.has(path); path = posix.dirname(path)) folders.add(path);
  }
  return folders;
}

/** What the agent noted for a project's folder that has a short name. */
function registeredFolderOf(file: string): string | undefined {
  const chats = [dirname(file), dirname(dirname(file))].find((folder) => basename(folder) === 'chats');
  if (!chats) return undefined;
  const project = dirname(chats);
  const marked = sideText(join(project, '.project_root'))?.trim();
  if (marked) return marked;
  const { projects } = asObject(sideJson(join(dirname(dirname(project)), 'projects.json')));
  return Object.entries(asObject(projects)).find(([, name]) => name === basename(project))?.[0];
}

/** A transcript holds only a hash of its folder. Any path that it mentions may lie in that folder, and so give it away. */
export function projectFolderOf(hash: string, source: Source, mentioned: Iterable<string>): string | undefined {
  const matches = (folder: string): boolean => hasHash(folder, hash);
  return source.roots.find(matches) ?? registeredFolderOf(source.path) ?? [...withAncestors(mentioned)].find(matches);
}

/** Only the folder that a subagent's file lies in says whose it is. */
export function parentSessionOf(file: string): string | undefined {
  const folder = dirname(file);
  return basename(dirname(folder)) === 'chats' || UUID.test(basename(folder)) ? basename(folder) : undefined;
}
