import { passagesOf, sentencesOf } from '../quoting/passages';
import { lengthInWords, topicsOf } from '../text/words';
import { namesIn, weighed, type Statement } from './finding';
import { asTitle, headOf } from './titles';
import * as says from './wording';

/** What people lay down: rules that outlast the task, and choices for which they give a reason. */

const MAX_SENTENCE = 350;
const MIN_TOPICS = 3;
const MIN_REASON_WORDS = 4;

const FILLER =
  /^(?:(?:ok(?:ay)?|yes|yeah|no|and|also|but|so|btw|please|actually|agreed|I think(?: that)?)[,.:!]?\s+)+/i;
const STANDING =
  /^(?:from now on|going forward|in (?:the )?future|as a rule|in general|in this (?:project|repo|repository|codebase)|(?:always )?remember(?: that| to|:)|(?:new )?(?:rule|convention|policy):)[,:]?\s+/i;
const RULE =
  /^(?:always|never(?! mind)|(?:don't|do not) ever|(?:I|we) (?:always |strongly )?prefer|we (?:always|never|don't|do not) (?!\w+ed\b|had|did|got|saw|need|have|want|know|care|see|get|seem|really|actually|even))|\b(?:(?:should|must) (?:always|never)|(?:should|must)(?: not|n't) ever|from now on|going forward)\b/i;
const DECIDED =
  /^(?:(?:we|I)(?:'ve| have)? (?:decided|agreed|chose|settled on)|decision:|(?:let's|we(?:'ll| will|'re| are)) (?:go(?:ing)? with|stick(?:ing)? (?:to|with)))/i;
const WISH =
  /^(?:(?:let's|we(?:'ll| will)?) (?:use|keep|not|avoid|store)|don't|do not|use|keep|avoid|prefer)\b|\b(?:should|must|ha(?:s|ve) to)\b/i;
const FOR_NOW =
  /\b(?:for now|this time|right now|today|yet|for the moment|in this (?:session|task|case|pr)|maybe|might|perhaps|probably|not sure|consider|should(?: not|n't)? (?:have \w+(?:ed|en)|just))\b|^if not\b/i;
/** A message of some program, pasted into the line. */
const PASTED = /\b(?:\w*arning|error|exception):/i;
const POINTS_BACK =
  /^(?:it|they|there|that)\b|\b(?:th(?:is|ese|ose)(?! (?:project|repo|codebase))|it|them|here|above|option \w)\b|\bthat$/i;

function preferenceOf(sentence: string, next: string, code: readonly string[]): Statement | undefined {
  const opened = sentence.replace(FILLER, '');
  const said = says.plainly(opened);
  if (said.length > MAX_SENTENCE || /[?:]$/.test(said) || FOR_NOW.test(said)) return undefined;
  const isRule = STANDING.test(said) || RULE.test(said);
  const isExplainedNext = says.FOLLOWING_REASON.test(says.plainly(next)) && !next.endsWith('?');
  const reasonAt = said.search(new RegExp(`${says.REASON.source}| (?:since|as (?:it|they|we)) `, 'i'));
  const hasReason = (reasonAt > 0 && lengthInWords(said.slice(reasonAt)) >= MIN_REASON_WORDS) || isExplainedNext;
  const isDecided = DECIDED.test(said);
  if (
    !isRule &&
    !(hasReason && (isDecided || WISH.test(reasonAt > 0 ? said.slice(0, reasonAt) : said))) &&
    !(isDecided && says.CONTRAST.test(said))
  )
    return undefined;
  if (!isRule && (says.PROCESS.test(said) || says.COSMETIC.test(said) || /\byou\b/i.test(said))) return undefined;
  const head = headOf(
    opened
      .replace(STANDING, '')
      .replace(FILLER, '')
      .replace(/^decision: /i, ''),
    MIN_TOPICS,
  );
  if (head === undefined || POINTS_BACK.test(head)) return undefined;
  const isContinued = isExplainedNext || (lengthInWords(next) > 3 && /^(?:it|they|that|this|we)\b[^?]*$/i.test(next));
  const quote = isContinued && next.length <= MAX_SENTENCE ? `${sentence} ${next}` : sentence;
  const score = weighed([
    [true, 3.5],
    [isRule, 3],
    [isDecided, 2],
    [hasReason, 1],
    [topicsOf(head).size > MIN_TOPICS, 0.5],
  ]);
  return { kind: isRule ? 'rule' : 'decision', title: asTitle(head), quote, score, names: namesIn(quote, code) };
}

export function preferencesIn(markdown: string): Statement[] {
  return passagesOf(markdown).flatMap(({ kind, text, code }) => {
    const sentences = kind === 'heading' || PASTED.test(text) ? [] : sentencesOf(text);
    return sentences.flatMap((sentence, at) => preferenceOf(sentence, sentences[at + 1] ?? '', code) ?? []);
  });
}
