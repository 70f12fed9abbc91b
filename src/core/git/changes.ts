import type { Git } from './git';

const MAX_COMMITS = 2000;
const OPTIONS = ['--raw', '--no-abbrev', '-z', '-M', '--no-ext-diff', '--no-color'];

/** A file's content, by its hash. */
export interface Blob {
  path: string;
  hash: string;
}

/** A file that was added has no `before`, and one that was deleted no `after`. */
export interface Change {
  before?: Blob;
  after?: Blob;
}

/** What one commit changed. */
export interface Step {
  commit: string;
  changes: Change[];
}

const blobOf = (path: string, hash: string): Blob | undefined => (/^0+$/.test(hash) ? undefined : { path, hash });

function stepsIn(output = ''): Step[] {
  const fields = output.normalize('NFC').split('\0');
  const steps: Step[] = [];
  for (let at = 0; at < fields.length; at++) {
    const field = fields[at]?.trim() ?? '';
    const [, before = '', after = '', status] = /^:\d+ \d+ (\w+) (\w+) ([A-Z])\d*$/.exec(field) ?? [];
    if (!status || steps.length === 0) steps.push({ commit: status ? '' : field, changes: [] });
    if (!status) continue;
    const from = fields[++at] ?? '';
    const to = status === 'R' ? (fields[++at] ?? '') : from;
    steps.at(-1)?.changes.push({ before: blobOf(from, before), after: blobOf(to, after) });
  }
  return steps.filter(({ commit, changes }) => commit !== '' || changes.length > 0);
}

/** The latest commits along first parents, oldest first. */
export async function recentSteps(git: Git): Promise<Step[]> {
  const range = ['--first-parent', '-m', '--reverse', `--max-count=${MAX_COMMITS}`, 'HEAD', '--'];
  return stepsIn(await git.text('log', '--format=%H', ...OPTIONS, ...range));
}

export async function stagedChanges(git: Git): Promise<Change[]> {
  return stepsIn(await git.text('diff', '--cached', ...OPTIONS, '--')).flatMap(({ changes }) => changes);
}
