import { isDistinctive, type Fingerprint } from '../code/fingerprint';
import type { IndexedEdit } from '../index/edit-table';
import { groupBy } from '../support/collections';
import { Canvas, type Line } from './canvas';
import { linesAt, shapeOf, type Block } from './edit-shape';
import { place, type Placed } from './placement';

/** What undoing one block did. */
export interface Undoing {
  block: Block;
  /** The lines that it had put in, and those that it had taken out, by their positions in the edit. */
  added: Line[];
  restored: Map<number, Line>;
  /** For a block that only deleted, the lines on either side. */
  between?: [Line, Line];
}

/** One edit, laid over the text as it was just after that edit. */
export interface Step {
  edit: IndexedEdit;
  placed: Placed[];
  undone: Undoing[];
}

/** An edit that fits worse may have been reverted, or made on another branch. It keeps its bid, but is not undone. */
const SURE_FIT = 0.7;

export function linesOf(prints: readonly Fingerprint[], deadlineAt: (at: number) => number): Line[] {
  return prints.flatMap(({ hash, size }, at) =>
    size > 0 ? [{ hash, size, at, deadline: deadlineAt(at), index: -1 }] : [],
  );
}

/**
 * Undoes a file's edits on its text, newest first, and returns the steps in that order. Each edit is thus looked for
 * in something close to what it produced, however much has changed around its lines since.
 */
export function rewind(lines: readonly Line[], edits: readonly IndexedEdit[]): Step[] {
  const canvas = new Canvas(lines);
  return edits.toReversed().map((edit) => {
    const placed = place(edit, canvas);
    // What a whole-file write replaced is unknown, so its lines stay for earlier edits to claim.
    const undone = edit.action === 'write' ? [] : undo(edit, placed, canvas);
    return { edit, placed, undone };
  });
}

function undo(edit: IndexedEdit, placed: readonly Placed[], canvas: Canvas): Undoing[] {
  const { blocks, carried, twins } = shapeOf(edit);
  const sure = placed.filter(({ fit }) => fit >= SURE_FIT).sort((a, b) => a.position - b.position);
  const byPosition = groupBy(sure, ({ position }) => position);
  const undone: Undoing[] = [];
  const insertions = new Map<Line, Line[]>();
  const leaving = new Set<Line>();
  for (const block of blocks) {
    const found = block.added.flatMap((position) => byPosition.get(position) ?? []);
    const written = found.filter(({ isNew }) => isNew);
    const added = written.filter(({ line }) => edit.notBefore <= line.deadline).map(({ line }) => line);
    const between = block.added.length === 0 ? gapOf(block, sure) : undefined;
    const anchor = between?.[1] ?? found[0]?.line;
    if (!anchor || (written.length > 0 && added.length === 0)) continue;
    if (between && wasTakenBack(edit, block, anchor, canvas)) continue;

    const restored = new Map<number, Line>();
    const before = block.removed.flatMap((position): Line[] => {
      const moved = (byPosition.get(twins.get(position) ?? -1) ?? []).map(({ line }) => line);
      if (carried.has(position)) return moved.filter((line) => !leaving.has(line));
      const { hash = 0, size = 0 } = edit.lines[position] ?? {};
      const line = { hash, size, deadline: edit.time, index: -1 };
      restored.set(position, line);
      return [line];
    });
    for (const line of [...added, ...before]) leaving.add(line);
    insertions.set(anchor, [...(insertions.get(anchor) ?? []), ...before]);
    undone.push({ block, added, restored, between });
  }
  if (undone.length === 0) return undone;
  const rewound: Line[] = [];
  for (const line of canvas.lines) {
    for (const inserted of insertions.get(line) ?? []) rewound.push(inserted);
    if (!leaving.has(line)) rewound.push(line);
  }
  canvas.replace(rewound);
  return undone;
}

/** Where lines that were deleted outright once stood: between their two neighbours, which now touch. */
function gapOf({ removed }: Block, sure: readonly Placed[]): [Line, Line] | undefined {
  const above = sure.findLast(({ position }) => position < (removed[0] ?? 0))?.line;
  const below = sure.find(({ position }) => position > (removed.at(-1) ?? 0))?.line;
  return above && below?.index === above.index + 1 ? [above, below] : undefined;
}

/** Lines that still stand beside the place they were deleted from came back, through a checkout or a copy. */
function wasTakenBack(edit: IndexedEdit, { removed }: Block, anchor: Line, canvas: Canvas): boolean {
  const distinctive = linesAt(edit, removed).filter(isDistinctive);
  const isNear = (index: number): boolean => Math.abs(index - anchor.index) <= removed.length + 2;
  return distinctive.length > 1 && distinctive.every(({ hash }) => canvas.placesOf(hash).some(isNear));
}
