import { redact } from '../privacy/redact';
import type { Git } from './git';
import { cleanBody } from './output';

/** A commit, without its diff. */
export interface Revision {
  hash: string;
  parents: string[];
  author: string;
  /** When it was committed, and when it was first written, which a rebase keeps. */
  time: number;
  authored: number;
  subject: string;
  /** Without trailers. */
  body: string;
}

export const isNoMerge = ({ parents }: Revision): boolean => parents.length <= 1;

const FIELDS = ['%H', '%P', '%aN', '%ct', '%at', '%s', '%b'];

/** Children before their parents. `selection` is for `git rev-list`, and holds no name that a user gave. */
export async function revisionsOf(git: Git, ...selection: string[]): Promise<Revision[]> {
  const format = `--format=%x00${FIELDS.join('%x00')}%x00`;
  const fields = (await git.text('rev-list', '--date-order', format, ...selection, '--'))?.split('\0') ?? [];
  const revisions: Revision[] = [];
  for (let at = 1; at + FIELDS.length < fields.length; at += FIELDS.length + 1) {
    const [hash = '', parents = '', author = '', time, authored, subject = '', body = ''] = fields.slice(
      at,
      at + FIELDS.length,
    );
    revisions.push({
      hash,
      parents: parents.split(' ').filter(Boolean),
      author,
      time: Number(time) * 1000,
      authored: Number(authored) * 1000,
      // Redacted when they are read, since a long history is mostly only counted.
      get subject() {
        return redact(subject);
      },
      get body() {
        return cleanBody(body);
      },
    });
  }
  return revisions;
}

/** The commit that added each file of a folder, in the history of these commits. */
export async function carriersOf(git: Git, folder: string, tips: readonly string[]): Promise<Map<string, string>> {
  const options = ['--diff-filter=A', '--no-renames', '--name-only', '--no-follow', '-z', '--format=%x01%H'];
  const output = tips.length > 0 ? await git.text('log', '--root', ...options, ...tips, '--', folder) : undefined;
  return new Map(
    (output?.split('\x01') ?? []).flatMap((record) => {
      const [hash = '', ...files] = record.split(/\0\n?/).filter(Boolean);
      return files.map((file) => [file, hash] as const);
    }),
  );
}
