import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { unique } from '../support/collections';
import { namesIn, statOf } from '../support/files';
import type { Workspace } from '../workspace/workspace';

/** Without git there is no ignore file to go by. */
const NOT_SOURCE = /^(?:\..+|node_modules|vendor|dist|build|out|target|venv|__pycache__)$/;

/** The workspace's files, committed or not, less the ignored ones and Backstory's own. */
export async function listFiles(workspace: Workspace): Promise<string[]> {
  return (await listPaths(workspace)).filter((path) => statOf(workspace.absolutePath(path))?.isFile());
}

/** The same, for a caller that looks at each anyway: some may have been deleted, or be submodules. */
export async function listPaths({ git, root }: Workspace): Promise<string[]> {
  const listed = await git.text('ls-files', '-z', '--cached', '--others', '--exclude-standard');
  const paths = listed === undefined ? walk(root, '') : unique(listed.split('\0'));
  return paths
    .filter((path) => path !== '' && !path.startsWith('.backstory/'))
    .map((path) => path.normalize('NFC'))
    .sort();
}

/** Also those that a commit of any branch has touched since then. */
export async function listPathsSince(workspace: Workspace, time: number): Promise<string[]> {
  const options = ['--format=', '--name-only', '--no-renames', '-z', `--since=${new Date(time).toISOString()}`];
  const [present, logged = ''] = await Promise.all([
    listPaths(workspace),
    workspace.git.text('log', ...options, '--branches', '--remotes'),
  ]);
  return unique([...present, ...logged.normalize('NFC').split(/[\0\n]/)]).filter(Boolean);
}

function walk(root: string, folder: string): string[] {
  return namesIn(join(root, folder)).flatMap((name) => {
    const isFolder = lstatSync(join(root, folder, name), { throwIfNoEntry: false })?.isDirectory();
    if (!isFolder) return [folder + name];
    return NOT_SOURCE.test(name) ? [] : walk(root, `${folder}${name}/`);
  });
}
