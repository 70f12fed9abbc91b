import { unique } from '../support/collections';
import { startOfDay } from '../text/dates';
import type { Activity, Hit, SearchResults } from './request';

export const DEFAULT_LIMIT = 20;

function totals(counts: Iterable<readonly [day: number, count: number]>): Activity {
  const days = new Map<number, number>();
  for (const [day, count] of counts) days.set(day, (days.get(day) ?? 0) + count);
  return [...days].sort((a, b) => a[0] - b[0]);
}

export const activityOf = (times: readonly number[]): Activity =>
  totals(times.filter((time) => time > 0).map((time) => [startOfDay(time), 1]));

/** Ties go to the newer, and then by id, so that the order never depends on that of an import. */
export function bestOf<Found extends Hit>(hits: readonly Found[], limit = DEFAULT_LIMIT): Found[] {
  const order = ({ time = '', id }: Hit): string => `${time} ${id}`;
  return hits.toSorted((a, b) => b.score - a.score || (order(a) < order(b) ? 1 : -1)).slice(0, limit);
}

/** Several workspaces' results as one. */
export function mergeResults<Found extends Hit>(
  all: readonly (SearchResults & { results: Found[] })[],
  limit: number | undefined,
): Omit<SearchResults, 'results'> & { results: Found[] } {
  return {
    results: bestOf(
      all.flatMap(({ results }): Found[] => results),
      limit,
    ),
    mode: all.length > 0 && all.every(({ mode }) => mode === 'hybrid') ? 'hybrid' : 'keyword',
    caveat: unique(all.flatMap(({ caveat }) => caveat ?? [])).join(' ') || undefined,
    activity: all.some(({ activity }) => activity) ? totals(all.flatMap(({ activity = [] }) => activity)) : undefined,
  };
}
