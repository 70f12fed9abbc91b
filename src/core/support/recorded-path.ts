import { posix } from 'node:path';

/** Paths in a transcript belong to the machine that ran the agent, so nothing here asks this one. */

export const isAbsolutePath = (path: string): boolean => /^(?:\/|[a-z]:\/|~\/)/i.test(path);

/** Forward slashes, one spelling of drives, and no trailing slash. */
export function normalizePath(recorded: string): string {
  const path = posix.normalize(
    fromFileUrl(recorded)
      .normalize('NFC')
      .replaceAll('\\', '/')
      .replace(/^(?:\/\/\?)?\/?([a-z]):(?=\/|$)/i, (_, drive: string) => `${drive.toLowerCase()}:`)
      .replace(/^\/private(?=\/(?:tmp|var)\/)/, ''),
  );
  return path.length > 1 ? path.replace(/\/$/, '') : path;
}

function fromFileUrl(path: string): string {
  if (!path.startsWith('file://')) return path;
  try {
    return decodeURIComponent(path.slice('file://'.length));
  } catch {
    return path.slice('file://'.length);
  }
}

export function resolvePath(folder: string, recorded: string): string {
  const path = normalizePath(recorded);
  return isAbsolutePath(path) || !folder ? path : normalizePath(`${folder}/${path}`);
}

/** `path` relative to `root` (empty for the root itself), or undefined if it lies outside. Both are normalised. */
export function pathInside(root: string, path: string): string | undefined {
  const head = path.slice(0, root.length);
  const same = /^[a-z]:/.test(root) ? head.toLowerCase() === root.toLowerCase() : head === root;
  if (!same) return undefined;
  if (path.length === root.length) return '';
  return path[root.length] === '/' ? path.slice(root.length + 1) : undefined;
}

/** The folders around a path, each ending in a slash. */
export const foldersAround = (path: string): string[] =>
  [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index + 1));
