import { plainText } from '../../text/excerpt';
import type { Step, Turn } from '../../transcripts/conversation';
import { Role } from './catalog';
import type { Passage } from './text-table';

/** In characters: about what a sentence-embedding model was trained on, and a few times a snippet. */
const LENGTH = { least: 250, most: 650 };
/** A paragraph's end is the best place to cut, and the middle of a word the worst. */
const BREAKS = ['\n#', '\n\n', '\n', '. ', '。', ' '];

function cutAfter(text: string, start: number): number {
  if (text.length - start <= LENGTH.most) return text.length;
  const window = text.slice(start + LENGTH.least, start + LENGTH.most);
  for (const mark of BREAKS) {
    const at = window.lastIndexOf(mark);
    if (at >= 0) return start + LENGTH.least + at + 1;
  }
  return start + LENGTH.most - Number(/[\ud800-\udbff]$/.test(window));
}

/** Cuts from the front, so that a text that grows keeps its earlier passages. */
export function passagesOfText(text: string, role: Role): Passage[] {
  const passages: Passage[] = [];
  for (let start = 0, end; start < text.length; start = end) {
    const line = plainText(text.slice(start, (end = cutAfter(text, start))));
    if (line) passages.push({ role, text: line });
  }
  return passages;
}

function roleAndTextOf(step: Step): [Role, string][] {
  switch (step.kind) {
    case 'edit':
      return [[Role.done, step.path]];
    case 'tool':
      return [
        [Role.done, step.name === 'shell' ? step.detail : ''],
        [Role.done, step.error ?? ''],
      ];
    case 'answer':
      return [
        [Role.said, step.question],
        [Role.asked, step.text],
      ];
    case 'marker':
      return [];
    default:
      return [[step.subagent ? Role.unspoken : Role.said, step.text]];
  }
}

/** What can be searched in a turn: its prompt, what was said, paths, commands and errors, and then all else. */
export function passagesOfTurn({ prompt, attachments = [], steps, supplements }: Turn): Passage[] {
  const roles = [Role.asked, Role.said, Role.done, Role.unspoken];
  const texts = new Map<Role, Set<string>>(roles.map((role) => [role, new Set()]));
  const all: [Role, string][] = [
    [Role.asked, prompt],
    [Role.done, attachments.join(' ')],
    ...steps.flatMap(roleAndTextOf),
    ...supplements.map(({ text }): [Role, string] => [Role.unspoken, text]),
  ];
  for (const [role, text] of all) if (text) texts.get(role)?.add(text);
  return [...texts].flatMap(([role, own]) => passagesOfText([...own].join('\n\n'), role));
}
