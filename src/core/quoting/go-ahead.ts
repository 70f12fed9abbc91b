import { countShared } from '../support/collections';
import { meansCarryOn } from '../text/carry-on';
import { fold, lengthInWords, topicsOf, wordsOf } from '../text/words';
import type { Turn } from '../transcripts/conversation';
import { isIdentifier, type Focus } from './focus';

/**
 * A prompt is taken to lean on what came before when it is short and the work that followed owes nothing to its words.
 * That holds in any language and through typing mistakes. The lists below only settle what the test cannot: words that
 * every reply echoes, and whether the user means "carry on" or "yes".
 */
const EMPTY_WORDS = topicsOf(`
  yes yeah yep yup okay sure please pls thanks thank good great fine nice cool perfect right correct agree sounds looks
  ahead let lets proceed implement apply add make fix address handle start done next one both rest remaining everything
  option step item point issue finding change suggestion recommendation approach plan idea way thing first second third
  last well think want need like use try again work keep going until continue resume finish that's it's don't
`);

/** How to deliver the work, which people add to a go-ahead: "yes, on a new branch, with small commits". */
const DELIVERY_WORDS = topicsOf(`
  branch commit push merge rebase prs pull review separate meaningful checkpoint phase spawn subagent feedback worktree
`);

const ORDINALS = ['first', 'second', 'third', 'fourth', 'fifth'];
const SHORT = 3;
const LONG = 14;
const LONG_WITH_DELIVERY = 50;

/** The numbers and letters in a prompt that could be choices from a list: "2", "do b", "1-3 and 5". */
export function labelsIn(prompt: string): string[] {
  const text = fold(prompt).replace(
    /(?<![\d.])(\d{1,2}) ?(?:[-–~]|to|through) ?(\d{1,2})\b/g,
    (_, from: string, to: string) =>
      Array.from({ length: Math.max(0, Number(to) - Number(from) + 1) }, (_each, at) => Number(from) + at).join(' '),
  );
  const numbers = text.match(/(?<![\d.a-z])\d{1,2}(?!\d|\.\d|[a-z%])/g) ?? [];
  // "a" and "e" are words too, except where nothing but another choice follows.
  const letters =
    text.match(/(?<![a-z'’/.-])(?:[bcdf](?![a-z'’/-])|[ae](?= *(?:$|[,.)+&]|and [b-f]\b|please)))/g) ?? [];
  const ordinals = ORDINALS.flatMap((word, at) => (text.includes(`the ${word}`) ? [String(at + 1)] : []));
  return [...new Set([...numbers, ...letters, ...ordinals])];
}

function topicsOfWork({ steps }: Turn): Set<string> {
  const texts = steps.slice(0, 60).map((step) => {
    if (step.kind === 'edit')
      return `${step.path} ${step.hunks
        .flatMap(({ lines }) => lines)
        .join(' ')
        .slice(0, 2000)}`;
    return step.kind === 'reply' ? step.text.slice(0, 2000) : step.kind === 'tool' ? step.detail : '';
  });
  return topicsOf(texts.join('\n'));
}

export interface Lead {
  /** The reply that the prompt answers. */
  text: string;
  endsInQuestion: boolean;
  /** The prompt names an entry of a list in it. */
  isChosenFrom: boolean;
}

/** A word with one letter left out, such as "go head", may be another real word. */
const isEmpty = (topic: string, isVeryShort: boolean): boolean =>
  EMPTY_WORDS.has(topic) ||
  /^\d+$/.test(topic) ||
  (isVeryShort &&
    topic.length > 3 &&
    [...EMPTY_WORDS].some((word) => word.length === topic.length + 1 && word.endsWith(topic)));

/** It says how to deliver the work, and nothing of this code. */
export function isAboutDelivery(prompt: string, focus: Focus): boolean {
  const topics = [...topicsOf(prompt)].filter((topic) => !isEmpty(topic, false));
  const others = topics.filter((topic) => !DELIVERY_WORDS.has(topic));
  const delivery = topics.length - others.length;
  return (
    delivery > 0 &&
    others.length <= delivery * 2 &&
    lengthInWords(prompt) <= LONG_WITH_DELIVERY &&
    countShared(others, focus.nameTopics) === 0 &&
    countShared(others, focus.codeTopics) <= Math.min(1, delivery - 1)
  );
}

/** Whether a prompt says nothing without the conversation before it. */
export function leansOnContext(prompt: string, turn: Turn, lead: Lead): boolean {
  const length = lengthInWords(prompt);
  if (length > LONG) return false;
  const content = [...topicsOf(prompt)].filter((topic) => !isEmpty(topic, length <= 2));
  if (content.length === 0 || (lead.isChosenFrom && content.length <= 3)) return true;
  if (length > SHORT && wordsOf(prompt).some(isIdentifier)) return false;
  const work = topicsOfWork(turn);
  const echoed = content.filter((topic) => work.has(topic));
  if (meansCarryOn(prompt) && content.length <= 2 && echoed.length <= 1) return true;
  if (length <= SHORT)
    return echoed.length === countShared(echoed, topicsOf(lead.endsInQuestion ? lead.text.slice(-600) : ''));
  return echoed.length === 0 && content.length <= (lead.endsInQuestion ? 4 : 1);
}
