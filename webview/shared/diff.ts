import type { Hunk } from '../../src/core/transcripts/session';
import { element } from './dom';

const CLASSES: Record<string, string> = { '+': 'line added', '-': 'line removed' };

const lineView = (line: string): HTMLElement =>
  element('div', CLASSES[line.charAt(0)] ?? 'line', element('span', 'sign', line.charAt(0)), line.slice(1));

export function diffView(hunks: readonly Hunk[]): HTMLElement {
  const view = Object.assign(element('pre', 'diff'), { tabIndex: 0, role: 'group', ariaLabel: 'Diff' });
  hunks.forEach((hunk, at) => {
    if (at > 0) view.append(element('div', 'line gap', '⋯'));
    for (const line of hunk.lines) view.append(lineView(line));
  });
  return view;
}

export function diffSize(hunks: readonly Hunk[]): HTMLElement {
  const count = (mark: string): number =>
    hunks.flatMap(({ lines }) => lines).filter((line) => line.startsWith(mark)).length;
  const [added, removed] = [count('+'), count('-')];
  return element(
    'span',
    'size',
    added > 0 && element('span', 'plus', `+${added}`),
    removed > 0 && element('span', 'minus', `−${removed}`),
  );
}

export const lengthOf = (hunks: readonly Hunk[]): number => hunks.reduce((sum, { lines }) => sum + lines.length, 0);
