import { posix } from 'node:path';
import type { Git } from '../../git/git';
import { readObjects } from '../../git/objects';
import { PLAIN_DIFF } from '../../git/output';
import { bytesOf } from '../../support/files';
import { mapPaced } from '../../support/pacing';
import { decodeText } from '../../text/decode';
import type { Workspace } from '../../workspace/workspace';
import { hasForeignPath, WITHOUT_FOREIGN_PATHS } from '../foreign-files';
import { grammarFor } from '../grammars';
import { diffOfTexts, parseDiffs, type FileDiff } from './file-diff';

const OPTIONS = [...'-r -M --raw --no-abbrev --patch -U0 -w'.split(' '), ...PLAIN_DIFF];

/** A commit and one of its parents, or none for a root. */
export interface Edge {
  hash: string;
  parent?: string;
}

/** Git's pathspecs for the extensions that a file of this kind may have had before. */
export function patternsFor(path: string): string[] {
  const scripts = ['ts', 'tsx', 'js'].flatMap((extension) => grammarFor(`a.${extension}`)?.extensions ?? []);
  const own = grammarFor(path)?.extensions;
  if (!own) return [`:(literal)${path}`];
  return [posix.extname(path).slice(1), ...(scripts.includes(own[0] ?? '') ? scripts : own)].map((each) => `*.${each}`);
}

/** What a commit did to the files that it did not add. Code can only have come from those. */
export async function diffsOfOlderFiles(git: Git, commit: string, patterns: readonly string[]): Promise<FileDiff[]> {
  const command = ['--no-literal-pathspecs', 'diff-tree', '--no-commit-id', '--diff-filter=MDR', ...OPTIONS, commit];
  return decoded(git, parseDiffs((await git.text(...command, '--', ...patterns, ...WITHOUT_FOREIGN_PATHS)) ?? ''));
}

/** What each commit changed against that parent, in one run of git. `patterns` are git's pathspecs. */
export async function diffsOf(git: Git, edges: readonly Edge[], patterns: readonly string[]): Promise<FileDiff[][]> {
  const input = edges.map(({ hash, parent }) => `${parent ? `${hash} ${parent}` : hash}\n`).join('');
  const command = ['--no-literal-pathspecs', 'diff-tree', '--stdin', '--always', '--root', ...OPTIONS];
  const outputs = (await git.piped(input, ...command, '--', ...patterns, ...WITHOUT_FOREIGN_PATHS))
    ?.toString()
    .split(/(?<![^\n])[\da-f]{40,64}\n/);
  if (outputs?.length === edges.length + 1)
    return mapPaced(outputs.slice(1), (output) => decoded(git, parseDiffs(output)));
  // One commit that is too large, or that a partial clone lacks, must not hide the others.
  if (edges.length <= 1) return edges.map(() => []);
  const half = edges.length >> 1;
  return [
    ...(await diffsOf(git, edges.slice(0, half), patterns)),
    ...(await diffsOf(git, edges.slice(half), patterns)),
  ];
}

/** From HEAD to the working copy. Of the files that git does not track, only source files. */
export async function uncommittedDiffs(workspace: Workspace, head: string | undefined): Promise<FileDiff[]> {
  const { git } = workspace;
  const [tracked, others] = await Promise.all([
    head && git.text('--no-literal-pathspecs', 'diff-index', ...OPTIONS, head, '--', ...WITHOUT_FOREIGN_PATHS),
    git.text('ls-files', '-z', '--others', '--exclude-standard', ...(head ? [] : ['--cached'])),
  ]);
  const onDisk = (path: string): Buffer | undefined => bytesOf(workspace.absolutePath(path));
  const added = (others?.split('\0') ?? [])
    .filter((path) => grammarFor(path) && !hasForeignPath(path))
    .map((path) => diffOfTexts({ to: path.normalize('NFC') }, '', decodeText(onDisk(path) ?? Buffer.alloc(0))));
  return [...(await decoded(git, parseDiffs(tracked ?? ''), onDisk)), ...added];
}

/** Source files in an encoding that git cannot compare are compared here. */
async function decoded(
  git: Git,
  diffs: FileDiff[],
  onDisk?: (path: string) => Buffer | undefined,
): Promise<FileDiff[]> {
  const opaque = diffs.filter(({ isOpaque, from, to }) => isOpaque && grammarFor(to ?? from ?? ''));
  const names = opaque.flatMap(({ blobs }) => [blobs.from ?? '', blobs.to ?? '']);
  const objects = await readObjects(git, names);
  const textOf = (bytes: Buffer | undefined): string => (bytes ? decodeText(bytes) : '');
  return diffs.map((diff) => {
    const at = opaque.indexOf(diff);
    if (at < 0) return diff;
    const { from, to } = diff;
    const after = onDisk && to !== undefined ? onDisk(to) : objects[2 * at + 1];
    return { ...diffOfTexts({ from, to }, textOf(objects[2 * at]), textOf(after)), blobs: diff.blobs };
  });
}
