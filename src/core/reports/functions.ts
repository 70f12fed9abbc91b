import { posix } from 'node:path';
import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { hasForeignPath, looksGenerated, markedAsForeign } from '../code/foreign-files';
import { grammarFor } from '../code/grammars';
import { indentOf, type Span } from '../code/history/function-step';
import { SourceFiles, type SourceFile } from '../code/source-file';
import { symbolAround, type CodeSymbol, type LineRange } from '../code/symbols';
import type { PlacedNote } from '../notes/placed-note';
import { groupBy } from '../support/collections';
import type { Workspace } from '../workspace/workspace';
import type { FunctionPlace } from './results';

export interface FoundFunction {
  place: FunctionPlace;
  symbol: CodeSymbol;
}

export interface FileOfFunctions {
  file: SourceFile;
  functions: FoundFunction[];
}

/** A file with no extension may be a script. */
export const mayHoldFunctions = (path: string): boolean =>
  !hasForeignPath(path) &&
  !/\.d\.[cm]?ts$/.test(path) &&
  (grammarFor(path) !== undefined || posix.extname(path) === '');

/** The functions and methods of those of these files that have any. */
export async function functionsIn(workspace: Workspace, paths: readonly string[]): Promise<FileOfFunctions[]> {
  // The shared cache is small, and holds the files that are being hovered over.
  const files = new SourceFiles(workspace);
  const found: FileOfFunctions[] = [];
  const candidates = paths.filter(mayHoldFunctions);
  const foreign = await markedAsForeign(workspace.git, candidates);
  for (const path of candidates.filter((each) => !foreign.has(each))) {
    const file = files.find(path);
    await yieldToOthers();
    // A symbolic link opens the file that it leads to, which is listed under its own name.
    if (file?.path !== path || looksGenerated(file)) continue;
    const functions = functionsOf(path, await file.symbols());
    if (functions.length > 0) found.push({ file, functions });
    await yieldToOthers();
  }
  return found;
}

function functionsOf(path: string, symbols: readonly CodeSymbol[]): FoundFunction[] {
  const byName = groupBy(symbols, ({ qualifiedName }) => qualifiedName);
  return symbols
    .filter(({ kind }) => kind === 'function')
    .map((symbol) => {
      const { qualifiedName, start, end, nameLine } = symbol;
      // A name stands for the last of its overloads, and a line for the innermost symbol on it.
      const isNamed = byName.get(qualifiedName)?.at(-1) === symbol;
      const byLine = !isNamed && symbolAround(symbols, { start: nameLine, end: nameLine }) === symbol;
      const target = isNamed ? `${path}#${qualifiedName}` : byLine ? `${path}:${nameLine}` : `${path}:${start}-${end}`;
      return { symbol, place: { path, symbol: qualifiedName, start, end, target } };
    });
}

export function spanOf(file: SourceFile, { name, nameLine, start, end }: CodeSymbol): Span {
  return { name, nameLine, start, end, indent: indentOf(file.lines[nameLine - 1] ?? '') };
}

export const overlap = (a: LineRange, b: LineRange): boolean => a.start <= b.end && b.start <= a.end;

/** Finds the notes on a function, or on lines in it. One on its class or on a function inside it is not about it. */
export function notesByFunction(notes: readonly PlacedNote[]): (place: FunctionPlace) => PlacedNote[] {
  const byPath = groupBy(notes, ({ path, orphaned }) => (orphaned ? undefined : path));
  return (place) =>
    (byPath.get(place.path) ?? []).filter(
      ({ symbol, lines }) => lines && overlap(lines, place) && (symbol ?? place.symbol) === place.symbol,
    );
}
