import type { Git } from './git';

const MAX_VERSIONS = 12;

/** The commits that changed a file, those nearest to a time first. */
export async function versionsAround(git: Git, path: string, time: number): Promise<string[]> {
  const log = (await git.text('log', '--format=%H %at', '--full-history', 'HEAD', '--', path)) ?? '';
  return [...log.matchAll(/^([\da-f]+) (\d+)$/gm)]
    .map(([, hash = '', seconds]) => ({ hash, distance: Math.abs(Number(seconds) * 1000 - time) }))
    .sort((a, b) => a.distance - b.distance)
    .slice(0, MAX_VERSIONS)
    .map(({ hash }) => hash);
}
