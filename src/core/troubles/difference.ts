import { essenceOf } from '../code/fingerprint';
import { countShared } from '../support/collections';
import { linesMarked, type Change } from './work';

const MIN_LINE = 5;

interface Difference {
  added: Set<string>;
  removed: Set<string>;
}

const differences = new WeakMap<Change, Difference>();

/** Without lines that only moved, and those too short to tell apart. */
export function differenceOf(change: Change): Difference {
  const known = differences.get(change);
  if (known) return known;
  const essences = (mark: '+' | '-'): Set<string> =>
    new Set(
      linesMarked(change, mark)
        .map(essenceOf)
        .filter(({ length }) => length >= MIN_LINE),
    );
  const difference = { added: essences('+'), removed: essences('-') };
  for (const line of difference.added) if (difference.removed.delete(line)) difference.added.delete(line);
  differences.set(change, difference);
  return difference;
}

export const linesOf = (changes: readonly Change[], side: keyof Difference): Set<string> =>
  new Set(changes.flatMap((change) => [...differenceOf(change)[side]]));

export function undoes(later: Change, earlier: Change): boolean {
  const [done, undone] = [differenceOf(earlier), differenceOf(later)];
  const size = done.added.size + done.removed.size;
  const takenBack = countShared(done.added, undone.removed) + countShared(done.removed, undone.added);
  return size > 0 && takenBack >= 0.9 * Math.max(size, undone.added.size + undone.removed.size);
}
