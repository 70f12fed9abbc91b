import { usageError } from '../errors';
import { baseBranch, parseRange, tagBehind, type CommitRange } from '../git/commit-range';
import type { Git } from '../git/git';
import { isNoMerge, revisionsOf, type Revision } from '../git/revisions';
import { groupBy } from '../support/collections';
import { dayOf, isWithin, daysAgo } from '../text/dates';
import type { RangeRequest } from './results';

/** The stretch of work that a report is about. */
export interface Period {
  /** In words: "since 12 Mar 2026". */
  label: string;
  head?: string;
  /** Newest first, with merges. */
  commits: Revision[];
  /** Set if it is a range of commits. Notes and sessions then belong to it by way of those, and not by their time. */
  range?: CommitRange;
  since: number;
  until: number;
}

/** Where a report looks when it is told nothing. */
export type Fallback = 'branch' | 'release' | 'working-day' | 'all';

const RECENT = { commits: 20, days: 14 };

/** What is not committed yet belongs to it. */
export const reachesToday = ({ range, head, until }: Period): boolean =>
  until >= Date.now() && (!range || range.tip === head);

export async function periodOf(git: Git, request: RangeRequest, fallback: Fallback): Promise<Period> {
  const { since = -Infinity, until = Infinity } = request;
  if (since > until) throw usageError(`The range ends on ${dayOf(until)}, before it begins on ${dayOf(since)}.`);
  const head = await git.head();
  const period = async (label: string, range?: CommitRange, times = { since, until }): Promise<Period> => {
    const tip = range?.tip ?? head;
    // A day's work may be spread over branches.
    const others = range?.base ? [`^${range.base}`] : !range && fallback === 'working-day' ? ['--branches'] : [];
    const all = tip ? await revisionsOf(git, tip, ...others) : [];
    // A rebase makes old work look new, so a commit's day is that on which it was written.
    const commits = all.filter(({ authored }) => isWithin(times, authored));
    return { label, head, range, ...times, commits: others.includes('--branches') ? withoutCopies(commits) : commits };
  };
  const days = daysOf(request);
  if (request.range !== undefined)
    return period(`${request.range} ${days}`.trim(), await parseRange(git, request.range));
  if (days || fallback === 'all') return period(days || 'all time');
  if (fallback === 'working-day' || !head) {
    const start = fallback === 'working-day' ? lastWorkingDay() : daysAgo(RECENT.days);
    return period(`since ${dayOf(start)}`, undefined, { since: start, until });
  }
  const found = fallback === 'release' ? await release(git, head) : await branch(git, head);
  if (found) return period(...found);
  return { ...(await latest(git, head)), head, range: { tip: head }, since, until };
}

/** Merges are not counted. */
async function latest(git: Git, head: string): Promise<Pick<Period, 'label' | 'commits'>> {
  const all = await revisionsOf(git, `--max-count=${RECENT.commits * 10}`, head);
  const counted = all.filter(isNoMerge).slice(0, RECENT.commits);
  const commits = all.slice(0, all.findLastIndex((each) => counted.includes(each)) + 1);
  return { label: counted.length === 1 ? 'the last commit' : `the last ${counted.length} commits`, commits };
}

/** A commit that was rebased or picked is on two branches, under two hashes. */
const withoutCopies = (commits: readonly Revision[]): Revision[] =>
  [...groupBy(commits, ({ authored, subject }) => `${authored} ${subject}`).values()].flatMap((copies) =>
    copies.slice(0, 1),
  );

async function branch(git: Git, tip: string): Promise<[string, CommitRange] | undefined> {
  const base = await baseBranch(git);
  return base && [`${base.name}..HEAD`, { tip, base: base.hash }];
}

/** What is not released yet or, just after a release, what that one brought. */
async function release(git: Git, tip: string): Promise<[string, CommitRange] | undefined> {
  const last = await tagBehind(git, tip);
  if (last?.hash !== tip) return last && [`${last.name}..HEAD`, { tip, base: last.hash }];
  const before = await tagBehind(git, `${tip}^`);
  return [before ? `${before.name}..${last.name}` : `up to ${last.name}`, { tip, base: before?.hash }];
}

function daysOf({ since, until }: RangeRequest): string {
  if (since === undefined) return until === undefined ? '' : `up to ${dayOf(until)}`;
  if (until === undefined) return `since ${dayOf(since)}`;
  return dayOf(since) === dayOf(until) ? dayOf(since) : `${dayOf(since)} to ${dayOf(until)}`;
}

/** Yesterday, or Friday on a Sunday or a Monday. */
const lastWorkingDay = (): number => daysAgo([2, 3][new Date().getDay()] ?? 1);
