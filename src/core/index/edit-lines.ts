import { declaredName } from '../code/declared-name';
import { fingerprintOf, type Fingerprint } from '../code/fingerprint';
import { isNotebook, spelledOut } from '../code/notebook-text';
import type { Edit } from '../transcripts/session';

/** `@` stands between two hunks. */
export type Mark = ' ' | '+' | '-' | '@';

/** All that the index keeps of one line of an edit. */
export interface EditLine extends Fingerprint {
  mark: Mark;
  /** The symbol that the line declares. */
  declares?: string;
}

const MARKS: readonly Mark[] = [' ', '+', '-', '@'];
const MARK_BITS = 2;
const BYTES_PER_LINE = 8;

/** One line for each of the hunks' lines, and a divider after each hunk. */
export function editLinesOf({ hunks, path }: Edit, isCode: boolean): EditLine[] {
  const lines: EditLine[] = [];
  for (const hunk of hunks) {
    for (const line of hunk.lines) {
      const mark = MARKS.find((each) => line.startsWith(each)) ?? ' ';
      const text = isNotebook(path) ? spelledOut(line.slice(1)) : line.slice(1);
      const { hash, size } = fingerprintOf(text);
      lines.push({ hash, size, mark, declares: isCode && mark !== ' ' ? declaredName(text) : undefined });
    }
    lines.push({ hash: 0, size: 0, mark: '@', declares: undefined });
  }
  return lines;
}

export function packLines(lines: readonly EditLine[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(lines.length * BYTES_PER_LINE));
  lines.forEach(({ hash, size, mark }, at) => {
    view.setInt32(at * BYTES_PER_LINE, hash);
    view.setUint32(at * BYTES_PER_LINE + 4, (size << MARK_BITS) | MARKS.indexOf(mark));
  });
  return new Uint8Array(view.buffer);
}

export function unpackLines(bytes: Uint8Array): EditLine[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const lines: EditLine[] = [];
  for (let at = 0; at < bytes.length; at += BYTES_PER_LINE) {
    const packed = view.getUint32(at + 4);
    lines.push({
      hash: view.getInt32(at),
      size: packed >>> MARK_BITS,
      mark: MARKS[packed % MARKS.length] ?? ' ',
      declares: undefined,
    });
  }
  return lines;
}
