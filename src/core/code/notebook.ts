import { codeFileNameOf, notebookLinesOf, type NotebookLine } from './notebook-text';
import { parseSymbols, symbolNamedAt, type CodeSymbol, type LineRange } from './symbols';

/** A cell as the notebook editor holds it, which may not be saved. */
export interface OpenCell {
  index: number;
  text: string;
}

/** A notebook's own commands, such as `%time` and `!pip`, are in no language's grammar. */
const withoutMagic = (line: string): string => (/^\s*[%!]/.test(line) ? '' : line);

/** The code in a Jupyter notebook's cells. "Spelled" lines are those of the file, with each cell's text spelled out. */
export class NotebookCode {
  private readonly lines: NotebookLine[];
  private readonly fileName: string;
  private parsed?: Promise<Map<CodeSymbol, CodeSymbol>>;

  constructor(fileLines: readonly string[]) {
    this.lines = notebookLinesOf(fileLines);
    this.fileName = codeFileNameOf(fileLines);
  }

  spelledText(): string {
    return this.lines.map(({ text }) => `${text}\n`).join('');
  }

  fileLineOf(spelled: number): number {
    return this.lines[spelled - 1]?.line ?? 1;
  }

  spelledRangeOf({ start, end }: LineRange): LineRange {
    return {
      start: this.lines.findIndex(({ line }) => line >= start) + 1,
      end: this.lines.findLastIndex(({ line }) => line <= end) + 1,
    };
  }

  /** Each symbol by the file's lines, with the same symbol by the spelled lines. */
  symbols(): Promise<Map<CodeSymbol, CodeSymbol>> {
    return (this.parsed ??= this.parse());
  }

  /** The saved symbol whose name stands at a place in a cell. Of several with that name, the one in the nearest cell. */
  async symbolAt(cell: OpenCell, line: number, column: number): Promise<CodeSymbol | undefined> {
    const code = cell.text.split(/\r?\n/).map(withoutMagic).join('\n');
    const named = symbolNamedAt((await parseSymbols(this.fileName, code)) ?? [], line, column);
    const distanceOf = ({ nameLine }: CodeSymbol): number =>
      Math.abs((this.lines[nameLine - 1]?.codeCell ?? 0) - cell.index);
    return [...(await this.symbols())]
      .filter(([{ qualifiedName }]) => qualifiedName === named?.qualifiedName)
      .sort(([, a], [, b]) => distanceOf(a) - distanceOf(b))[0]?.[0];
  }

  private async parse(): Promise<Map<CodeSymbol, CodeSymbol>> {
    const code = this.lines.map(({ text, codeCell }) => (codeCell === undefined ? '' : withoutMagic(text)));
    const inFile = ({ name, qualifiedName, kind, start, end, nameLine, nameColumn }: CodeSymbol): CodeSymbol => ({
      ...{ name, qualifiedName, kind, nameColumn },
      start: this.fileLineOf(start),
      end: this.fileLineOf(end),
      nameLine: this.fileLineOf(nameLine),
    });
    return new Map((await parseSymbols(this.fileName, code.join('\n')))?.map((symbol) => [inFile(symbol), symbol]));
  }
}
