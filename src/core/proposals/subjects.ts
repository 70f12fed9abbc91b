import { posix } from 'node:path';
import { keysOfLines } from '../code/fingerprint';
import { hasForeignPath } from '../code/foreign-files';
import { grammarFor, isTestFile } from '../code/grammars';
import { parseSymbols, type CodeSymbol } from '../code/symbols';
import { symbolsCalled } from '../code/target';
import { isIdentifier } from '../quoting/focus';
import { countShared, maxBy } from '../support/collections';
import { bytesOf, statOf, versionOf } from '../support/files';
import { RecentCache } from '../support/recent-cache';
import { decodeText } from '../text/decode';
import { topicsOf } from '../text/words';
import type { Workspace } from '../workspace/workspace';
import type { Finding } from './finding';
import { shareStanding, type Footprint } from './footprint';

/** What a finding is about today. With no path, the project. */
export interface Subject {
  path?: string;
  symbol?: string;
}

interface Contents {
  identifiers: ReadonlySet<string>;
  keys?: ReadonlySet<number>;
  topics?: ReadonlySet<string>;
  symbols?: Promise<CodeSymbol[] | undefined>;
}

/** With less of the work left than this, what was said of it describes code that is gone. */
const MIN_STANDING = 0.75;
/** A file must hold this share of a title's words to be what it is about. */
const MIN_FIT = 0.5;
const CACHED_FILES = 3000;
const MAX_BYTES = 1_000_000;

const lastPartOf = (name: string): string => name.slice(name.lastIndexOf('.') + 1);
export const namesFile = (name: string, path: string): boolean => `/${path}`.endsWith(`/${name}`);
export const isSource = (path: string): boolean => grammarFor(path) !== undefined && !isTestFile(path);

/** Finds the code that findings are about. A file is read again only when it has changed. */
export class Subjects {
  private readonly known = new RecentCache<Contents>(CACHED_FILES);

  constructor(private readonly workspace: Workspace) {}

  /** Undefined if the code is gone, has been rewritten, or no longer has any of the names in the title. */
  async of(
    { kind, title, names, files, isApart }: Finding,
    isExcluded: (path: string) => boolean,
  ): Promise<Subject | undefined> {
    const isOfWork = kind !== 'rule' && !isApart && files.length > 0;
    const allowed = files.filter(({ path }) => !hasForeignPath(path) && !isExcluded(path));
    const sources = allowed.filter(({ path }) => isSource(path));
    if (isOfWork && !this.stands(sources.length > 0 ? sources : allowed)) return undefined;
    const paths = allowed
      .filter((file) => this.has(file.path) && (!isOfWork || this.stands([file])))
      .map(({ path }) => path);
    const named = names.flatMap((name) => paths.find((path) => namesFile(name, path)) ?? []);
    const own = [...paths.filter(isSource), ...paths.filter((path) => !isSource(path))];
    const symbol = await this.symbolAmong(kind === 'rule' ? names.filter((name) => title.includes(name)) : names, own);
    if (!isOfWork) return symbol ?? { path: named[0] };
    const titled = names
      .filter((name) => title.includes(name))
      .map(lastPartOf)
      .filter(isIdentifier);
    if (paths.length === 0 || (titled.length > 0 && !paths.some((path) => this.countIn(path, titled) > 0)))
      return undefined;
    if (symbol?.path) return this.fitOf(title, symbol.path) >= MIN_FIT ? symbol : undefined;
    const weightOf = (path: string): number =>
      this.countIn(path, names) +
      5 * this.fitOf(title, path) +
      5 * Number(named.includes(path)) +
      4 * Number(isSource(path)) -
      5 * Number(/\.mdx?$/.test(path) || isTestFile(path));
    const path = maxBy(own, weightOf);
    if (!path || this.fitOf(title, path) < MIN_FIT) return undefined;
    return { path: /\.md$/.test(path) && !named.includes(path) ? undefined : path };
  }

  /** How many of these names a file holds. */
  countIn(path: string, names: readonly string[]): number {
    const { identifiers } = this.contentsOf(path);
    return names.filter((name) => identifiers.has(lastPartOf(name))).length;
  }

  /** The first of the names that one of the files declares. Of namesakes, the one whose file holds more of the names. */
  private async symbolAmong(names: readonly string[], paths: readonly string[]): Promise<Subject | undefined> {
    for (const name of names) {
      const found: Required<Subject>[] = [];
      for (const path of paths.filter((each) => isSource(each) && this.countIn(each, [name]) > 0)) {
        const contents = this.contentsOf(path);
        const symbols = (await (contents.symbols ??= parseSymbols(path, this.textOf(path)))) ?? [];
        // What stands before the dot may be a package, which the file does not spell out.
        const isPackaged = name === `${posix.basename(posix.dirname(path))}.${lastPartOf(name)}`;
        const [symbol, other] = symbolsCalled(symbols, isPackaged ? lastPartOf(name) : name);
        if (symbol && (other ?? symbol).qualifiedName === symbol.qualifiedName)
          found.push({ path, symbol: symbol.qualifiedName });
      }
      const best = maxBy(
        found,
        ({ path }) => this.countIn(path, names) + 3 * Number(names.some((each) => namesFile(each, path))),
      );
      if (best) return best;
    }
    return undefined;
  }

  private fitOf(title: string, path: string): number {
    const contents = this.contentsOf(path);
    const [asked, own] = [topicsOf(title), (contents.topics ??= topicsOf([path, ...contents.identifiers].join(' ')))];
    return countShared(asked, own) / Math.max(1, asked.size);
  }

  private stands(files: readonly Footprint[]): boolean {
    return shareStanding(files, (path) => this.keysIn(path)) >= MIN_STANDING;
  }

  private keysIn(path: string): ReadonlySet<number> {
    return this.has(path) ? (this.contentsOf(path).keys ??= keysOfLines(this.textOf(path).split('\n'))) : new Set();
  }

  private has(path: string): boolean {
    return this.workspace.pathInside(path) === path && statOf(this.workspace.absolutePath(path))?.isFile() === true;
  }

  private contentsOf(path: string): Contents {
    return this.known.get(path, versionOf(this.workspace.absolutePath(path)), () => ({
      identifiers: new Set(this.textOf(path).match(/[A-Za-z_]\w{2,}/g)),
    }));
  }

  private textOf(path: string): string {
    const file = this.workspace.absolutePath(path);
    const bytes = (statOf(file)?.size ?? 0) <= MAX_BYTES ? bytesOf(file) : undefined;
    return bytes && !bytes.subarray(0, 2000).includes('\0\0\0') ? decodeText(bytes) : '';
  }
}
