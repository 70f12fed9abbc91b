import { asObject, asText, type Json } from '../../support/json';
import { normalizePath, resolvePath } from '../../support/recorded-path';

const URI = /^([a-z][a-z\d+.-]{1,40}):\/\/([^/]*)([^?#]*)/i;

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function componentsOf(text: string): Json {
  const [, scheme, authority = '', path = ''] = URI.exec(text) ?? [];
  return scheme ? { scheme, authority: decoded(authority), path: decoded(path) } : { path: text };
}

/**
 * The path that a URI, as an object or as text, has on the machine that holds the file. A plain path may stand in its
 * place. Empty for an editor that was never saved.
 */
export function pathOfUri(uri: unknown, folder = ''): string {
  const { scheme, authority, path, fsPath } = typeof uri === 'string' ? componentsOf(uri) : asObject(uri);
  const recorded = asText(path) || asText(fsPath);
  if (!recorded || scheme === 'untitled') return '';
  // The host of a network share is part of the path. That of a remote window is not.
  const isShared = scheme === 'file' && asText(authority) && asText(path);
  return isShared ? normalizePath(`//${asText(authority)}${recorded}`) : resolvePath(folder, recorded);
}

/** On Windows and macOS, the model and the editor may spell one file in different case. */
export const fileKeyOf = (path: string): string => path.toLowerCase();
