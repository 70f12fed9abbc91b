import { join, posix } from 'node:path';
import { asList, asObject } from '../../support/json';
import { sideSettings, sideJson } from '../side-file';
import { pathOfUri } from './uri';

/** The folders that a `.code-workspace` file lists. */
export function foldersOfWorkspaceFile(file: string): string[] {
  return asList(sideSettings(file).folders)
    .map(asObject)
    .flatMap(({ path, uri }) => pathOfUri(path ?? uri, posix.dirname(file)) || []);
}

/** What was open in the window to which a folder of `workspaceStorage` belongs: one folder, or a workspace file. */
export function windowOf(storage: string): { folder: string; file: string } {
  const { folder, workspace, configuration } = asObject(sideJson(join(storage, 'workspace.json')));
  return { folder: pathOfUri(folder), file: pathOfUri(workspace ?? configuration) };
}
