import type { RepositoryTexts } from '../code/history/related-texts';
import type { Commit } from '../git/log';
import type { Source, SourceFeatures } from './source';

/** Gathers what the repository itself says about some code. */

export type Message = Pick<Commit, 'hash' | 'author' | 'time' | 'subject' | 'body'>;

/** Of a long history, only the first commits and the last are read. */
const MOST_COMMITS = { first: 3, last: 2 };

export function sourceOfCommit({ hash, author, time, subject, body }: Message, features: SourceFeatures): Source {
  const commit = { hash, author, time: new Date(time).toISOString() };
  // A squashed commit lists the subjects of its parts, and each heads the paragraphs after it.
  const text = `${subject}\n\n${body.replace(/(?<=^|\n\n)\* (?=[^\n]+(?:\n\n|$))/g, '## ')}`;
  return { kind: 'commit', text, commit, features };
}

/** `commits` come newest first. `shareOf` tells how much of today's code one wrote. */
export function sourcesOfCommits<Each extends Message>(
  commits: readonly Each[],
  shareOf: (commit: Each) => number,
): Source[] {
  return commits
    .toReversed()
    .filter((_, at) => at < MOST_COMMITS.first || at >= commits.length - MOST_COMMITS.last)
    .map((commit, at) => ({
      ...sourceOfCommit(commit, at === 0 ? {} : { laterCommit: 1, shareOfLater: shareOf(commit) }),
      changed: at === 0 ? undefined : commit.time,
    }));
}

export function sourcesOfRepository({ merge, documents }: RepositoryTexts): Source[] {
  const titled = merge && sourceOfCommit(merge, {});
  return [
    // The subject that a hosting service gives a merge names only its branch.
    ...(titled ? [{ ...titled, kind: 'merge' as const, text: titled.text.replace(/^Merge .*/, '') }] : []),
    ...documents.map(({ path, text }): Source => ({ kind: 'design', text, file: path, features: {} })),
  ];
}
