import type { OpenCell } from '../code/notebook';
import type { SourceFile } from '../code/source-file';
import { symbolAround, symbolNamedAt } from '../code/symbols';
import { placeOfSymbol } from '../code/target';
import type { Notebook } from '../notes/notebook';
import type { Patience } from '../support/patience';
import { type Card } from './card';
import type { Inquirer } from './inquirer';

export interface Hovered {
  /** On the name of a symbol where it is declared. Anywhere else the word may be a call. */
  isDeclaration: boolean;
  card?: Card;
}

export interface HoverPoint {
  /** From 1. */
  line: number;
  /** From 0. */
  column: number;
  /** In a notebook, the cell whose lines and columns these are. */
  cell?: OpenCell;
  showCommits: boolean;
  /** More hovers in this file may follow. */
  thinksAhead?: boolean;
}

/** On a symbol's name, its card. Elsewhere, the notes that were recorded on those lines or, outside symbols, on the file. */
export async function hoveredAt(
  file: SourceFile,
  point: HoverPoint,
  inquirer: Inquirer,
  notebook: Notebook,
  patience: () => Patience,
): Promise<Hovered> {
  const symbols = await file.symbols();
  const symbol = point.cell
    ? await file.notebook?.symbolAt(point.cell, point.line, point.column)
    : symbolNamedAt(symbols, point.line, point.column);
  if (symbol)
    return {
      isDeclaration: true,
      card: await inquirer.card(placeOfSymbol(file, symbol), patience(), point.showCommits),
    };
  if (point.cell) return { isDeclaration: false };

  const range = { start: point.line, end: point.line };
  const inSymbol = symbolAround(symbols, range) !== undefined;
  const all = await notebook.notesOn({ file, ...range, isWholeFile: false });
  const notes = all.filter(({ scope }) => scope === 'lines' || (scope === 'file' && !inSymbol));
  return { isDeclaration: false, card: await inquirer.cardOfNotes({ path: file.path, symbol: null, ...range }, notes) };
}
