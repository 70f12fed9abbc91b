import { addTo, groupBy } from '../../../support/collections';
import { squeezed } from '../../../text/excerpt';
import { fileKeyOf } from '../../editors/uri';
import type { Edit, Hunk } from '../../session';
import type { Call } from './calls';
import type { EditGroup } from './edit-groups';

/** One change that a call asked for. */
export interface Intent {
  call: Call;
  edit: Edit;
  /** The call's result says that this very change was made. */
  isConfirmed: boolean;
}

const linesOf = (hunks: readonly Hunk[], marks: string): string[] =>
  hunks
    .flatMap(({ lines }) => lines.filter((line) => marks.includes(line.charAt(0))))
    .map((line) => squeezed(line.slice(1)));

const writtenBy = ({ changes }: EditGroup): string => squeezed(changes.map(({ text }) => text).join(''));

/** Lines mostly come in order, so looking on from the last one keeps a long file from being searched for each. */
function holdsAll(text: string, lines: readonly string[]): boolean {
  let from = 0;
  return lines.every((line) => {
    const next = text.indexOf(line, from);
    from = next < 0 ? text.indexOf(line) : next;
    return from >= 0;
  });
}

/** A group holds anything from only the changed part of the new text to the whole file. */
function fits({ hunks }: Edit, group: EditGroup, written: string): boolean {
  const [before, after] = [linesOf(hunks, ' -').join(''), linesOf(hunks, ' +').join('')];
  const added = linesOf(hunks, '+').filter(Boolean);
  if (added.length > 0) return holdsAll(written, added) || (written !== '' && added.join('').includes(written));
  if (after.includes(written)) return true;
  const mayHoldIt = after !== '' || group.changes.some(({ start }) => start.line === 1);
  const holdsOutcome = hunks.every((hunk) => written.includes(linesOf([hunk], ' +').join('')));
  return mayHoldIt && holdsOutcome && (before === after || !written.includes(before));
}

/** Where a replacement begins, if the group is exactly its new text. */
export function lineOf({ hunks }: Edit, group: EditGroup): number | undefined {
  const [only, ...others] = group.changes;
  return others.length === 0 && linesOf(hunks, ' +').join('') === writtenBy(group) ? only?.start.line : undefined;
}

/** Groups do not name their calls, so they are matched by file and text. Intents that did not land are left out. */
export function matchIntents(groups: readonly EditGroup[], intents: readonly Intent[]): Map<EditGroup, Intent[]> {
  const matches = new Map<EditGroup, Intent[]>();
  const intentsByFile = groupBy(intents, ({ edit }) => fileKeyOf(edit.path));
  for (const [file, own] of groupBy(groups, ({ path }) => fileKeyOf(path))) {
    const waiting = new Set(intentsByFile.get(file));
    const texts = new Map(own.map((group) => [group, writtenBy(group)]));
    const fitsGroup = ({ edit }: Intent, group: EditGroup): boolean => fits(edit, group, texts.get(group) ?? '');
    const take = (group: EditGroup, intent: Intent | undefined): void => {
      if (intent && waiting.delete(intent)) addTo(matches, group, intent);
    };
    // From the end: of a failed attempt and its repetition, it is the later one that landed.
    const lastFirst = own.toReversed();
    for (const group of lastFirst)
      take(
        group,
        [...waiting].findLast((intent) => fitsGroup(intent, group)),
      );
    // The editor may have mended a call's text until it applied.
    for (const group of lastFirst.filter((each) => !matches.has(each)))
      take(
        group,
        [...waiting].findLast(({ isConfirmed }) => isConfirmed),
      );
    // One group may hold all the replacements of a call, or all the calls that ran side by side.
    for (const intent of [...waiting]) {
      const mayShare = (group: EditGroup): boolean =>
        intent.isConfirmed || matches.get(group)?.[0]?.call === intent.call;
      const group = own.find((each) => mayShare(each) && fitsGroup(intent, each));
      if (group) take(group, intent);
    }
  }
  for (const shared of matches.values()) shared.sort((a, b) => intents.indexOf(a) - intents.indexOf(b));
  return matches;
}
