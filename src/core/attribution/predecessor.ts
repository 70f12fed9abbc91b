import { declaredName } from '../code/declared-name';
import { distinctiveKeysOf, isDistinctive, keyOf, type Fingerprint } from '../code/fingerprint';
import { languageOf } from '../code/grammars';
import type { SourceFiles } from '../code/source-file';
import type { EditLine } from '../index/edit-lines';
import { byTime, type EditTable, type IndexedEdit } from '../index/edit-table';
import { countShared, maxBy } from '../support/collections';
import { linesAt, shapeOf } from './edit-shape';

/** An edit that writes a declaration may only be renaming, rewriting or moving a symbol. This tells what it was before. */

/** The share of a function's lines that makes another the same function. */
const SAME_BODY = 0.4;

function shareOf(lines: readonly Fingerprint[], within: readonly Fingerprint[]): number {
  const distinctive = lines.filter(isDistinctive).map(keyOf);
  return countShared(distinctive, distinctiveKeysOf(within)) / Math.max(1, distinctive.length);
}

/** The removed line that declared the same symbol, under this name or an earlier one. `bodies` are from after and before the edit. */
export function replacedDeclaration(
  edit: IndexedEdit,
  position: number,
  name: string,
  bodies: { after: Fingerprint[]; before: Fingerprint[] },
): number | undefined {
  const { blocks, carried } = shapeOf(edit);
  const block = blocks.find(({ added }) => added.includes(position));
  const gone = (positions: readonly number[]): number[] =>
    positions.filter((at) => edit.lines[at]?.declares && !carried.has(at));
  const near = gone(block?.removed ?? []);
  const sameName = [...near, ...gone(blocks.flatMap(({ removed }) => removed))].find(
    (at) => edit.lines[at]?.declares === name,
  );
  if (sameName !== undefined) return sameName;

  const stillDeclared = new Set(edit.lines.flatMap(({ mark, declares }) => (mark === '+' && declares) || []));
  const renamed = near.findLast((at) => !stillDeclared.has(edit.lines[at]?.declares ?? ''));
  const onlyItsLineChanged =
    block?.added.length === 1 && block.removed.length === 1 && bodies.before.length * 2 > bodies.after.length;
  return onlyItsLineChanged || shareOf(bodies.after, bodies.before) >= SAME_BODY ? renamed : undefined;
}

/** The lines of one side of an edit, from a declaration to the next one that is not part of `body`. */
function declarationIn(
  edit: IndexedEdit,
  name: string,
  side: 'added' | 'removed',
  body: readonly Fingerprint[],
): EditLine[] {
  const lines = linesAt(
    edit,
    shapeOf(edit).blocks.flatMap((block) => block[side]),
  );
  const start = lines.findIndex(({ declares }) => declares === name);
  const inner = distinctiveKeysOf(body);
  const length = lines.slice(start + 1).findIndex((line) => line.declares !== undefined && !inner.has(keyOf(line)));
  return start < 0 ? [] : lines.slice(start, length < 0 ? undefined : start + 1 + length);
}

export interface Records {
  table: EditTable;
  files: SourceFiles;
}

export interface Home {
  path: string;
  name: string;
  likeness: number;
  /** The symbol as it stood there, beginning with its declaration. */
  lines: readonly Fingerprint[];
}

/** Where the symbol stood before an edit that seems to create it, but only moved it or wrote its file out again. */
export function formerHome(
  { table, files }: Records,
  edit: IndexedEdit,
  name: string,
  body: readonly Fingerprint[],
  isOnlyOfName: boolean,
): Home | undefined {
  const homeUnder = (former: string, other: IndexedEdit): Home[] => {
    const removed = declarationIn(other, former, 'removed', body);
    const added = declarationIn(other, former, 'added', body);
    const isEarlier = byTime(other, edit) < 0;
    const sameFile = other.path === edit.path;
    const home = { path: other.path, name: former };
    if (other.session === edit.session && removed.length > 0 && added.length === 0) {
      const isPaired = other.turn === edit.turn && isOnlyOfName && former === name;
      const likeness = shareOf(body, removed) + (isPaired ? SAME_BODY / 2 : 0);
      return likeness >= SAME_BODY && (isEarlier || !sameFile)
        ? [{ ...home, lines: removed, likeness: 2 + likeness }]
        : [];
    }
    if (!isEarlier || added.length === 0) return [];
    // What still stands in its place was copied, not moved, and the copy has a reason of its own.
    const declares = (line: string): boolean => line.includes(former) && declaredName(line) === former;
    if ((!sameFile || former !== name) && files.find(other.path)?.lines.some(declares)) return [];
    const likeness = sameFile && isOnlyOfName && edit.action !== 'update' && former === name ? 1 : shareOf(body, added);
    const lines = [...added.slice(0, 1), ...body];
    return likeness >= SAME_BODY && (isOnlyOfName || !sameFile) ? [{ ...home, lines, likeness }] : [];
  };
  const isOther = (other: IndexedEdit): boolean => other !== edit && languageOf(other.path) === languageOf(edit.path);
  const under = (former: string): Home[] =>
    table
      .declaring(former)
      .filter(isOther)
      .flatMap((other) => homeUnder(former, other));
  const best = (homes: Home[]): Home | undefined => maxBy(homes.reverse(), ({ likeness }) => likeness);
  return best(under(name)) ?? best(respellingsOf(name).flatMap(under));
}

/** Code that moves to another module often changes its visibility, which Go and Python spell in the name. */
function respellingsOf(name: string): string[] {
  const [first, rest] = [name.charAt(0), name.slice(1)];
  const others = [first.toLowerCase() + rest, first.toUpperCase() + rest, first === '_' ? rest : `_${name}`];
  return others.filter((other) => other !== name);
}
