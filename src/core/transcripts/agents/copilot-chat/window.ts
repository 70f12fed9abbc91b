import { basename, dirname, posix } from 'node:path';
import { pathInside } from '../../../support/recorded-path';
import { windowOf, foldersOfWorkspaceFile } from '../../editors/workspace-folders';

/** In lower case, as its spelling varies. */
export const TRANSCRIPTS_PARENT = 'github.copilot-chat';

const holds = (folder: string, path: string): boolean => pathInside(folder, path) !== undefined;
const overlaps = (a: string, b: string): boolean => holds(a, b) || holds(b, a);

function foldersOfStorage(storage: string): string[] {
  const { folder, file } = windowOf(storage);
  if (folder || !file) return folder ? [folder] : [];
  const listed = foldersOfWorkspaceFile(file);
  // A workspace file that is gone, or on another machine, most likely lay in the project.
  return listed.length > 0 ? listed : [posix.dirname(file)];
}

export function windowFoldersOf(transcript: string): string[] {
  const above = dirname(dirname(transcript));
  if (basename(above).toLowerCase() === TRANSCRIPTS_PARENT) return foldersOfStorage(dirname(above));
  return basename(dirname(transcript)) === 'chatSessions' ? foldersOfStorage(above) : [];
}

/** A namesake may be a clone, or this project as a container sees it. A remote server does not say whose storage it is. */
export function mayShowWorkspace(storage: string, roots: readonly string[]): boolean {
  const nameOf = (path: string): string => posix.basename(path).toLowerCase();
  const folders = foldersOfStorage(storage);
  const isRelated = (folder: string): boolean =>
    roots.some((root) => overlaps(root, folder) || nameOf(root) === nameOf(folder));
  return folders.length === 0 || folders.some(isRelated);
}

/** Of a window's folders, those that the chat edited come first, and among equals the one that is this workspace. */
export function byRelevance(folders: readonly string[], edited: readonly string[], roots: readonly string[]): string[] {
  const rankOf = (folder: string): number =>
    (edited.some((path) => holds(folder, path)) ? 4 : 0) +
    (roots.some((root) => holds(root, folder)) ? 2 : 0) +
    (roots.some((root) => holds(folder, root)) ? 1 : 0);
  return folders.toSorted((a, b) => rankOf(b) - rankOf(a));
}
