import { readFileSync } from 'node:fs';
import { causeOf, notFoundError, storeError, systemCode, usageError } from '../errors';
import { redact } from '../privacy/redact';
import { RecentCache } from '../support/recent-cache';
import { decodeText, splitLines, withLineFeeds } from '../text/decode';
import type { Workspace } from '../workspace/workspace';
import { fingerprintOf, type Fingerprint } from './fingerprint';
import { NotebookCode } from './notebook';
import { isNotebook } from './notebook-text';
import { parseSymbols, type CodeSymbol, type LineRange } from './symbols';

export interface FileReference {
  /** Absolute, or relative to the workspace. */
  path: string;
  /** What the editor holds, which may not be saved. */
  text?: string;
  /** The editor's symbols, for a language that Backstory has no grammar for. */
  symbols?: CodeSymbol[];
}

/** Edits were redacted before they were stored, so a file's lines must be too if they are to match. */
export const comparableLines = (text: string): string[] => splitLines(redact(text));

/** One version of a file in the workspace. */
export class SourceFile {
  readonly lines: readonly string[];
  private printed?: readonly Fingerprint[];
  private parsed?: Promise<CodeSymbol[] | undefined>;
  private cells?: NotebookCode;
  standInSymbols: CodeSymbol[] = [];

  constructor(
    readonly path: string,
    private readonly text: string,
  ) {
    this.lines = comparableLines(text);
  }

  get prints(): readonly Fingerprint[] {
    return (this.printed ??= this.lines.map(fingerprintOf));
  }

  get whole(): LineRange {
    return { start: 1, end: Math.max(1, this.lines.length) };
  }

  /** Undefined unless the file is a Jupyter notebook. */
  get notebook(): NotebookCode | undefined {
    return isNotebook(this.path) ? (this.cells ??= new NotebookCode(this.lines)) : undefined;
  }

  async symbols(): Promise<CodeSymbol[]> {
    if (this.notebook) return [...(await this.notebook.symbols()).keys()];
    return (await this.parsedSymbols()) ?? this.standInSymbols;
  }

  /** Those that the editor and the command line both know. Undefined where there is no grammar. */
  parsedSymbols(): Promise<CodeSymbol[] | undefined> {
    return (this.parsed ??= parseSymbols(this.path, this.text));
  }
}

export class SourceFiles {
  private readonly cache = new RecentCache<SourceFile>(40);
  private readonly opened = new WeakSet<SourceFile>();

  constructor(private readonly workspace: Workspace) {}

  open(reference: FileReference): SourceFile {
    const path = this.workspace.relativePath(reference.path);
    const text = reference.text === undefined ? this.read(path) : withLineFeeds(reference.text);
    const file = this.cache.get(path, text, () => new SourceFile(path, text));
    file.standInSymbols = reference.symbols ?? file.standInSymbols;
    this.opened.add(file);
    return file;
  }

  /** Whether it came from the disk or the editor, and not from a commit. */
  isWorkingCopy(file: SourceFile): boolean {
    return this.opened.has(file);
  }

  /** For paths that come from notes and transcripts, which may name anything. */
  find(path: string): SourceFile | undefined {
    try {
      return this.open({ path });
    } catch {
      return undefined;
    }
  }

  private read(path: string): string {
    try {
      return decodeText(readFileSync(this.workspace.absolutePath(path)));
    } catch (error) {
      const code = systemCode(error);
      if (code === 'ENOENT' || code === 'ENOTDIR') throw notFoundError(`There is no file ${path} in this workspace.`);
      if (code === 'EISDIR') throw usageError(`${path || '.'} is a folder; name a file.`);
      throw storeError(`Cannot read ${path}: ${causeOf(error)}.`);
    }
  }
}
