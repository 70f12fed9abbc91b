import { notFoundError, usageError } from '../errors';
import { plural } from '../text/excerpt';
import type { FileReference, SourceFile, SourceFiles } from './source-file';
import { symbolAround, type CodeSymbol, type LineRange } from './symbols';

/** A file, or a place in one. */
export interface Target extends FileReference {
  symbol?: string;
  /** Stands for the symbol around these lines, if there is one. */
  around?: LineRange;
  /** Stands for exactly these lines. */
  lines?: LineRange;
}

export interface Place extends LineRange {
  file: SourceFile;
  symbol?: CodeSymbol;
  isWholeFile: boolean;
}

/** Reads `FILE`, `FILE:LINE`, `FILE:FIRST-LAST` or `FILE#SYMBOL`. A file's own name may hold `:` or `#`. */
export function parseTarget(text: string, exists: (path: string) => boolean): Target {
  if (!text.trim()) throw usageError('The target is empty; give FILE, FILE:LINE or FILE#SYMBOL.');
  if (exists(text)) return { path: text };
  const [, path, first, last] = /^(.+?):(-?\d+)(?:-(\d+)|:\d+)?$/.exec(text) ?? [];
  if (path && first) {
    const range = { start: Number(first), end: Number(last ?? first) };
    if (range.start < 1 || range.end < range.start)
      throw usageError(`${text} names no line: lines count from 1, and a range goes upwards.`);
    return last ? { path, lines: range } : { path, around: range };
  }
  const marks = [...text.matchAll(/#/g)].map(({ index }) => index);
  const mark = marks.find((at) => exists(text.slice(0, at))) ?? marks[0];
  if (mark === text.length - 1) throw usageError(`${text} has no symbol after the #.`);
  if (mark) return { path: text.slice(0, mark), symbol: text.slice(mark + 1) };
  const beforeColon = text.slice(0, Math.max(0, text.lastIndexOf(':')));
  if (beforeColon.length > 1 && exists(beforeColon))
    throw usageError(`${text} needs a line number after the colon; a symbol goes after a #.`);
  return { path: text };
}

export async function resolveTarget(files: SourceFiles, target: Target): Promise<Place> {
  const file = files.open(target);
  const range = target.around ?? target.lines;
  if (range && range.start > file.whole.end + (target.text === undefined ? 0 : 1)) {
    throw notFoundError(`${file.path} has no line ${range.start}; it has ${plural(file.lines.length, 'line')}.`);
  }
  if (target.symbol !== undefined) return placeOfSymbol(file, symbolCalled(file, await file.symbols(), target.symbol));
  const symbol = target.around && symbolAround(await file.symbols(), target.around);
  if (symbol) return placeOfSymbol(file, symbol);
  if (!range) return { file, ...file.whole, isWholeFile: true };
  return {
    file,
    start: Math.min(range.start, file.whole.end),
    end: Math.min(range.end, file.whole.end),
    isWholeFile: false,
  };
}

export const placeOfSymbol = (file: SourceFile, symbol: CodeSymbol): Place => ({
  file,
  symbol,
  start: symbol.start,
  end: symbol.end,
  isWholeFile: false,
});

/** Those of this qualified name, or else those whose name ends so. */
export function symbolsCalled(symbols: readonly CodeSymbol[], given: string): CodeSymbol[] {
  const name = given.replaceAll('::', '.');
  const exact = symbols.filter(({ qualifiedName }) => qualifiedName === name);
  return exact.length > 0 ? exact : symbols.filter(({ qualifiedName }) => qualifiedName.endsWith(`.${name}`));
}

function symbolCalled(file: SourceFile, symbols: readonly CodeSymbol[], given: string): CodeSymbol {
  const matches = symbolsCalled(symbols, given);
  const names = [...new Set(matches.map(({ qualifiedName }) => qualifiedName))];
  if (names.length > 1) throw usageError(`${file.path} has several symbols called ${given}: ${names.join(', ')}.`);
  // Of overloads, the implementation comes last.
  const symbol = matches.at(-1);
  if (!symbol) throw notFoundError(`${file.path} has no function, method or class called ${given}.`);
  return symbol;
}

/** Otherwise it names a whole file or a folder. */
export const namesPart = ({ symbol, around, lines }: Target): boolean => (symbol ?? around ?? lines) !== undefined;
