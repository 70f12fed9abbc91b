import type { CardRow } from '../evidence/rows';
import { sumOf, maxBy } from '../support/collections';
import { clip } from '../text/excerpt';

/** The editor cuts a hover off at about twelve lines, and two go to the byline and the links. */
const ROOM = { lines: 9, columns: 100 };

const frameOf = ({ label, remark = '' }: CardRow): number => label.length + remark.length + 6;
/** A Chinese, Japanese or Korean character is as wide as two others. */
const widthOf = (text: string): number => text.length + (text.match(/[\u3000-\ud7af\uff00-\uff60]/g)?.length ?? 0);
const linesOf = (row: CardRow): number => Math.ceil((frameOf(row) + widthOf(row.text)) / ROOM.columns);

/** Whether they still fit with space between them, which takes about two lines. */
export const hasRoomToSpare = (rows: readonly CardRow[]): boolean => sumOf(rows, linesOf) <= ROOM.lines - 2;

/** A quotation is shown whole or not at all, as a cut would take its point. The first stays, and the notes give way to it. */
export function fitted(all: readonly CardRow[]): CardRow[] {
  const isWhy = ({ isQuote, isByModel }: CardRow): boolean => isQuote || isByModel === true;
  const first = all.find(isWhy);
  const rows = all.filter((row) => row === first || !isWhy(row));
  for (const row of all) if (!rows.includes(row) && sumOf([...rows, row], linesOf) <= ROOM.lines) rows.push(row);

  const sizes = all
    .filter((row) => rows.includes(row))
    .map((row) => ({
      row,
      lines: linesOf(row),
      least: isWhy(row) ? Infinity : frameOf(row) > ROOM.columns / 3 ? 2 : 1,
    }));
  while (sumOf(sizes, ({ lines }) => lines) > ROOM.lines) {
    const longest = maxBy(sizes.filter(({ lines, least }) => lines > least).reverse(), ({ lines }) => lines);
    if (!longest) break;
    longest.lines--;
  }
  return sizes.map(({ row, lines }) => {
    const room = ((lines * ROOM.columns - frameOf(row)) * row.text.length) / widthOf(row.text);
    return lines < linesOf(row) ? { ...row, text: clip(row.text, Math.floor(room)) } : row;
  });
}
