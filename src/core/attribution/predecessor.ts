import { declaredName } from '../code/declared-name';
import { distinctiveKeysOf, keyOf, type Fingerprint } from '../code/fingerprint';
import { languageOf } from '../code/grammars';
import { isSameBody, SAME_BODY, shareOf } from '../code/likeness';
import type { EditLine } from '../index/edit-lines';
import { byTime, type IndexedEdit } from '../index/edit-table';
import { maxBy, unique } from '../support/collections';
import { isAbsolutePath } from '../support/recorded-path';
import type { Sources } from './attribution';
import { linesAt, shapeOf } from './edit-shape';

/** An edit that writes a declaration may only be renaming, rewriting or moving a symbol. This tells what it was before. */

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

export interface CommittedVersion {
  path: string;
  lines: string[];
  /** No edit after this time can have written it. */
  deadline: number;
}

/** What git shows of a symbol's past. */
export interface CommittedPast {
  /** The time of its first commit. Undefined if it has none. */
  born?: number;
  /** The distinctive lines that its commits added. */
  added: ReadonlySet<number>;
  /** The symbol as it last stood in each file that it has left, and then as it was first committed. */
  versions: CommittedVersion[];
}

export type SymbolSources = Sources & { past: CommittedPast };

export interface Home {
  path: string;
  name: string;
  likeness: number;
  /** The symbol as it stood there, beginning with its declaration. */
  lines: readonly Fingerprint[];
}

/** Where the symbol stood before an edit that seems to create it, but only moved it or wrote its file out again. */
export function formerHome(
  { table, files, past }: SymbolSources,
  edit: IndexedEdit,
  name: string,
  body: readonly Fingerprint[],
  isOnlyOfName: boolean,
): Home | undefined {
  const existed = (past.born ?? Infinity) < edit.notBefore;
  /** Without a sign that this edit took over from the other, that one is a separate attempt, which was thrown away. */
  const takesOverFrom = (other: IndexedEdit): boolean => {
    if (existed) return true;
    if (other.abandoned && !edit.abandoned) return false;
    if (other.session === edit.session) return true;
    if (other.path === edit.path) return edit.action === 'write';
    const isByMover = (each: IndexedEdit): boolean => each.session === edit.session && each.action !== 'create';
    return table.ofFile(other.path).some((each) => isByMover(each) && each.time > other.time);
  };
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
    const isRewrite = sameFile && isOnlyOfName && edit.action !== 'update' && former === name;
    const likeness = isRewrite && (existed || other.session === edit.session) ? 1 : shareOf(body, added);
    const lines = [...added.slice(0, 1), ...body];
    return likeness >= SAME_BODY && (isOnlyOfName || !sameFile) && takesOverFrom(other)
      ? [{ ...home, lines, likeness }]
      : [];
  };
  // A scratch file outside the workspace is no former home.
  const isOther = (other: IndexedEdit): boolean =>
    other !== edit &&
    languageOf(other.path) === languageOf(edit.path) &&
    (!isAbsolutePath(other.path) || isAbsolutePath(edit.path) || existed);
  const under = (former: string): Home[] =>
    table
      .declaring(former)
      .filter(isOther)
      .flatMap((other) => homeUnder(former, other));
  const best = (homes: Home[]): Home | undefined => maxBy(homes.reverse(), ({ likeness }) => likeness);
  const earlierWithBody = (): IndexedEdit[] =>
    table.adding(distinctiveKeysOf(body)).filter((other) => isOther(other) && byTime(other, edit) < 0);
  return (
    best(under(name)) ??
    best(respellingsOf(name).flatMap(under)) ??
    best(unique(earlierWithBody().flatMap((other) => namesWithBody(other, body))).flatMap(under))
  );
}

/** The symbols that an edit declared with much the same body. */
function namesWithBody(edit: IndexedEdit, body: readonly Fingerprint[]): string[] {
  const wanted = distinctiveKeysOf(body);
  const names = new Set<string>();
  let current: string | undefined;
  for (const line of edit.lines) {
    if (line.mark === '@') current = undefined;
    if (line.mark !== '+') continue;
    if (!wanted.has(keyOf(line))) current = line.declares ?? current;
    else if (current !== undefined) names.add(current);
  }
  return [...names].filter((name) => isSameBody(body, declarationIn(edit, name, 'added', body).slice(1)));
}

/** The distinctive lines of a symbol's body, as an edit that declared it wrote them. */
export const writtenBodyOf = (edit: IndexedEdit, name: string): Set<number> =>
  distinctiveKeysOf(declarationIn(edit, name, 'added', []).slice(1));

/** Code that moves to another module often changes its visibility, which Go and Python spell in the name. */
function respellingsOf(name: string): string[] {
  const [first, rest] = [name.charAt(0), name.slice(1)];
  const others = [first.toLowerCase() + rest, first.toUpperCase() + rest, first === '_' ? rest : `_${name}`];
  return others.filter((other) => other !== name);
}
