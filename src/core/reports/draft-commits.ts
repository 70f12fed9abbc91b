import type { Revision } from '../git/revisions';
import { maxBy, sumOf } from '../support/collections';
import { mapPaced } from '../support/pacing';
import { dayOf } from '../text/dates';
import type { DraftCommit, DraftData } from './draft-data';
import { gistOf } from './gist';
import { codeOf, embedded, textOf } from './markdown';
import { committedOf, type Work } from './work';

/** In a changelog's order. Each is known by a conventional commit's type, or by the subject's first word. */
const GROUPS: Record<string, RegExp | undefined> = {
  'Breaking changes': undefined,
  Added: /^(?:feat|feature|add(?:s|ed)?|introduce[sd]?|implement(?:s|ed)?|support)$/,
  Changed: undefined,
  Fixed: /^(?:(?:bug|hot)?fix(?:e[sd])?|repair|correct|prevent)$/,
  Removed: /^(?:remove[sd]?|drop|delete[sd]?)$/,
  Maintenance: /^(?:chore|ci|build|tests?|docs?|document|style|refactor|bump|deps|lint|release)$/,
};
const CONVENTIONAL = /^([a-z]+)(?:\(([^()]+)\))?(!)?: +(.+)/i;

function groupOf({ subject, body }: Revision): string {
  if (CONVENTIONAL.exec(subject)?.[3] || /^BREAKING[ -]CHANGE/m.test(body)) return 'Breaking changes';
  const word = /[a-z]+/.exec(subject.toLowerCase())?.[0] ?? '';
  return Object.keys(GROUPS).find((heading) => GROUPS[heading]?.test(word)) ?? 'Changed';
}

function commitOf(commit: Revision, files: readonly string[]): DraftCommit {
  const { hash, subject, body, author, authored } = commit;
  const [, type = '', scope = '', , summary = subject] = CONVENTIONAL.exec(subject) ?? [];
  // In `docs: …` or `parser: …`, the prefix is all that says what the commit is about.
  const isSaidByHeading = /^(?:feat|fix|chore)$/i.test(type);
  // A squashed commit lists the subjects of its parts.
  const prose = body
    .replace(/^\* (?:[a-z]+(?:\(.*\))?!?: .*|.*(?=\n\n|$(?![^])))$/gm, '')
    .replace(/^🤖.*|^-{3,}$/gmu, '');
  return {
    ...{ hash, shortHash: hash.slice(0, 7), subject: textOf(subject), author: textOf(author), date: dayOf(authored) },
    summary: textOf(summary),
    scope: textOf(isSaidByHeading ? scope : scope ? `${type}(${scope})` : type),
    body: embedded(body, 3, (target) => `[[${target}]]`),
    gist: textOf(gistOf(prose)),
    files: files.map(codeOf),
  };
}

/** The subject of the commit that wrote most. Upkeep names a pull request only if there is nothing else. */
export function mainSubjectOf(work: readonly Work[]): string | undefined {
  const committed = committedOf(work);
  const telling = committed.filter(({ commit }) => groupOf(commit) !== 'Maintenance');
  return maxBy(telling.length > 0 ? telling : committed, ({ writings }) => sumOf(writings, ({ keys }) => keys.size))
    ?.commit.subject;
}

export async function draftCommitsOf(
  work: readonly Work[],
): Promise<Pick<DraftData, 'commits' | 'groups' | 'uncommitted'>> {
  const commits = await mapPaced(committedOf(work).reverse(), ({ commit, files }) => ({
    heading: groupOf(commit),
    commit: commitOf(commit, files),
  }));
  const groups = Object.keys(GROUPS).map((heading) => ({
    heading,
    commits: commits.filter((each) => each.heading === heading).map(({ commit }) => commit),
  }));
  return {
    commits: commits.map(({ commit }) => commit),
    groups: groups.filter((group) => group.commits.length > 0),
    uncommitted: work.find(({ commit }) => !commit)?.files.map(codeOf) ?? [],
  };
}
