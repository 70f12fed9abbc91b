import { passagesOf, sentencesOf, type Passage } from '../quoting/passages';
import { reportsChecks, wordsOfProse } from '../quoting/prose';
import { maxBy } from '../support/collections';
import { clip } from '../text/excerpt';
import { namesIn, weighed, type Statement } from './finding';
import { claimOf } from './titles';
import * as says from './wording';

const MAX_SENTENCE = 450;
const MAX_QUOTE = 600;
const MIN_PROSE = 14;

/** Under these, a text weighs what might be done, lists what is wrong, or says how to check. */
const UNDECIDED_SECTION =
  /\b(?:options?|alternatives?|cons|pros|questions?|next|remaining|todo|issues|findings?|problems|bugs|verif\w+|test\w*|suggest\w+|recommend\w+|before|current\w*|future|context)\b/i;
const DECIDED_SECTION = /\b(?:decisions?|rationale|why|constraints?|trade-?offs?|design|gotchas?|caveats?)\b/i;
const NOT_IN_FORCE = /\b(?:was|were|had|wasn't|weren't|didn't|previously|used to|would(?:n't)?|could|propos\w+)\b/i;
/** What shows that a claim is settled, where nothing else does. */
const INSISTS =
  /\b(?:deliberately|intentionally|(?:is|are) (?:intentional|deliberate)|on purpose|must(?! have| be in))\b|^(?:the )?fix(?::| is to)/i;

const CAUSE = /^(?:the )?(?:root )?(?:cause|problem|bug)(?: \(.*?\))?(?::| was| is) /i;
const FIX = /^(?:the )?(?:fix|solution)(?: (?:in|for) \S+| \(\S+\))?(?::| is to| [—–]) /i;

const isPassing = (sentence: string): boolean =>
  sentence.length > MAX_SENTENCE ||
  /[:：]$/.test(sentence) ||
  reportsChecks(sentence) ||
  [says.CHAT, says.TENTATIVE, says.PROCESS].some((pattern) => pattern.test(says.plainly(sentence)));

export function kindOf(title: string, quote: string): string {
  if (/\b(?:must|never|ha(?:s|ve) to)\b/i.test(title)) return 'constraint';
  const isAboutLimit = says.LIMIT.test(says.plainly(title)) && !says.DELIBERATE.test(quote) && /, so\b/.test(quote);
  return isAboutLimit && !/\bnow\b/.test(quote) ? 'gotcha' : 'decision';
}

/** It names code, a flag, a figure or a product, and so says what it is about. */
const isSpecific = (title: string, { code }: Passage): boolean =>
  namesIn(title, code).length > 0 || code.some((span) => title.includes(span)) || /--\w|\d\d| [A-Z]\w/.test(title);

interface Claim {
  at: number;
  title: string;
  score: number;
}

/** How well a sentence would do as the title of a note. */
function claimAt(passage: Passage, sentence: string, at: number, isSettled: boolean): Claim | undefined {
  const title = claimOf(sentence);
  const said = says.plainly(sentence);
  if (!title || !says.VERB.test(says.plainly(title)) || !isSpecific(title, passage)) return undefined;
  if ([says.UPKEEP, says.CHANGE_LOG, NOT_IN_FORCE].some((each) => each.test(title))) return undefined;
  // Under this label, the present tense tells of another program's ways only if it comes with its consequence.
  if (CAUSE.test(said) && !says.REASON.test(said)) return undefined;
  if (!isSettled && !INSISTS.test(said)) return undefined;
  const score = weighed([
    [says.DELIBERATE.test(said), 2],
    [FIX.test(said) || /\b(?:now|no longer)\b/.test(said), 1],
    [says.BINDING.test(title), 1],
    [says.CONTRAST.test(said), 0.5],
    [says.REASON.test(said) || says.PURPOSE.test(said), 0.5],
    [/\bbecause\b/.test(said), 0.5],
    [says.CAVEAT.test(said), 1],
    [/^(?:if|once|while|where|for|in)\b/i.test(title), -1],
  ]);
  return { at, title, score: score - Math.min(at, 2) * 0.3 };
}

