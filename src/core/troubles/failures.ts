import { declaredName } from '../code/declared-name';
import { isTestFile } from '../code/grammars';
import { groupBy } from '../support/collections';
import { wordsOf } from '../text/words';
import { isBadCall, names } from './cure';
import { isExperiment, mishap, type Mishap } from './mishap';
import { isTestFailure } from './same-command';
import { isDirect, type Spell } from './spells';
import { isChange, isTrial, linesMarked, type Deed } from './work';

const MIN_NAME = 4;
const COSMETIC = /Formatter would|not (?:properly )?formatted|not sorted|un-sorted/;

/** A test that fails is doing its job, and prose breaks nothing. */
export const canFail = (path: string): boolean => !isTestFile(path) && !/\.(?:mdx?|rst|txt)$/.test(path);

/** A new error counts against a file that was edited just before it, if it or its fix leads back to that file. */
export function failures(spell: Spell, work: readonly Deed[]): Mishap[] {
  const { first, problem, changes } = spell;
  if (spell.outcome === 'unchanged' || isBadCall(first) || COSMETIC.test(problem.text)) return [];
  const isBaseline = (deed: Deed): boolean =>
    deed.turn < first.turn - 1 ||
    (isTrial(deed) &&
      deed.run.outcome !== 'unknown' &&
      deed.run.checks.some((check) => first.run.checks.includes(check)));
  const before = work.slice(0, first.at);
  const edited = groupBy(before.slice(before.findLastIndex(isBaseline) + 1).filter(isChange), ({ path }) => path);
  const mended = groupBy(changes, ({ path }) => path);
  const words = new Set(isTestFailure(problem) ? [] : wordsOf(problem.text));
  return [...edited].flatMap(([path, causes]) => {
    const repairs = mended.get(path) ?? [];
    if (!canFail(path) || causes.some(isExperiment)) return [];
    const isTied =
      (names(problem, path) && (repairs.length > 0 || !spell.passed)) ||
      (repairs.length > 0 &&
        isDirect(spell) &&
        [...mended.keys()].every((other) => other === path || isTestFile(other))) ||
      causes.some((cause) => linesMarked(cause, '-').some((line) => changesDeclaration(line, words)));
    return isTied ? mishap('failure', causes, repairs, first, problem.text) : [];
  });
}

function changesDeclaration(removedLine: string, wordsOfError: ReadonlySet<string>): boolean {
  if (!wordsOf(removedLine).some((word) => word.length >= MIN_NAME && wordsOfError.has(word))) return false;
  return wordsOfError.has(declaredName(removedLine) ?? '');
}
