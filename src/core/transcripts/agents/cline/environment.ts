import { isAbsolutePath, normalizePath } from '../../../support/recorded-path';

/** Both agents end every request to the model with a description of the editor's state. */

export const ENVIRONMENT_TAG = '<environment_details>';

/** The last one counts: any before it are in files that were read. */
export function environmentOf(request: string): string {
  const start = request.lastIndexOf(ENVIRONMENT_TAG);
  return start < 0 ? '' : request.slice(start);
}

export const withoutEnvironment = (request: string): string =>
  request.slice(0, request.length - environmentOf(request).length);

/** Named when a task begins and when it is resumed. A window with several roots gives a label in its place. */
export function folderIn(request: string): string | undefined {
  const named = /^# Current (?:Working|Workspace) Directory \((.+)\) Files$/m.exec(environmentOf(request))?.[1];
  const folder = named && normalizePath(named);
  return folder && isAbsolutePath(folder) ? folder : undefined;
}
