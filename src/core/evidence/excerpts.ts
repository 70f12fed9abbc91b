import { joinPassages, passagesOf, sentencesOf, type Passage } from '../quoting/passages';
import { RecentCache } from '../support/recent-cache';
import { clip } from '../text/excerpt';
import { lengthInWords } from '../text/words';
import { termsOfText, type Terms } from './similarity';
import { wordingOf } from './wording';

/** A run of whole sentences that fits on a card. It does not depend on the code in question. */
export interface Excerpt extends Terms {
  /** The paragraph or list item that it is from, and what that stands under. */
  paragraph: Terms;
  above: Terms;
  /** The names that stood in backticks. */
  code: readonly string[];
  /** Its one sentence was too long to quote whole. */
  isCut: boolean;
  /** The places of its paragraph in the source, and of its sentences in the paragraph. */
  position: number;
  sentences: [first: number, end: number];
  wording: Record<string, number>;
}

/** In characters. An excerpt takes sentences until it has the first, and one sentence is cut at the second. */
const LENGTH = { usual: 235, most: 330, leadIn: 90 };
const MIN_WORDS = 3;
const CHECKBOX = /^\[[ xX]\]\s*/;

const known = new RecentCache<Excerpt[]>(3000);

/** One excerpt begins at each sentence. The same sources are read for each function of a session. */
export const excerptsOf = (markdown: string): readonly Excerpt[] => known.get(markdown, undefined, () => cut(markdown));

/** A lead-in that ends in a colon says nothing without the first things that it lists. */
function sentencesAt(passages: readonly Passage[], position: number): string[] {
  const { text = '', kind } = passages[position] ?? {};
  const sentences = sentencesOf(text.replace(CHECKBOX, ''));
  const last = sentences.at(-1) ?? '';
  if (kind === 'heading' || !/[:：]$/.test(last)) return sentences;
  const listed = passages.slice(position + 1, position + 4).filter(({ parent }) => parent === text);
  const lengths = listed.map((_, at) => [last, ...listed.slice(0, at + 1).map((each) => each.text)].join(' — ').length);
  const fitting = listed
    .filter((_, at) => (lengths[at] ?? 0) <= LENGTH.usual)
    .map((each) => each.text.replace(CHECKBOX, ''));
  return [...sentences.slice(0, -1), fitting.length > 0 ? joinPassages([last, ...fitting]) : last.slice(0, -1)];
}

function cut(markdown: string): Excerpt[] {
  const passages = passagesOf(markdown);
  const aboves = new Map<string, Terms>();
  return passages.flatMap((passage, position) => {
    const { heading, parent, code } = passage;
    const sentences = sentencesAt(passages, position);
    const over = `${passage.kind === 'heading' ? '' : heading} ${parent}`;
    const above = aboves.get(over) ?? termsOfText(over);
    aboves.set(over, above);
    const paragraph = termsOfText(passage.text);
    return sentences.flatMap((_, first): Excerpt[] => {
      let end = first + 1;
      while (end < sentences.length && sentences.slice(first, end + 1).join(' ').length <= LENGTH.usual) end++;
      const own = sentences.slice(first, end).join(' ');
      const hasLeadIn = first === 0 && parent !== '' && parent.length <= LENGTH.leadIn && own.length < LENGTH.usual / 2;
      const text = clip(hasLeadIn ? joinPassages([parent, own]) : own, LENGTH.most);
      if (lengthInWords(text) < MIN_WORDS) return [];
      const wording = wordingOf(text, passage, position);
      const terms = text === passage.text ? paragraph : termsOfText(text);
      return [
        { ...terms, paragraph, above, code, isCut: text.endsWith('…'), position, sentences: [first, end], wording },
      ];
    });
  });
}