/** The claim with the sentences around it, as far as they are still statements. */
function quoteAround(sentences: readonly string[], at: number): string {
  let [start, end] = [at, at + 1];
  const fits = (sentence?: string): boolean =>
    sentence !== undefined &&
    !isPassing(sentence) &&
    sentences.slice(start, end).join(' ').length + sentence.length < MAX_QUOTE;
  while (fits(sentences[end])) end++;
  while (fits(sentences[start - 1])) start--;
  return sentences.slice(start, end).join(' ');
}

/** `cause` is what the text gave as the cause of the fault that it mended. */
function statementOf(passage: Passage, isSettled: boolean, cause = ''): Statement | undefined {
  const sentences = sentencesOf(passage.text);
  const claims = sentences.flatMap((each, at) =>
    isPassing(each) ? [] : (claimAt(passage, each, at, isSettled) ?? []),
  );
  // The middle of a fault's story is no claim.
  const claim = maxBy(
    passage.text === cause ? claims.filter(({ at }) => at === 0 || FIX.test(sentences[at] ?? '')) : claims,
    ({ score }) => score,
  );
  if (!claim) return undefined;
  const own = quoteAround(sentences, claim.at);
  const isMend = cause !== '' && cause !== passage.text && FIX.test(passage.text);
  const quote = isMend ? `${clip(cause, MAX_QUOTE)} […] ${own}` : own;
  const said = says.plainly(quote);
  const prose = wordsOfProse(quote, passage);
  if (prose < MIN_PROSE || ![says.REASON, says.PURPOSE, says.DELIBERATE, CAUSE].some((each) => each.test(said)))
    return undefined;
  // One sentence that tells of no choice and no danger is an item in a list of changes.
  const isWeighty = [says.DELIBERATE, says.HARM, /\b(?:because|since)\b/i].some((each) => each.test(said));
  if (sentences.length === 1 && !isWeighty) return undefined;
  const score = weighed([
    [true, claim.score + Math.min(1, prose / 50)],
    [CAUSE.test(said), 1],
    [says.HARM.test(said), 1.5],
    [says.LIMIT.test(said), 1],
    [says.PURPOSE.test(said) || /\b(?:because|since)\b/i.test(said), 1],
    [DECIDED_SECTION.test(`${passage.heading} ${passage.parent}`), 1],
    [says.UPKEEP.test(said), -1],
    [says.PROCESS.test(passage.text), -0.5],
    [says.UPKEEP.test(passage.text) && !says.UPKEEP.test(said), -0.5],
    [says.COSMETIC.test(said), -2],
    [says.SLIGHT.test(passage.text), -2],
  ]);
  const kind = CAUSE.test(said) || says.CAVEAT.test(said) ? 'gotcha' : kindOf(claim.title, quote);
  return { kind, title: claim.title, quote, score, names: namesIn(`${claim.title} ${quote}`, passage.code) };
}

/**
 * The claims with a reason that a text makes: at most one of each paragraph or item.
 * A text is settled if it tells of work that was done or agreed. Another may describe a fault in the same words.
 */
export function statementsIn(markdown: string, isSettled: boolean): Statement[] {
  const passages = passagesOf(markdown).filter(({ kind, text }) => kind !== 'heading' && !text.includes(' · '));
  const cause = passages.find(({ text }) => CAUSE.test(text) && !text.endsWith(':'))?.text;
  return passages.flatMap((passage) => {
    const isOpen = UNDECIDED_SECTION.test(`${passage.heading} ${passage.parent}`) || says.SKIPPED.test(passage.text);
    return isOpen ? [] : (statementOf(passage, isSettled, cause) ?? []);
  });
}
