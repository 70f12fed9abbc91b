import type { Hunk } from '../../core/transcripts/session';
import { withoutStyles, cyan, colouredDiff } from '../output/colours';

const LABEL_WIDTH = 15;

const width = (): number => Math.min(process.stdout.columns || 120, 120);

export const indented = (text: string, margin = '  '): string => text.replace(/^(?=.)/gm, margin);

function wrapped(text: string, room: number): string[] {
  const lines = [''];
  for (const word of text.split(/\s+/)) {
    const last = lines.pop() ?? '';
    lines.push(
      ...(last && withoutStyles(last + word).length >= room ? [last, word] : [last ? `${last} ${word}` : word]),
    );
  }
  return lines;
}

/** A label, and beside it text that wraps under itself on a terminal. In a pipe it stays one line, for grep. */
export function labelled(label: string, text: string): string {
  const lines = process.stdout.isTTY ? wrapped(text, width() - LABEL_WIDTH - 2) : [text];
  return cyan(label) + ' '.repeat(Math.max(1, LABEL_WIDTH - label.length)) + lines.join(`\n${' '.repeat(LABEL_WIDTH)}`);
}

export const diffOf = (hunks: readonly Hunk[]): string =>
  colouredDiff(hunks.map(({ lines }) => lines.join('\n')).join('\n…\n'));
