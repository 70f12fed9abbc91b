import { RecentCache } from '../support/recent-cache';
import { plainText } from '../text/excerpt';

/** A paragraph, list item, table row or heading of a Markdown text, without its marks. */
export interface Passage {
  kind: 'paragraph' | 'item' | 'heading';
  text: string;
  /** The number or letter by which a reader would choose it. */
  label?: string;
  /** What it stands under: the heading, and the item or lead-in that it belongs to. */
  heading: string;
  parent: string;
  /** All the headings that it stands under, other than the title, a line each. */
  outline: string;
  /** It had names in backticks, in this order. */
  code: string[];
}

const MAX_SOURCE = 40_000;
const FENCE = /^\s*(?:```|~~~)/;
const ITEM = /^(\s*)(?:[-*+•]|\d{1,3}[.)]|\(?[A-Za-z][.)])\s/;
const HEADING = /^#{1,6}\s|^\*\*[^*]{1,120}\*\*:?\s*$/;
const RULE = /^\s*(?:\|?[\s:|-]{3,}|`?[★─━═]+[^a-z]{0,3}(?:Insight)?[\s─━═`]*)$/;
const LABEL = /^(?:(?:\p{L}{2,10}|案) ?#?(?=\d{1,2}|[A-Z]\b))?[(#]?(\d{1,3}|[A-Za-z])案?(?:[.):：、]| [—–-])(?!\d)\s*/u;

const knownPassages = new RecentCache<Passage[]>(500);

export const passagesOf = (markdown: string): readonly Passage[] =>
  knownPassages.get(markdown, undefined, () => parse(markdown));

function parse(markdown: string): Passage[] {
  const passages: Passage[] = [];
  let heading = '';
  let leadIn = '';
  const headings: string[] = [];
  let outerItem = '';
  for (const { source, kind, isNested } of blocksOf(markdown.slice(0, MAX_SOURCE))) {
    const whole = plainText(withoutRareMarks(source.startsWith('|') ? rowText(source) : source));
    const [marker = '', label] = LABEL.exec(whole) ?? [];
    const text = /^\p{L}{2}/u.test(marker) ? whole : whole.slice(marker.length);
    if (!text) continue;
    if (kind === 'heading') {
      [heading, leadIn] = [text, ''];
      // A line in bold is a heading below all others.
      headings.length = (/^#+/.exec(source)?.[0].length ?? 7) - 1;
      headings.push(text);
    }
    const outline = headings.slice(1).join('\n');
    const code = [...source.matchAll(/`([^`\n]{1,200})`/g)].map((match) => match[1] ?? '');
    const parent = kind !== 'item' ? '' : isNested ? outerItem : leadIn;
    passages.push({ kind, text, label: isNested ? undefined : label?.toLowerCase(), heading, parent, outline, code });
    if (kind === 'paragraph') leadIn = /[:：]$/.test(text) ? text : '';
    if (kind === 'item' && !isNested) outerItem = text;
  }
  return passages;
}

/** Italics, links to files and comments. Code in backticks is passed over, as its stars and brackets are its own. */
const RARE_MARKS =
  /(`[^`\n]{1,300}`)|(?<![\w*/.])(\*{1,3}|~~)(?=[^\s*/.])((?:`[^`\n]{1,100}`|[^*~`]){1,400}?)(?<![\s/])\2(?![\w*])|(?<![\w\]!])\[([^[\]\n]{1,200})\]\([^():\s]{1,500}\)|<!--[^]{0,1000}?-->|<\/?(?:br|details|summary|sub|sup|b|i|p)\s?\/?>/g;

const withoutRareMarks = (markdown: string): string =>
  markdown.replace(
    RARE_MARKS,
    (_, code?: string, _mark?: string, stressed?: string, label?: string) => code ?? stressed ?? label ?? ' ',
  );

function rowText(row: string): string {
  const cells = row
    .split('|')
    .map((cell) => cell.trim())
    .filter(Boolean);
  return /^\**#?\d{1,3}\**$/.test(cells[0] ?? '')
    ? `${cells[0] ?? ''}. ${cells.slice(1).join(' · ')}`
    : cells.join(' · ');
}

interface Block {
  source: string;
  kind: Passage['kind'];
  isNested: boolean;
}

function blocksOf(markdown: string): Block[] {
  const blocks: Block[] = [];
  let open: Block | undefined;
  let inFence = false;
  for (const line of markdown.split('\n')) {
    if (FENCE.test(line)) inFence = !inFence;
    const indent = ITEM.exec(line)?.[1];
    if (inFence || FENCE.test(line) || !line.trim() || RULE.test(line)) {
      open = undefined;
    } else if (HEADING.test(line) || line.startsWith('|')) {
      blocks.push({ source: line, kind: line.startsWith('|') ? 'item' : 'heading', isNested: false });
      open = undefined;
    } else if (open && indent === undefined) {
      open.source += `\n${line}`;
    } else {
      const isNested = /^\s{2}/.test(line) && blocks.at(-1)?.kind === 'item';
      blocks.push(
        (open = { source: line.trim(), kind: indent === undefined && !isNested ? 'paragraph' : 'item', isNested }),
      );
    }
  }
  return blocks;
}

export function sentencesOf(text: string): string[] {
  return text.split(/(?<=[.!?])(?<!\b(?:e\.g|i\.e|vs|etc)\.)\s+|(?<=[。！？])\s*/).filter(Boolean);
}

/** A passage with what stands under it, which is where a heading's substance is. */
function sectionFrom(passages: readonly Passage[], start: number): Passage[] {
  const first = passages[start];
  if (!first) return [];
  const belongs = (passage: Passage | undefined): boolean =>
    first.kind === 'heading'
      ? passage !== undefined && passage.kind !== 'heading' && !(first.label && passage.label)
      : passage?.parent === first.text;
  let end = start + 1;
  while (belongs(passages[end])) end++;
  return passages.slice(start, end);
}

export const sectionAt = (passages: readonly Passage[], start: number): string =>
  joinPassages(sectionFrom(passages, start).map(({ text }) => text));

/** Lines of a list or under a heading seldom end in punctuation, and would run together without it. */
export function joinPassages(texts: readonly string[]): string {
  return texts
    .map((text, at) => (at === texts.length - 1 || /[.!?:;。！？：]$/.test(text) ? text : `${text} —`))
    .join(' ');
}
