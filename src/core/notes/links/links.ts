import { posix } from 'node:path';
import { fileAt } from '../../code/history/committed';
import type { SourceFile, SourceFiles } from '../../code/source-file';
import type { CodeSymbol, LineRange } from '../../code/symbols';
import { placeOfSymbol, symbolsCalled, type Place } from '../../code/target';
import { GitCache } from '../../git/git-cache';
import { statOf } from '../../support/files';
import type { Patience } from '../../support/patience';
import { RecentCache } from '../../support/recent-cache';
import type { Workspace } from '../../workspace/workspace';
import type { Ledger } from '../ledger';
import type { Attachment, Note } from '../note';
import type { Notebook } from '../notebook';
import { backlinksOf, mentionsIn, type Backlink, type Mention } from './mentions';

export type { Backlink };

/** Where a link leads. For a note, `path` is its file. */
export interface Destination {
  path: string;
  symbol?: string;
  lines?: LineRange;
  note?: Pick<Note, 'id' | 'title'>;
}

const isSymbol = ({ symbol, lines }: Pick<Destination, 'symbol' | 'lines'>, own: CodeSymbol): boolean =>
  symbol === own.qualifiedName && lines?.start === own.start;

function codeNamedBy(target: string): { path: string; symbol?: string } {
  const [, path = target, symbol] = /^(.+?)#([^/]+)$/.exec(target) ?? [];
  return { path: posix.normalize(path.replaceAll('\\', '/')), symbol };
}

/** Resolves `[[links]]`, both ways. A link to code that has moved since is followed by way of git. */
export class Links {
  private readonly mentions = new RecentCache<Mention[]>(1);
  private readonly formerCode: GitCache<Attachment | undefined>;

  constructor(
    private readonly workspace: Workspace,
    private readonly files: SourceFiles,
    private readonly notebook: Notebook,
  ) {
    this.formerCode = new GitCache(workspace.git, 1000);
  }

  async follow(target: string, commit: string | undefined, ledger: Ledger): Promise<Destination | undefined> {
    const found = noteNamedBy(target, ledger) ?? (await this.asWritten(target));
    const former = found ? undefined : await this.asItWas(target, commit);
    return former ? (await this.notebook.locator.locateAll([former])).get(former) : found;
  }

  /** The notes in force that link to this note. */
  async toNote(id: string): Promise<Backlink[]> {
    const ledger = await this.notebook.ledger();
    return backlinksOf(this.mentionsIn(ledger).filter(({ target }) => noteNamedBy(target, ledger)?.note?.id === id));
  }

  /** The notes in force that link to this symbol, or to this file or anything in it. */
  async toCode({ file, symbol }: Place, patience: Patience): Promise<Backlink[]> {
    const ledger = await this.notebook.ledger();
    const found: Mention[] = [];
    for (const mention of this.mentionsIn(ledger)) {
      if (noteNamedBy(mention.target, ledger)) continue;
      if (await this.leadsInto(mention, file, symbol, patience)) found.push(mention);
    }
    return backlinksOf(found);
  }

  private async leadsInto(
    { target, commit }: Mention,
    file: SourceFile,
    own: CodeSymbol | undefined,
    patience: Patience,
  ): Promise<boolean> {
    const { path, symbol } = codeNamedBy(target);
    if (own && symbol === undefined) return false;
    if (path === file.path) {
      if (!own || symbol === undefined) return true;
      const named = symbolsCalled(await file.symbols(), symbol);
      if (named.length > 0) return named.includes(own);
    } else {
      const mayHaveMoved = !this.statAt(path) || (own !== undefined && symbol?.split('.').at(-1) === own.name);
      if (!mayHaveMoved || (await this.asWritten(target))) return false;
    }
    const former = await patience(this.asItWas(target, commit));
    const location = former && (await this.notebook.locator.locateIn([former], file)).get(former);
    return location !== undefined && (!own || isSymbol(location, own));
  }

  private async asWritten(target: string): Promise<Destination | undefined> {
    const whole = posix.normalize(target.replaceAll('\\', '/'));
    const stat = this.statAt(whole);
    if (stat) return { path: stat.isDirectory() ? whole.replace(/\/?$/, '/') : whole };
    const { path, symbol } = codeNamedBy(target);
    const file = symbol === undefined ? undefined : this.files.find(path);
    if (!file || symbol === undefined) return undefined;
    const symbols = await file.symbols();
    const found = symbolsCalled(symbols, symbol).at(-1);
    if (found) return { path, symbol: found.qualifiedName, lines: { start: found.start, end: found.end } };
    const line = lineDeclaring(file, symbol, symbols.length > 0);
    return line > 0 ? { path, symbol, lines: { start: line, end: line } } : undefined;
  }

  private asItWas(target: string, commit: string | undefined): Promise<Attachment | undefined> {
    return this.formerCode.get(`${commit ?? ''} ${target}`, '', async () => {
      const { path, symbol } = codeNamedBy(target);
      const file = await fileAt(this.workspace.git, commit, path);
      if (!file) return undefined;
      const found = symbol === undefined ? undefined : symbolsCalled(await file.symbols(), symbol).at(-1);
      if (symbol !== undefined && !found) return undefined;
      const place = found ? placeOfSymbol(file, found) : { file, ...file.whole, isWholeFile: true };
      return { ...(await this.notebook.locator.attach(place)), commit };
    });
  }

  /** Nothing outside the workspace is looked at. */
  private statAt(path: string): ReturnType<typeof statOf> {
    const inside = this.workspace.pathInside(path);
    return inside === undefined ? undefined : statOf(this.workspace.absolutePath(inside));
  }

  private mentionsIn(ledger: Ledger): Mention[] {
    return this.mentions.get('', ledger, () => mentionsIn(ledger));
  }
}

export function noteNamedBy(target: string, { accounts }: Ledger): Destination | undefined {
  const note = accounts.get(target.replace(/^\.backstory\/notes\/|\.md$/g, ''))?.note;
  return note && { path: note.file, note: { id: note.id, title: note.title } };
}

/** Constants, and symbols in languages without a grammar, are known only by their text. From 1, or 0. */
function lineDeclaring(file: SourceFile, symbol: string, isParsed: boolean): number {
  const name = (symbol.split(/\.|::/).at(-1) ?? '').replace(/[^\p{L}\p{N}_\s]/gu, '.');
  const pattern = new RegExp(
    isParsed ? `^\\s*(?:\\w+ )*${name}\\s*(?::[^=]*)?=(?!=)` : `(?<![\\p{L}\\p{N}_])${name}(?![\\p{L}\\p{N}_])`,
    'u',
  );
  return file.lines.findIndex((line) => pattern.test(line.slice(0, 500))) + 1;
}
