import { unique } from '../support/collections';
import type { Git } from './git';
import { isCommitHash } from './objects';
import { PLAIN_DIFF } from './output';

/** What one commit did to one file. */
export interface Touch {
  commit: string;
  /** The first line of the commit's message. */
  subject: string;
  path: string;
  added: number;
}

export interface FileCommit {
  hash: string;
  author: string;
  time: string;
}

const PLAIN = [...PLAIN_DIFF, '--no-notes'];
/** More would not fit on a command line on Windows. */
const MAX_COMMITS = 500;

/** Newest first. Commits that this clone lacks touched nothing. */
export async function touchesOf(git: Git, commits: readonly string[]): Promise<Touch[]> {
  const hashes = unique(commits.filter(isCommitHash)).slice(0, MAX_COMMITS);
  if (hashes.length === 0) return [];
  const options = ['--no-walk', '--ignore-missing', '--no-renames', '--numstat', '-z', '--format=%x01%H %s'];
  const output = (await git.text('log', ...PLAIN, ...options, ...hashes, '--')) ?? '';
  return output.split('\x01').flatMap((record) => {
    const [head = '', ...rows] = record.split('\0');
    const [, commit = '', subject = ''] = /^(\S+) (.*)/.exec(head) ?? [];
    return rows.flatMap((row) => {
      const [, added, path] = /^\n?(\d+)\t\d+\t([^]+)/.exec(row) ?? [];
      return path ? [{ commit, subject, path: path.normalize('NFC'), added: Number(added) }] : [];
    });
  });
}

/** The numbers of the lines that a commit added to a file. */
export async function linesAddedBy(git: Git, commit: string, path: string): Promise<number[]> {
  if (!isCommitHash(commit)) return [];
  const options = ['--format=', '--unified=0', '--inter-hunk-context=0', '--diff-algorithm=myers'];
  const diff = (await git.text('show', ...PLAIN, ...options, commit, '--', path)) ?? '';
  return [...diff.matchAll(/^@@ -\S+ \+(\d+)(?:,(\d+))? @@/gm)].flatMap(([, start, count = '1']) =>
    Array.from({ length: Number(count) }, (_, at) => Number(start) + at),
  );
}

/** The commits that changed a file, under its earlier names too, newest first. */
export async function commitsOfFile(git: Git, path: string): Promise<FileCommit[]> {
  const output = await git.text('log', ...PLAIN, '--follow', '--format=%H %aI %an', 'HEAD', '--', path);
  const rows = [...(output ?? '').matchAll(/^(\S+) (\S+) (.*)/gm)];
  return rows.map(([, hash = '', time = '', author = '']) => ({ hash, time, author }));
}

/** `name` is a hash or a full ref. */
export async function timeOfCommit(git: Git, name: string): Promise<number | undefined> {
  const seconds = await git.text('log', '-1', '--format=%at', '--end-of-options', name, '--');
  return seconds ? Number(seconds) * 1000 : undefined;
}

/** Every path that the history of HEAD has held. */
export async function pathsEverIn(git: Git): Promise<Set<string>> {
  const output = await git.text('log', ...PLAIN, '--no-renames', '--name-only', '-z', '--format=', 'HEAD', '--');
  return new Set((output ?? '').normalize('NFC').split('\0').filter(Boolean));
}
