import { isDistinctive, joinedAll, keyOf, type Fingerprint } from '../code/fingerprint';
import type { EditLine } from '../index/edit-lines';
import type { IndexedEdit } from '../index/edit-table';
import { addTo, tally } from '../support/collections';

/** One place where an edit changed something: the positions of the lines that went out, and of those that came in. */
export interface Block {
  removed: number[];
  added: number[];
}

export interface EditShape {
  blocks: Block[];
  /** The removed and added lines that are really the same text, moved, re-indented or re-wrapped. */
  carried: Set<number>;
  /** For a removed line that was carried whole, the added line that it became. */
  twins: Map<number, number>;
}

const shapes = new WeakMap<IndexedEdit, EditShape>();

export function shapeOf(edit: IndexedEdit): EditShape {
  let shape = shapes.get(edit);
  if (!shape) {
    const blocks = blocksOf(edit.lines);
    shapes.set(edit, (shape = { blocks, ...carriedOf(edit.lines, blocks) }));
  }
  return shape;
}

export const isWrittenBy = (edit: IndexedEdit, position: number): boolean =>
  edit.lines[position]?.mark === '+' && !shapeOf(edit).carried.has(position);

/** The distinctive lines that an edit wrote, each with how often, and those that it took out. */
export interface EditKeys {
  written: Map<number, number>;
  removed: Set<number>;
}

const keys = new WeakMap<IndexedEdit, EditKeys>();

export function keysOf(edit: IndexedEdit): EditKeys {
  const known = keys.get(edit);
  if (known) return known;
  const found: EditKeys = { written: new Map(), removed: new Set() };
  edit.lines.forEach((line, position) => {
    if (!isDistinctive(line) || shapeOf(edit).carried.has(position)) return;
    if (line.mark === '+') tally(found.written, keyOf(line));
    if (line.mark === '-') found.removed.add(keyOf(line));
  });
  keys.set(edit, found);
  return found;
}

export const linesAt = (edit: IndexedEdit, positions: readonly number[]): EditLine[] =>
  positions.flatMap((at) => edit.lines[at] ?? []);

function blocksOf(lines: readonly EditLine[]): Block[] {
  const blocks: Block[] = [];
  let block: Block | undefined;
  lines.forEach(({ mark, size }, position) => {
    if (mark === '@' || (mark === ' ' && size > 0)) block = undefined;
    if (size === 0 || mark === ' ') return;
    if (!block) blocks.push((block = { removed: [], added: [] }));
    (mark === '+' ? block.added : block.removed).push(position);
  });
  return blocks;
}

function carriedOf(lines: readonly EditLine[], blocks: readonly Block[]): Omit<EditShape, 'blocks'> {
  const carried = new Set<number>();
  const twins = new Map<number, number>();
  const printsAt = (positions: readonly number[]): Fingerprint[] => positions.flatMap((at) => lines[at] ?? []);
  for (const { removed, added } of blocks) {
    const onlyRewrapped = keyOf(joinedAll(printsAt(removed))) === keyOf(joinedAll(printsAt(added)));
    if (onlyRewrapped) for (const position of [...removed, ...added]) carried.add(position);
  }
  // A short line is the same one only if it went out where it came in; a distinctive one may have moved anywhere.
  const waiting = new Map<string, number[]>();
  const slotsOf = (positions: readonly number[], block: number): [string, number][] =>
    positions.flatMap((position): [string, number][] => {
      const line = lines[position];
      return line && !carried.has(position) ? [[`${keyOf(line)} ${isDistinctive(line) ? '' : block}`, position]] : [];
    });
  for (const [slot, position] of blocks.flatMap(({ removed }, at) => slotsOf(removed, at)))
    addTo(waiting, slot, position);
  for (const [slot, position] of blocks.flatMap(({ added }, at) => slotsOf(added, at))) {
    const twin = waiting.get(slot)?.shift();
    if (twin === undefined) continue;
    carried.add(twin).add(position);
    twins.set(twin, position);
  }
  return { carried, twins };
}
