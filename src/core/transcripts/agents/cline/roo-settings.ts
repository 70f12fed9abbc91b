import { join } from 'node:path';
import { namesIn } from '../../../support/files';
import { asText, parseJson } from '../../../support/json';
import { isAbsolutePath, normalizePath } from '../../../support/recorded-path';
import type { Machine } from '../../agent';
import { sideText } from '../../side-file';

const SETTING = /^"(?:roo-cline|roo-code-nightly)\.customStoragePath"$/;
/** Settings may hold comments and trailing commas. Open strings and comments match too, so that nothing is retried. */
const TOKENS = /"(?:[^"\\\n]|\\.)*"?|\/\/.*|\/\*[^]*?(?:\*\/|$)|[:,]/g;

function pathsIn(settings: string): string[] {
  if (!settings.includes('customStoragePath')) return [];
  const tokens = (settings.match(TOKENS) ?? []).filter((token) => !token.startsWith('/'));
  return tokens
    .flatMap((token, at) => (SETTING.test(token) && tokens[at + 1] === ':' ? [tokens[at + 2] ?? ''] : []))
    .map((value) => asText(parseJson(value)))
    .filter((path) => isAbsolutePath(normalizePath(path)) && !path.startsWith('~'));
}

/** From each editor's own settings, those of its profiles, and those of a remote machine. */
export function customStoragePathsOf({ editorFolders }: Machine): string[] {
  return editorFolders
    .flatMap((user) => [
      user,
      ...namesIn(join(user, 'profiles')).map((profile) => join(user, 'profiles', profile)),
      join(user, '..', 'Machine'),
    ])
    .flatMap((folder) => pathsIn(sideText(join(folder, 'settings.json')) ?? ''));
}
