import { basename, dirname, isAbsolute } from 'node:path';
import { usageError } from '../errors';
import { findCheckout, remoteOf, shallowCommitsOf } from '../git/checkout';
import { statOf } from '../support/files';
import type { Workspace } from '../workspace/workspace';

const MAX_HOPS = 5;
const WITHOUT_HOST = /^[^/]*@[\da-f]{12}$/;

/** What a repository is called in the team's database, the same for all its clones. */
export interface RepositoryName {
  name: string;
  rootCommit?: string;
  landmark?: string;
  /** Whether a repository in the database, which has the same name or the same first commit, is this one. */
  isSameAs(name: string, landmark: string | undefined): Promise<boolean>;
}

/** The address that the clone came from, by way of any folders on this machine; or else the last of those. */
export function originOf({ checkout }: Workspace): string {
  let origin = remoteOf(checkout) ?? checkout.main;
  for (let hop = 0; hop < MAX_HOPS && isAbsolute(origin); hop++) {
    const isBare = statOf(`${origin}/HEAD`) !== undefined;
    const source = isBare
      ? { root: origin, main: origin, git: { own: origin, common: origin } }
      : findCheckout(origin, dirname(origin));
    origin = remoteOf(source) ?? origin;
  }
  return origin;
}

export async function repositoryNameOf(workspace: Workspace): Promise<RepositoryName> {
  const { git, checkout, env } = workspace;
  const chosen = env.BACKSTORY_TEAM_REPOSITORY?.trim();
  if (chosen) return { name: chosen, isSameAs: (other) => Promise.resolve(other === chosen) };
  const [root, landmark] = await Promise.all([git.rootCommit(), git.head()]);
  const rootCommit = shallowCommitsOf(checkout).length > 0 ? undefined : root;
  const origin = originOf(workspace);
  if (isAbsolute(origin) && !rootCommit)
    throw usageError(
      'Teammates know a repository by its remote or its first commit, and this folder has neither. Name it with BACKSTORY_TEAM_REPOSITORY.',
    );
  const name = isAbsolute(origin) ? `${basename(origin, '.git')}@${rootCommit?.slice(0, 12) ?? ''}` : origin;
  return {
    name,
    rootCommit,
    landmark,
    // Two addresses are two projects, even where one is a fork. Without an address, a later commit tells a copy from a sibling.
    isSameAs: async (other, commit) =>
      other === name ||
      ([name, other].some((each) => WITHOUT_HOST.test(each)) &&
        commit !== undefined &&
        (await git.commitCalled(commit)) !== undefined),
  };
}
