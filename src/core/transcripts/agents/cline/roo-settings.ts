import { join } from 'node:path';
import { namesIn } from '../../../support/files';
import { asText } from '../../../support/json';
import { isAbsolutePath, normalizePath } from '../../../support/recorded-path';
import type { Machine } from '../../agent';
import { sideSettings, sideText } from '../../side-file';

const SETTINGS = ['roo-cline.customStoragePath', 'roo-code-nightly.customStoragePath'];

function pathsIn(file: string): string[] {
  // Most people have no such setting, and every import looks.
  const settings = sideText(file)?.includes('customStoragePath') ? sideSettings(file) : {};
  return SETTINGS.map((name) => asText(settings[name])).filter(
    (path) => isAbsolutePath(normalizePath(path)) && !path.startsWith('~'),
  );
}

/** From each editor's own settings, those of its profiles, and those of a remote machine. */
export function customStoragePathsOf({ editorFolders }: Machine): string[] {
  return editorFolders
    .flatMap((user) => [
      user,
      ...namesIn(join(user, 'profiles')).map((profile) => join(user, 'profiles', profile)),
      join(user, '..', 'Machine'),
    ])
    .flatMap((folder) => pathsIn(join(folder, 'settings.json')));
}
