import type { CardRow } from '../quoting/rows';
import { sumOf, maxBy } from '../support/collections';
import { clip } from '../text/excerpt';

/** The editor cuts a hover off at about eleven lines, and two go to the byline and the links. */
const ROOM = { lines: 8, columns: 92 };

const frameOf = ({ label, remark = '' }: CardRow): number => label.length + remark.length + 6;
const linesOf = (row: CardRow): number => Math.ceil((frameOf(row) + row.text.length) / ROOM.columns);

/** Whether they still fit with space between them, which takes about two lines. */
export const hasRoomToSpare = (rows: readonly CardRow[]): boolean => sumOf(rows, linesOf) <= ROOM.lines - 2;

/** Takes a line from the longest row until all fit. */
export function fitted(rows: readonly CardRow[]): CardRow[] {
  const sizes = rows.map((row) => {
    const frame = frameOf(row);
    return {
      row,
      frame,
      lines: linesOf(row),
      least: frame > ROOM.columns / 3 ? 2 : 1,
    };
  });
  while (sumOf(sizes, ({ lines }) => lines) > ROOM.lines) {
    const longest = maxBy(sizes.filter(({ lines, least }) => lines > least).reverse(), ({ lines }) => lines);
    if (!longest) break;
    longest.lines--;
  }
  return sizes.map(({ row, frame, lines }) => ({ ...row, text: clip(row.text, lines * ROOM.columns - frame) }));
}
