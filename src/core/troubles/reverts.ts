import { addTo, countShared, groupBy } from '../support/collections';
import type { Turn } from '../transcripts/conversation';
import { differenceOf, linesOf, undoes } from './difference';
import { isExperiment, mishap, type Mishap } from './mishap';
import { remediesIn } from './remedies';
import { isChange, isCommit, linesMarked, type Change, type Deed } from './work';

/** How many of a file's edits back an undoing is looked for. */
const REACH = 20;
const RESTORE = /^git (?:checkout|restore) (?!.*--(?:staged|ours|theirs|source))(?!(?!HEAD )\S+ -- )/;

export function reverts(turns: readonly Turn[], work: readonly Deed[]): Mishap[] {
  const byPath = new Map<string, Change[]>();
  const everByPath = groupBy(work.filter(isChange), ({ path }) => path);
  // Work is also taken out to be put back: to split commits, or to see a test fail without it.
  const comesBack = (undone: Change, { at, turn }: Deed): boolean => {
    const { added } = differenceOf(undone);
    const later = everByPath.get(undone.path)?.filter((change) => change.at > at && change.turn === turn) ?? [];
    return countShared(added, linesOf(later, 'added')) > added.size / 2;
  };
  const undoings = new Set<Change>();
  return work.flatMap((deed) => {
    if (isChange(deed)) {
      const undone = byPath
        .get(deed.path)
        ?.slice(-REACH)
        .findLast((earlier) => undoes(deed, earlier));
      addTo(byPath, deed.path, deed);
      if (!undone) return [];
      undoings.add(deed);
      if (undoings.has(undone) || isExperiment(undone) || comesBack(undone, deed)) return [];
      if (undone.turn < deed.turn) return mishap('revert', [undone], [deed], deed, turns[deed.turn - 1]?.prompt ?? '');
      // Within a turn, lines that come and go are mostly scaffolding.
      const isScaffolding = undone.viaShell ?? (differenceOf(undone).removed.size === 0 || isExperiment(deed));
      return isScaffolding
        ? []
        : mishap('revert', [undone], [deed], deed, deed.said ?? linesMarked(deed, '+').join(' '));
    }
    if (isCommit(deed)) byPath.clear();
    if (!/\bgit (?:checkout|restore)\b/.test(deed.detail)) return [];
    const restores = remediesIn(deed).filter((text) => RESTORE.test(text));
    return restores.flatMap((text) =>
      [...byPath].flatMap(([path, changes]) => {
        if (!text.split(' ').some((word) => `/${word}`.endsWith(`/${path}`))) return [];
        byPath.delete(path);
        const last = changes.at(-1);
        return !last || last.viaShell || isExperiment(last) || isExperiment(deed) || comesBack(last, deed)
          ? []
          : mishap('revert', [last], [], deed, text);
      }),
    );
  });
}
