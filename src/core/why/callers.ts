import { isTestFile } from '../code/grammars';
import type { CodeSymbol } from '../code/symbols';
import type { Place } from '../code/target';
import { unique } from '../support/collections';
import { wordsOf } from '../text/words';

/** Finds the function that a helper was written for. Only the helper's own file is searched. */

export interface Caller {
  symbol: CodeSymbol;
  /** How many more functions were written along with the helper and use it. */
  others: number;
  /** Other files cannot use the code, or it stands among tests, so it exists for its callers alone. */
  isOnlyPurpose: boolean;
}

function isPrivate({ file }: Place, { name, qualifiedName, nameLine }: CodeSymbol): boolean {
  const declaration = file.lines[nameLine - 1] ?? '';
  if (/\bprivate\b/.test(declaration) || /^(?:#|_(?!_))/.test(name)) return true;
  if (file.path.endsWith('.go')) return /^[a-z]/.test(name);
  if (name !== qualifiedName) return false;
  if (file.path.endsWith('.rs')) return !/\bpub\b/.test(declaration);
  const exportsIt = (line: string): boolean => /\bexports?\b|^\s*\w+,?$/.test(line) && wordsOf(line).includes(name);
  return /\.[cm]?[jt]sx?$/.test(file.path) && !file.lines.some((line) => line.includes(name) && exportsIt(line));
}

/** `wasWrittenWith` tells whether a line came with the helper. A method of a test's stub is used through its type, as its own name is also the real thing's. */
export function callerOf(
  place: Place,
  symbols: readonly CodeSymbol[],
  wasWrittenWith: (line: number) => boolean,
): Caller | undefined {
  const { file, symbol } = place;
  if (!symbol || /^test/i.test(symbol.name)) return undefined;
  const isAmongTests = isTestFile(file.path);
  const owner = symbol.qualifiedName.split('.').at(-2);
  const isNested = symbols.some(({ kind, name }) => kind === 'function' && name === owner);
  const apart = symbols.filter(
    ({ kind, name, start, end }) =>
      kind === 'function' && name !== symbol.name && (end < symbol.start || start > symbol.end),
  );
  const using = (name: string, among: readonly CodeSymbol[]): CodeSymbol[] => {
    const uses = file.lines.flatMap((line, at) =>
      line.includes(name) &&
      !/^\s*(?:\/\/|\/?\*|# )/.test(line) &&
      wordsOf(line).includes(name) &&
      wasWrittenWith(at + 1)
        ? [at + 1]
        : [],
    );
    // The outermost function around a use is the one that a reader knows.
    return unique(uses.flatMap((line) => among.find(({ start, end }) => start <= line && line <= end) ?? []));
  };
  const strangers = apart.filter(({ qualifiedName }) => !qualifiedName.startsWith(`${owner ?? ''}.`));
  const [first, ...others] = isAmongTests && owner && !isNested ? using(owner, strangers) : using(symbol.name, apart);
  return first && { symbol: first, others: others.length, isOnlyPurpose: isAmongTests || isPrivate(place, symbol) };
}
