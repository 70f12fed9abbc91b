import { basename, dirname, join, posix } from 'node:path';
import { statOf } from '../../../support/files';
import { asList, asObject, parseJson } from '../../../support/json';
import { pathInside } from '../../../support/recorded-path';
import { sideJson, sideText } from '../../side-file';
import { pathOfUri } from './uri';

/** In lower case, as its spelling varies. */
export const TRANSCRIPTS_PARENT = 'github.copilot-chat';

const MAX_WORKSPACE_FILE_BYTES = 1 << 20;
const STRING_OR_COMMENT = /("(?:[^"\\\n]|\\.)*"?)|\/\/.*|\/\*[^]*?(?:\*\/|$)/g;
const STRING_OR_LAST_COMMA = /("(?:[^"\\\n]|\\.)*"?)|,(?=\s*[\]}])/g;

const holds = (folder: string, path: string): boolean => pathInside(folder, path) !== undefined;
const overlaps = (a: string, b: string): boolean => holds(a, b) || holds(b, a);

/** A `.code-workspace` file, which may have comments and trailing commas. */
function foldersOfWorkspaceFile(file: string): string[] {
  const stat = statOf(file);
  const text = (stat?.isFile() && stat.size <= MAX_WORKSPACE_FILE_BYTES && sideText(file)) || '';
  const { folders } = asObject(parseJson(text.replace(STRING_OR_COMMENT, '$1').replace(STRING_OR_LAST_COMMA, '$1')));
  const beside = posix.dirname(file);
  const paths = asList(folders).flatMap((each) => pathOfUri(asObject(each).path ?? asObject(each).uri, beside) || []);
  // One that is gone, or on another machine, most likely lay in the project.
  return paths.length > 0 ? paths : [beside];
}

/** The folders that were open in the window to which a folder of `workspaceStorage` belongs. */
function foldersOfStorage(storage: string): string[] {
  const { folder, workspace, configuration } = asObject(sideJson(join(storage, 'workspace.json')));
  const [only, file] = [pathOfUri(folder), pathOfUri(workspace ?? configuration)];
  if (only) return [only];
  return file ? foldersOfWorkspaceFile(file) : [];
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
