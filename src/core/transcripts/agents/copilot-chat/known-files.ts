import { fileKeyOf } from '../../editors/uri';
import { isInsertion, type EditGroup, type Point, type TextChange } from './edit-groups';

/** Undefined if a change does not end where a line does, as then the file is not as it was thought to be. */
function applied(text: string, changes: readonly TextChange[]): string | undefined {
  let lines = text.split('\n');
  const withinText = (point: Point): Point =>
    point.line > lines.length ? { line: lines.length, column: Infinity } : point;
  for (const change of changes) {
    const length = lines[change.end.line - 1]?.length ?? 0;
    const endsWithLine = change.end.column === 1 || change.end.column === length + 1;
    if (!endsWithLine || (change.text && change.end.line > lines.length + 1)) return undefined;
    const [start, end] = [withinText(change.start), withinText(change.end)];
    const head = lines[start.line - 1]?.slice(0, start.column - 1) ?? '';
    const tail = lines[end.line - 1]?.slice(end.column - 1) ?? '';
    const fresh = (head + change.text + tail).split('\n');
    // Files arrive a line at a time, and copying all lines for each would take long.
    if (fresh.length <= 2) lines.splice(start.line - 1, end.line - start.line + 1, ...fresh);
    else lines = lines.slice(0, start.line - 1).concat(fresh, lines.slice(end.line));
  }
  return lines.join('\n');
}

/** A new file comes a line at a time, each but the first with the line break before it. */
const fillsEmptyFile = (changes: readonly TextChange[]): boolean =>
  changes.length > 1 &&
  changes.every(
    (change, at) => isInsertion(change) && change.start.line === at + 1 && (at === 0 || change.text.startsWith('\n')),
  );

/** The text of the files that a chat created, as long as nobody else is known to have changed them. */
export class KnownFiles {
  private readonly texts = new Map<string, string>();
  private readonly cells = new Map<string, Map<string, string>>();

  /** Takes note of a group, and returns the file's text before and after it where that is known. */
  follow({ path, changes }: EditGroup, isCreation: boolean): { before: string; after: string } | undefined {
    const key = fileKeyOf(path);
    if (changes.some(({ cell }) => cell !== undefined)) return undefined;
    const before = isCreation || fillsEmptyFile(changes) ? '' : this.texts.get(key);
    const after = before === undefined ? undefined : applied(before, changes);
    if (after === undefined) this.texts.delete(key);
    else this.texts.set(key, after);
    return before === undefined || after === undefined ? undefined : { before, after };
  }

  /** Takes note of a notebook cell's new text, and returns what the chat had last put there. */
  replaceCell(path: string, cell: string, text: string): string {
    const cells = this.cells.get(fileKeyOf(path)) ?? new Map<string, string>();
    const before = (cell && cells.get(cell)) || '';
    this.cells.set(fileKeyOf(path), cells.set(cell, text));
    return before;
  }

  /** Cells are kept: merely running one counts as a change to its notebook. */
  forget(path: string): void {
    this.texts.delete(fileKeyOf(path));
  }
}
