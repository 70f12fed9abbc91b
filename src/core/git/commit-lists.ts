import { redact } from '../privacy/redact';
import { clip } from '../text/excerpt';
import { TRUNKS } from './commit-range';
import type { Git } from './git';
import { messagesOf } from './log';
import { PLAIN_DIFF } from './output';

export interface CommitDetail {
  hash: string;
  author: string;
  time: string;
  subject: string;
  body: string;
  files: string[];
  diff: string;
}

/** Older commits are not searched. */
const MAX_COMMITS = 20_000;
const MAX_DIFF = 200_000;
const EVERY_BRANCH = ['--ignore-missing', 'HEAD', '--branches'];

async function revisions(git: Git, lines: readonly string[], ...args: string[]): Promise<string[] | undefined> {
  const input = lines.map((line) => `${line}\n`).join('');
  const output = await git.piped(input, 'rev-list', `--max-count=${MAX_COMMITS}`, ...args, '--stdin');
  return output?.toString().split('\n').filter(Boolean);
}

/** The newest commits of HEAD and the local branches. Undefined if git fails. */
export const latestCommits = (git: Git): Promise<string[] | undefined> => revisions(git, [], ...EVERY_BRANCH);

export async function commitsChanging(git: Git, paths: readonly string[]): Promise<string[]> {
  const named = paths.filter((path) => !path.includes('\n'));
  return (named.length > 0 && (await revisions(git, ['--', ...named], ...EVERY_BRANCH))) || [];
}

/** All of a main branch's commits, and of another's those that no main branch has. */
export async function commitsOnBranch(git: Git, branch: string): Promise<string[]> {
  const tip = await git.commitCalled(`refs/heads/${branch}`);
  const others = TRUNKS.includes(branch) ? [] : TRUNKS.map((name) => `^refs/heads/${name}`);
  return (tip && (await revisions(git, [tip], '--ignore-missing', ...others))) || [];
}

/** By a hash, or at least seven digits of one. */
export async function detailOfCommit(git: Git, id: string): Promise<CommitDetail | undefined> {
  const hash = /^[\da-f]{7,64}$/.test(id) ? await git.commitCalled(id) : undefined;
  const [commit] = hash ? await messagesOf(git, [hash]) : [];
  if (!commit) return undefined;
  const show = async (...options: string[]): Promise<string> =>
    (await git.text('show', ...PLAIN_DIFF, '--format=', '--first-parent', ...options, commit.hash, '--')) ?? '';
  const [names, diff] = await Promise.all([show('--name-only', '-z'), show('--patch')]);
  const { author, time, subject, body } = commit;
  const facts = { hash: commit.hash, author, time: new Date(time).toISOString(), subject, body };
  return { ...facts, files: names.split('\0').filter(Boolean), diff: clip(redact(diff), MAX_DIFF) };
}
