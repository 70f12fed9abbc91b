import type { LineRange } from '../../code/symbols';
import { sentencesOf } from '../../quoting/passages';
import { asList, asObject } from '../../support/json';
import { clip, oneLine } from '../../text/excerpt';
import { withoutLinkMarks } from '../links/wiki-links';
import { cleanText, type Content } from '../new-note';
import type { NOTE_KINDS } from '../note';

/** The code that another tool's note is about, in that tool's words. */
export interface Spot {
  path: string;
  symbol?: string;
  lines?: LineRange;
  /** The commit that its lines are numbered in, if not the draft's. */
  commit?: string;
  /** The SHA-256 of the file as the note's writer saw it. */
  fileHash?: string;
  /** The name may not be that of a file, or of a function or class, so it is no loss if there is none. */
  unsure?: 'path' | 'symbol';
}

/** What the source says of a note's state. It becomes a correction. */
export interface Remark {
  /** `supersede` is what befalls this note, and `replace` what it does to the other. */
  action: 'retire' | 'flag' | 'supersede' | 'replace' | 'contradict';
  /** The other note's key. */
  other?: string;
  why: string;
  author?: string;
  created?: string;
}

/** Another tool's note, before it has an id or a place here. A link to another draft is `[[its key]]`. */
export interface Draft extends Partial<Content> {
  kind: (typeof NOTE_KINDS)[number] | (string & {});
  title: string;
  /** `tool:key`. It stays the same when the source is edited. */
  origin: string;
  /** What other drafts call it, if not by its origin. */
  key?: string;
  /** What makes two drafts the same note. Without it, their origin, words and place do. */
  identity?: unknown[];
  /** It was exported from the note with this id. */
  exported?: { id: string; isChanged: boolean };
  proposed?: boolean;
  author?: string;
  agent?: string;
  created?: string;
  updated?: string;
  /** For a document that people edit: the commit to it that gives the date and author where it has none. */
  datedBy?: 'first' | 'last';
  /** It comes from a summary of the real record, which is preferred. */
  isCopy?: boolean;
  commit?: string;
  turn?: string;
  extra?: Record<string, unknown>;
  spot?: Spot;
  /** With no spot: the files, or the commits, of the work that it describes. */
  work?: { files?: string[]; commits?: string[]; isOnlyMentioned?: boolean };
  /** The folder of the workspace that its paths may be relative to, with a final slash. */
  base?: string;
  remarks?: Remark[];
}

const MAX_TITLE = 120;
const MIN_CLAUSE = 25;

export const paragraphs = (...parts: (string | false | undefined)[]): string =>
  parts
    .map((part) => (part || '').trim())
    .filter(Boolean)
    .join('\n\n');

export const labelled = (label: string, text: string): string => text.trim() && `${label}: ${text.trim()}`;
export const bullets = (items: readonly string[]): string => items.map((item) => `- ${item}`).join('\n');

/** A text's first sentence or clause as a title, and the rest. A title that had to be cut leaves the text whole. */
export function titled(given: string, ...more: (string | false | undefined)[]): Pick<Content, 'title' | 'why'> {
  // Before anything is cut, since half a secret is no longer recognised.
  const text = cleanText(given);
  const [paragraph = ''] = text.split(/\n(?![a-z])/, 1);
  const isHeading = /^#+\s/.test(paragraph);
  const sentence = isHeading ? (paragraph.split('\n', 1)[0] ?? '') : (sentencesOf(paragraph)[0] ?? '');
  const readable = (part: string): string =>
    oneLine(withoutLinkMarks(part).replace(/^(?:#+|[-*>])\s+/, '')).replace(/(?<!\.)[.:]$/, '');
  const title = readable(sentence);
  if (title.length <= MAX_TITLE) {
    const rest = withoutLinkMarks(sentence) === sentence ? text.slice(sentence.length) : text;
    return { title, why: paragraphs(rest, ...more) };
  }
  const clause = [...sentence.slice(0, MAX_TITLE).matchAll(/[:;] | [—–] | (?=\()/g)].find(
    ({ index }) => index >= MIN_CLAUSE && isBalanced(sentence.slice(0, index)),
  );
  if (!clause) return { title: clip(title, MAX_TITLE), why: paragraphs(text, ...more) };
  const head = sentence.slice(0, clause.index);
  const rest = clause[0].trim() && withoutLinkMarks(head) === head ? text.slice(head.length + clause[0].length) : text;
  return { title: readable(head), why: paragraphs(rest, ...more) };
}

/** Not cut inside brackets, quotes or code. */
const isBalanced = (text: string): boolean =>
  text.split(/[([{]/).length === text.split(/[)\]}]/).length &&
  ['`', '"', '**'].every((mark) => text.split(mark).length % 2 === 1);

/** Text or a number, as text. */
export const asWord = (value: unknown): string =>
  typeof value === 'string' ? value.trim() : typeof value === 'number' ? String(value) : '';
export const asWords = (value: unknown): string[] =>
  (typeof value === 'string' ? [value] : asList(value)).map(asWord).filter(Boolean);

/** In ISO form. A time without a zone is read as UTC, so that it is the same on every machine. */
export function asDate(value: unknown): string | undefined {
  const text = asWord(value).replace(/^(\d{4}-\d\d-\d\d) (?=\d\d:)/, '$1T');
  const zone = /^\d{4}-\d\d-\d\dT[\d:.]+$/.test(text)
    ? 'Z'
    : /^[\w ,]*[a-z]{3}[\w ,]* \d{4}$/i.test(text)
      ? ' UTC'
      : '';
  const isUnambiguous = zone !== '' || /^\d{4}-\d\d-\d\d/.test(text);
  const time = typeof value === 'number' ? value : isUnambiguous ? Date.parse(text + zone) : NaN;
  return time > 0 && time < Date.UTC(9999) ? new Date(time).toISOString() : undefined;
}

/** From `[start, end]` or `{start, end}`. */
export function asLines(value: unknown): LineRange | undefined {
  const [first, last] = Array.isArray(value) ? asList(value) : [asObject(value).start, asObject(value).end];
  const [start, end] = [Number(first), Number(last ?? first)];
  const isRange = Number.isInteger(start) && Number.isInteger(end) && start <= end && end >= 1 && end < 1e9;
  return isRange ? { start: Math.max(1, start), end } : undefined;
}
