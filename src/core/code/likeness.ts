import { countShared, sumOf } from '../support/collections';
import { distinctiveKeysOf, isDistinctive, keyOf, type Fingerprint } from './fingerprint';

/** The share of its lines that a function keeps when it is renamed or moved. */
export const SAME_BODY = 0.4;
/** Unrelated functions can have this many characters in common. */
const MIN_SHARED_SIZE = 30;

/** The share of some distinctive lines that are found among others. */
export function shareOf(lines: readonly Fingerprint[], within: readonly Fingerprint[]): number {
  const distinctive = lines.filter(isDistinctive).map(keyOf);
  return countShared(distinctive, distinctiveKeysOf(within)) / Math.max(1, distinctive.length);
}

/** Whether two bodies are one function's, where neither a name nor a place says so. A part split off from one is not. */
export function isSameBody(after: readonly Fingerprint[], before: readonly Fingerprint[]): boolean {
  const former = distinctiveKeysOf(before);
  const shared = sumOf(after, (line) => (former.has(keyOf(line)) ? line.size : 0));
  return shared >= MIN_SHARED_SIZE && Math.min(shareOf(after, before), shareOf(before, after)) > SAME_BODY;
}
