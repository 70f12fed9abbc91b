import type { SourceFile } from '../../code/source-file';
import type { CodeSymbol, LineRange } from '../../code/symbols';
import { symbolsCalled } from '../../code/target';
import { unique } from '../../support/collections';
import type { Attachment } from '../note';
import type { Clue, Match } from './clue';
import type { Edition } from './edition';
import { keywordOf, wordsIn } from './marks';
import { outlineOf } from './outline';
import { substanceOf } from './substance/substance';

/** What an attachment names in a file. With neither a symbol nor lines, all of it. */
export interface Named {
  symbol?: CodeSymbol;
  lines?: LineRange;
}

/** People write `A::b`, `A#b`, `A->b`, `(*A).b` and `b()`. */
const dotted = (given: string): string =>
  given
    .replace(/^\((?:\w+ )?\*?(\w+)\)/, '$1')
    .replace(/(?<=.)\(.*\)$/, '')
    .replace(/::|->|\\|(?<=\w)#/g, '.');

/** What any file that declares the symbol must hold. */
export const lastWordOf = (symbol = ''): string => wordsIn(dotted(symbol)).at(-1) ?? '';

export async function namedIn(file: SourceFile, { symbol, lines }: Attachment): Promise<Named | undefined> {
  const range =
    lines && lines.start <= file.whole.end
      ? { start: lines.start, end: Math.min(lines.end, file.whole.end) }
      : undefined;
  if (symbol === undefined) return lines ? range && { lines: range } : {};
  const parsed = await file.parsedSymbols();
  const symbols = parsed ?? outlineOf(file);
  const name = dotted(symbol);
  const called = symbolsCalled(symbols, name);
  // A module or a package may have been put before the name. A class that the file has is no such thing.
  const isModule = (prefix: string): boolean => !/(?:^|\.)\p{Lu}[^.]*\.$/u.test(prefix);
  const isMeant = ({ qualifiedName: own }: CodeSymbol): boolean =>
    name.endsWith(`.${own}`) && isModule(name.slice(0, -own.length));
  const candidates = called.length > 0 ? called : symbols.filter(isMeant);
  const atLines = candidates.filter(({ start, end }) => lines && start <= lines.end && lines.start <= end);
  const meant = atLines.length > 0 ? atLines : candidates;
  if (unique(meant.map(({ qualifiedName }) => qualifiedName)).length > 1) return undefined;
  // Of overloads, the implementation comes last.
  const found = meant.at(-1);
  if (found) return { symbol: found, lines: { start: found.start, end: found.end } };
  const line = lineNaming(file, name.slice(name.lastIndexOf('.') + 1), parsed !== undefined);
  return line === undefined
    ? undefined
    : { lines: range && range.start <= line && line <= range.end ? range : { start: line, end: line } };
}

/** A constant is known by its assignment, and where there is no grammar any name by its first mention. */
function lineNaming(file: SourceFile, name: string, hasGrammar: boolean): number | undefined {
  if (!hasGrammar && /\W/.test(name)) return file.lines.findIndex((line) => line.includes(name)) + 1 || undefined;
  const isAssigned = (line: number, column: number): boolean =>
    /^(?:\w+ )*$|^\t$/.test(file.lines[line - 1]?.slice(0, column) ?? '') &&
    /^\s*(?::[^=]*|[\w.*[\]]+ )?=(?![=>])/.test(file.lines[line - 1]?.slice(column + name.length, column + 500) ?? '');
  return substanceOf(file).find(({ text, line, column }) => text === name && (!hasGrammar || isAssigned(line, column)))
    ?.line;
}

/** An attachment that was written by hand or imported. It knows nothing of its code but what it says. */
export class WrittenClue implements Clue {
  private readonly keyword?: number;

  constructor(private readonly attachment: Attachment) {
    if (attachment.symbol !== undefined) this.keyword = keywordOf(lastWordOf(attachment.symbol));
  }

  /** Only history can show that it went there. */
  mayBeIn(edition: Edition): boolean {
    return this.keyword !== undefined && edition.has(this.keyword);
  }

  async matchesIn(edition: Edition, isHome: boolean): Promise<Match[]> {
    if (!isHome) return [];
    const { symbol, lines } = this.attachment;
    const match = { path: edition.path, stale: false, score: 1, isSettled: true };
    if (symbol === undefined && !lines) return [match];
    const file = edition.open();
    const named = file && (await namedIn(file, this.attachment));
    return named ? [{ ...match, symbol: named.symbol?.qualifiedName ?? symbol, lines: named.lines }] : [];
  }
}
