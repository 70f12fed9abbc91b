import { sentencesOf, type Passage } from '../quoting/passages';
import { reportsChecks, wordsOfProse } from '../quoting/prose';
import { clip } from '../text/excerpt';
import { topicsOf } from '../text/words';
import { namesIn, weighed, type Statement } from './finding';
import { asTitle } from './titles';
import * as says from './wording';

/** A commit message that is about one thing is one statement: its headline, and the opening that says why. */

const MIN_PROSE = { paragraph: 6, all: 30 };
const MIN_TOPICS = 3;
const MAX_QUOTE = 1200;
const MAX_PARAGRAPHS = 3;

/** The headline of work that does several things, or that does not say what it does. */
const VAGUE =
  /\b(?:address\w*|clean ?ups?|tidy|tighten|harden|improve\w*|refine\w*|simplif\w+|polish|misc|various|minor|several|remaining|follow-?ups?|fixes|issues|bugs|gaps|comments?|updates?|document)\b|,.*,|;/i;
const CONSEQUENCE = /\b(?:caus(?:es|ed|ing)|due to|leads? to|which (?:made|meant|means|left))\b/i;
const FAULT = /\b(?:fail(?:s|ed|ing|ure)?|wrong(?:ly)?|incorrect(?:ly)?|lost|never|no way|root cause)\b/i;
const ROUTINE = /^(?:remove|drop|extract|move|split|share|restore|wire|convert)\b/i;
const GAP = ' […]';

const isParagraph = (passage: Passage): boolean =>
  passage.kind === 'paragraph' &&
  wordsOfProse(passage.text, passage) >= MIN_PROSE.paragraph &&
  !/^(?:(?:adds? |new |regression )*tests?\b|files?:)/i.test(passage.text);

/** The list that a paragraph leads to often holds the decision itself. */
function withTheirLists(passages: readonly Passage[], paragraphs: readonly Passage[]): Passage[] {
  let isWanted = false;
  return passages.filter((passage) => {
    if (passage.kind !== 'item') isWanted = paragraphs.includes(passage) && passage.text.endsWith(':');
    return isWanted || paragraphs.includes(passage);
  });
}

/** The chosen paragraphs in whole sentences, with a mark wherever something is left out between them. */
function quoteOf(passages: readonly Passage[], chosen: readonly Passage[]): string {
  let quote = '';
  let gap = '';
  for (const [at, passage] of passages.entries()) {
    const next = passages[at + 1];
    const leadsToList = next?.kind === 'item' && chosen.includes(next);
    if (!chosen.includes(passage)) gap = GAP;
    else if (passage.kind === 'item') gap += ' •';
    for (const sentence of chosen.includes(passage) ? sentencesOf(passage.text) : []) {
      if (quote && quote.length + sentence.length > MAX_QUOTE) return quote;
      // Otherwise a colon leads to code, which is not quoted.
      const isLeftOut = (sentence.endsWith(':') && !leadsToList) || reportsChecks(sentence);
      if (!isLeftOut) quote += quote ? `${gap} ${sentence}` : clip(sentence, MAX_QUOTE);
      gap = isLeftOut ? GAP : '';
    }
  }
  return quote;
}

/** `explaining` are those of the passages that may be quoted. */
export function explanationOf(
  headline: string,
  passages: readonly Passage[],
  explaining: readonly Passage[],
): Statement | undefined {
  if (topicsOf(headline).size < MIN_TOPICS || [VAGUE, says.UPKEEP, says.PROCESS].some((each) => each.test(headline)))
    return undefined;
  const title = asTitle(clip(headline, 200));
  const paragraphs = explaining.filter(isParagraph).slice(0, MAX_PARAGRAPHS);
  const prose = quoteOf(passages, paragraphs);
  const quote = quoteOf(passages, withTheirLists(passages, paragraphs));
  const code = passages.flatMap((passage) => passage.code);
  if (wordsOfProse(prose, { code }) < MIN_PROSE.all) return undefined;
  const said = says.plainly(prose);
  const score = weighed([
    [says.REASON.test(said) || CONSEQUENCE.test(said), 2],
    [/\b(?:because|since|otherwise)\b/i.test(said), 1],
    [says.HARM.test(said), 2],
    [FAULT.test(said), 1],
    [says.DELIBERATE.test(said), 1.5],
    [says.LIMIT.test(said), 1],
    [says.BINDING.test(said), 0.5],
    [says.CONTRAST.test(`${title} ${said}`), 1],
    [says.COSMETIC.test(`${title} ${said}`), -2],
    [ROUTINE.test(title), -1.5],
    [says.PROCESS.test(said), -1],
  ]);
  const kind = /^(?:bug ?)?fix\b/i.test(title)
    ? 'gotcha'
    : /\b(?:must|never)\b/i.test(title)
      ? 'constraint'
      : 'decision';
  return { kind, title, quote, score, names: namesIn(`${title} ${quote}`, code) };
}
