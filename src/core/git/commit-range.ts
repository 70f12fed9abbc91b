import { notFoundError, usageError } from '../errors';
import { maxBy } from '../support/collections';
import type { Git } from './git';
import { isCommitHash } from './objects';

/** The commits that `tip` has and `base` lacks. */
export interface CommitRange {
  tip: string;
  base?: string;
}

export const TRUNKS = ['main', 'master', 'trunk', 'develop'];

async function commitCalled(git: Git, name: string): Promise<string> {
  const hash = await git.commitCalled(name);
  // Git answers `^main` with a hash that has the caret still on it.
  if (!hash || !isCommitHash(hash)) throw notFoundError(`There is no commit ${name} in this repository.`);
  return hash;
}

/** `A..B`, where either end defaults to HEAD. `A...B` is read as a pull request reads it: as B's own commits. */
export async function parseRange(git: Git, text: string): Promise<CommitRange> {
  const [base, tip, ...rest] = text.trim().split(/\.{2,3}/);
  if (rest.length > 0 || !(base || tip))
    throw usageError(`"${text}" is no range of commits; give one such as main..HEAD.`);
  if (!(await git.head())) throw usageError('There are no commits here to take a range of; give dates instead.');
  return { base: await commitCalled(git, base || 'HEAD'), tip: await commitCalled(git, tip || 'HEAD') };
}

export const currentBranch = (git: Git): Promise<string | undefined> =>
  git.text('symbolic-ref', '--quiet', '--short', 'HEAD');

/** The nearest main branch, if HEAD has commits that it lacks. On a main branch, that is the remote's copy. */
export async function baseBranch(git: Git): Promise<{ name: string; hash: string } | undefined> {
  const [branch = '', remoteHead] = await Promise.all([
    currentBranch(git),
    git.text('symbolic-ref', '--quiet', '--short', 'refs/remotes/origin/HEAD'),
  ]);
  const trunks = [...(remoteHead ? [remoteHead.replace(/^origin\//, '')] : []), ...TRUNKS];
  const names = trunks.includes(branch)
    ? [`origin/${branch}`]
    : trunks.flatMap((name) => [name, `origin/${name}`, `upstream/${name}`]);
  const existing = (await git.text('for-each-ref', '--format=%(refname:short)', 'refs/heads', 'refs/remotes'))?.split(
    '\n',
  );
  const bases = await Promise.all(
    names
      .filter((name) => existing?.includes(name))
      .map(async (name) => {
        const hash = await commitCalled(git, name);
        return { name, hash, ahead: Number(await git.text('rev-list', '--count', 'HEAD', `^${hash}`, '--')) };
      }),
  );
  const nearest = maxBy(bases, ({ ahead }) => -ahead);
  return nearest?.ahead ? nearest : undefined;
}

/** The newest tag that this commit, or one before it, has. */
export async function tagBehind(git: Git, revision: string): Promise<{ name: string; hash: string } | undefined> {
  const name = await git.text('describe', '--tags', '--abbrev=0', revision);
  const hash = name && (await git.commitCalled(`refs/tags/${name}`));
  return name && hash ? { name, hash } : undefined;
}
