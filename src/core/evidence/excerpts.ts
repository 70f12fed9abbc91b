import { joinPassages, passagesOf, sentencesOf, type Passage } from '../quoting/passages';
import { RecentCache } from '../support/recent-cache';
import { clip } from '../text/excerpt';
import { lengthInWords } from '../text/words';
import { termsOfText, type Terms } from './similarity';
import { headingFeaturesOf, wordingOf } from './wording';

/** Cuts a source into the passages that a card could quote. Nothing here depends on the code in question. */

/** A run of whole sentences that fits on a card. */
export interface Excerpt {
  text: string;
  terms: Terms;
  paragraph: Paragraph;
  /** Its one sentence was too long to quote whole. */
  isCut: boolean;
  /** The places of its sentences in the paragraph. */
  sentences: [first: number, end: number];
  wording: Record<string, number>;
}

/** In characters. An excerpt takes sentences while it stays within the first, and one sentence is cut at the second. */
const LENGTH = { usual: 235, most: 330, leadIn: 90 };
const MAX_SENTENCES = 40;
const MAX_LISTED = 3;
const MIN_WORDS = 3;
const FRONT_MATTER = /^---\r?\n[^]*?\n---\r?\n/;
const CHECKBOX = /^\[[ xX]\]\s*/;
/** What stands under such a heading was not built. */
const NOT_BUILT = /\balternatives?\b|\brejected\b|out of scope|non-goals?|future (?:work|enhancements?)|代替案/i;

/** A paragraph, a list's item or a heading. */
export class Paragraph {
  readonly terms: Terms;
  /** A heading or a label says that it states the problem, or sums up. */
  readonly isIntroduction: boolean;
  private known?: Excerpt[];

  constructor(
    private readonly all: readonly Passage[],
    readonly position: number,
    readonly passage: Passage,
    /** The heading and the lead-in that it stands under. */
    readonly above: Terms,
  ) {
    this.terms = termsOfText(passage.text);
    this.isIntroduction = Object.values(headingFeaturesOf(passage.text, passage)).includes(1);
  }

  /** One begins at each sentence. */
  get excerpts(): readonly Excerpt[] {
    return (this.known ??= this.cut());
  }

  private cut(): Excerpt[] {
    const { passage, position } = this;
    const { parent } = passage;
    const sentences = this.sentences().slice(0, MAX_SENTENCES);
    return sentences.flatMap((sentence, first): Excerpt[] => {
      let [own, end] = [sentence, first + 1];
      for (let next; (next = sentences[end]) && own.length + next.length < LENGTH.usual; end++) own += ` ${next}`;
      // A lead-in of one word, such as "Summary:", adds nothing.
      const hasLeadIn =
        first === 0 && parent.includes(' ') && parent.length <= LENGTH.leadIn && own.length < LENGTH.usual / 2;
      const whole = hasLeadIn ? joinPassages([parent, own]) : own;
      const text = clip(whole, LENGTH.most);
      // A commit's subject or a prompt may be as short as it likes.
      if (lengthInWords(text) < (position === 0 && whole === passage.text ? 1 : MIN_WORDS)) return [];
      const terms = text === passage.text ? this.terms : termsOfText(text);
      const wording = wordingOf(text, passage, position);
      return [{ text, terms, paragraph: this, isCut: text !== whole, sentences: [first, end], wording }];
    });
  }

  /** A lead-in that ends in a colon says nothing without the first things that it lists. */
  private sentences(): string[] {
    const { text, kind } = this.passage;
    const sentences = sentencesOf(text.replace(CHECKBOX, ''));
    const last = sentences.pop() ?? '';
    if (!/[:：]$/.test(last)) return [...sentences, last];
    const after =
      kind === 'heading' || !last.includes(' ')
        ? []
        : this.all.slice(this.position + 1, this.position + 1 + MAX_LISTED);
    const items = after.filter(({ parent }) => parent === text).map((each) => each.text.replace(CHECKBOX, ''));
    const fitting = items.filter((_, at) => joinPassages([last, ...items.slice(0, at + 1)]).length <= LENGTH.usual);
    return [...sentences, fitting.length > 0 ? joinPassages([last, ...fitting]) : last.slice(0, -1)];
  }
}

const known = new RecentCache<Paragraph[]>(600);

/** The same sources are read for each function of a session. */
export const paragraphsOf = (markdown: string): readonly Paragraph[] =>
  known.get(markdown, undefined, () => {
    const passages = passagesOf(markdown.replace(FRONT_MATTER, ''));
    const aboves = new Map<string, Terms>();
    return passages.flatMap((passage, position) => {
      if (NOT_BUILT.test(passage.outline)) return [];
      const over = `${passage.kind === 'heading' ? '' : passage.heading} ${passage.parent}`;
      const above = aboves.get(over) ?? termsOfText(over);
      aboves.set(over, above);
      return new Paragraph(passages, position, passage, above);
    });
  });
