import { redact } from '../privacy/redact';
import { unique } from '../support/collections';
import { parseUnifiedDiff } from '../transcripts/edits/hunks';
import type { Hunk } from '../transcripts/session';
import type { Git } from './git';
import { PLAIN_DIFF, cleanBody } from './output';

export interface Commit {
  hash: string;
  author: string;
  time: number;
  subject: string;
  body: string;
  /** What it did to the lines that were asked about. */
  hunks: Hunk[];
  /** What their file was called. */
  path?: string;
  /** The Entire checkpoints that its message names. A squashed commit lists those of its parts. */
  checkpoints: string[];
}

const OPTIONS = [...PLAIN_DIFF, '--no-notes', '--format=%x00%H%x00%an%x00%ct%x00%s%x00%b%x00'];
const FIELDS = 6;
const CHECKPOINT = /(?<=^[ \t*>-]{0,12}Entire-Checkpoint:[ \t]{0,4})(?:[\da-f]{12}|[\dA-Z]{26})(?=\s*?$)/gm;

function parseLog(output = ''): Commit[] {
  const fields = output.split('\0').slice(1);
  const commits: Commit[] = [];
  for (let at = 0; at + FIELDS <= fields.length; at += FIELDS) {
    const [hash = '', author = '', time = '', subject = '', body = '', diff = ''] = fields.slice(at, at + FIELDS);
    if (!/^[\da-f]{40,64}$/.test(hash)) break;
    const hunks = redact(diff)
      .trim()
      .split(/^diff --git .*/m)
      .flatMap(parseUnifiedDiff);
    commits.push({
      hash,
      author,
      time: Number(time) * 1000,
      subject: redact(subject),
      body: cleanBody(body),
      hunks,
      path: /^\+\+\+ b\/(.*?)\t?$/m.exec(diff)?.[1],
      checkpoints: unique(body.match(CHECKPOINT) ?? []),
    });
  }
  return commits;
}

/** The commits that changed these lines of a revision, newest first. */
export async function logOfLines(
  git: Git,
  revision: string,
  path: string,
  { start, end }: { start: number; end: number },
): Promise<Commit[]> {
  return parseLog(await git.text('log', ...OPTIONS, `-L${start},${end}:${path}`, revision));
}

export async function logOfFile(git: Git, path: string): Promise<Commit[]> {
  return parseLog(await git.text('log', ...OPTIONS, '--follow', '--patch', 'HEAD', '--', path));
}

/** Enough for the lines of any one file. */
const MAX_MESSAGES = 500;

/** These commits without their diffs, newest first. */
export async function messagesOf(git: Git, hashes: readonly string[]): Promise<Commit[]> {
  return (await allMessagesOf(git, hashes.slice(0, MAX_MESSAGES))) ?? [];
}

/** Any number of commits without their diffs. Undefined if git fails. */
export async function allMessagesOf(git: Git, hashes: readonly string[]): Promise<Commit[] | undefined> {
  if (hashes.length === 0) return [];
  const output = await git.piped(`${hashes.join('\n')}\n`, 'log', ...OPTIONS, '--no-walk', '--stdin');
  return output && parseLog(output.toString());
}

/** When a file was last changed as of a revision, by the author's date, which a rebase keeps. Zero if never. */
export async function lastChangeTime(git: Git, revision: string, path: string): Promise<number | undefined> {
  const time = await git.text('log', '-1', '--no-follow', '--format=%at', '--ignore-missing', revision, '--', path);
  return time === undefined ? undefined : Number(time) * 1000;
}

/** The lines as they were before a commit, or as it left them. */
export const sideOf = ({ hunks }: Commit, leftOut: '+' | '-'): string[] =>
  hunks.flatMap(({ lines }) => lines.filter((line) => !line.startsWith(leftOut)).map((line) => line.slice(1)));
