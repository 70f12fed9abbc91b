import { countShared, groupBy, maxBy } from '../support/collections';
import type { Change } from './changes';

/** Where git last saw each file that has left its path. A path that was used again means its latest holder. */
export function renamesIn(changes: readonly Change[]): Map<string, string> {
  const renames = new Map<string, string>();
  const fates = new Map<string, string>();
  const settled = new Set<string>();
  for (const { before, after } of changes.toReversed()) {
    if (before?.path === after?.path) continue;
    const [path, to] = [before?.path ?? after?.path ?? '', before && after?.path];
    const fate = to === undefined ? undefined : (fates.get(to) ?? to);
    if (fate !== undefined && !settled.has(path)) renames.set(path, fate);
    settled.add(path);
    if (to !== undefined) settled.add(to);
    // The empty path stands for a file that was deleted.
    fates.set(path, fate ?? '');
  }
  return new Map([...renames].filter(([from, to]) => to !== '' && to !== from));
}

/** The folder to which most of a folder's renamed files went, keeping their paths below it. Both end in a slash. */
export function renamedFolder(renames: ReadonlyMap<string, string>, folder: string): string | undefined {
  const targets = [...renames]
    .filter(([from]) => from.startsWith(folder))
    .map(([from, to]) => (to.endsWith(from.slice(folder.length - 1)) ? to.slice(0, folder.length - from.length) : ''));
  const target = maxBy(groupBy(targets, String), ([, same]) => same.length)?.[0];
  return target && countShared(targets, new Set([target])) * 2 > targets.length ? target : undefined;
}
