import { shallowCommitsOf, type Checkout } from './checkout';
import type { Git } from './git';
import { readObjects } from './objects';

/** Those of some commits whose parents a shallow clone lacks. Each seems to have written every line that it holds. */
export async function cutOffAmong(git: Git, checkout: Checkout, hashes: readonly string[]): Promise<Set<string>> {
  const shallow = new Set(shallowCommitsOf(checkout));
  const listed = hashes.filter((hash) => shallow.has(hash));
  const commits = await readObjects(git, listed);
  // Git lists a repository's true first commit too, if the depth reaches just that far.
  return new Set(listed.filter((_, at) => !/^tree \w+\nauthor /.test(commits[at]?.toString() ?? '')));
}
