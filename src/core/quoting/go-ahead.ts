import { countShared } from '../support/collections';
import { meansCarryOn } from '../text/carry-on';
import { unionOf } from '../text/patterns';
import { fold, lengthInWords, topicsOf, wordsOf } from '../text/words';
import { isSessionCommand } from '../transcripts/housekeeping';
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

/** Words for handing finished work over, and the few that go with them: "ok, commit it and open a PR". */
const HANDOVER =
  /^(?:commit(?:ted)?|push(?:ed)?|merged?|prs?|ship(?:ped)?|rebased?|deployed|released|コミット|プッシュ|マージ)$/;
const AROUND_HANDOVER = new Set(
  `a all already also and been branch changes create done everything good great has i is it lgtm looks main master new
  now ok okay open please pull request s thanks that the then these this to ve was`.split(/\s+/),
);

/**
 * Scripts without spaces are indexed as pairs of characters, which no list of words can match, so their words of assent
 * and politeness are cut from the text instead. Japanese writes its grammar in hiragana, and its substance otherwise.
 */
const UNSPACED_ASSENT = new RegExp(
  unionOf([
    /お願い|宜しく|了解|承知|大丈夫|問題な|進[めん]|続[けき]|実装|実行|修正|対応|作成|反映|適用|採用|提案|推奨|方針|方向|内容|全[て部]|両方|下さい|良[いさ]|[案次]/,
    /好的|可以|没问题|是的|同意|就这样|开始|继续|执行|实现|方案|谢谢|[好请吧]/,
    /좋아요?|좋습니다|진행|계속|해\s?줘|해\s?주세요|부탁\S*|(?<![가-힣])[네응예](?![가-힣])/,
    /[\u3041-\u3096]+/,
  ]),
  'g',
);

/** These begin a request for something new, however short: "add caching". */
const ASKS_FOR_MORE = /^(?:please )?(?:add|build|create|delete|drop|remove|rename|support|write)\b/i;
/** These also begin a go-ahead, so one more word may be a slip of the finger: "fix thme". */
const MAY_ASK_FOR_MORE = /^(?:please )?(?:fix|handle|implement|make|use)\b/i;

const ORDINALS = ['first', 'second', 'third', 'fourth', 'fifth'];
const MAX_HANDOVER = 100;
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
  // "All 5" counts the entries, and picks none.
  const numbers = text.match(/(?<![\d.a-z]|\ball (?:the )?)\d{1,2}(?!\d|\.\d|[a-z%])/g) ?? [];
  // "a" and "e" are words too, except where nothing but another choice follows.
  const letters =
    text.match(
      /(?<![a-z'’/.-])(?:[bcdf](?![a-z'’/-])|[ae](?= *(?:$|[,.)+&]|and [b-f]\b|please|[\u3040-\u30ff\u4e00-\u9fff])))/g,
    ) ?? [];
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
  /** It reports on edits that were made. */
  reportsWork?: boolean;
}

/** A word with one letter left out, such as "go head", may be another real word. */
const isEmpty = (topic: string, isVeryShort: boolean): boolean =>
  EMPTY_WORDS.has(topic) ||
  /^\d+$/.test(topic) ||
  (isVeryShort &&
    topic.length > 3 &&
    [...EMPTY_WORDS].some((word) => word.length === topic.length + 1 && word.endsWith(topic)));

const withoutAssent = (prompt: string): string => prompt.replace(UNSPACED_ASSENT, ' ');

/** The topics of a prompt that are neither assent nor about how to deliver the work. */
export const substanceOf = (prompt: string): string[] =>
  [...topicsOf(withoutAssent(prompt))].filter((topic) => !isEmpty(topic, false) && !DELIVERY_WORDS.has(topic));

/** The prompt only looks at the session, or hands finished work over. An edit after it still answers an earlier request. */
export function asksForNoCode({ form, prompt }: Pick<Turn, 'form' | 'prompt'>): boolean {
  if (form === 'command')
    return isSessionCommand(prompt) || /^\/(?:[\w-]+:)?(?:git-)?(?:commit|push|pr)(?:-(?:push|pr))*$/.test(prompt);
  const words = prompt.length > MAX_HANDOVER ? [] : wordsOf(withoutAssent(prompt).toLowerCase());
  const isHandover = (word: string): boolean => HANDOVER.test(word);
  return (
    words.some(isHandover) && words.every((word) => isHandover(word) || AROUND_HANDOVER.has(word) || /^\d+$/.test(word))
  );
}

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
export function leansOnContext(typed: string, turn: Turn, lead: Lead): boolean {
  const prompt = withoutAssent(typed);
  const length = lengthInWords(prompt);
  if (length > LONG) return false;
  const content = [...topicsOf(prompt)].filter((topic) => !isEmpty(topic, length <= 2));
  if (content.length === 0 || (lead.isChosenFrom && content.length <= 3)) return true;
  if (length > SHORT && wordsOf(prompt).some(isIdentifier)) return false;
  const work = topicsOfWork(turn);
  const echoed = content.filter((topic) => work.has(topic));
  if (meansCarryOn(typed) && content.length <= 2 && echoed.length <= 1) return true;
  const offered = topicsOf(lead.endsInQuestion ? lead.text.slice(-600) : '');
  const unoffered = content.length - countShared(content, offered);
  // After a report that offers nothing there is nothing to accept.
  const mayBeNewWork = MAY_ASK_FOR_MORE.test(prompt) || (lead.reportsWork && !lead.endsInQuestion);
  if (unoffered > (ASKS_FOR_MORE.test(prompt) ? 0 : mayBeNewWork ? 1 : Infinity)) return false;
  if (length <= SHORT) return echoed.length === countShared(echoed, offered);
  return echoed.length === 0 && content.length <= (lead.endsInQuestion ? 4 : 1);
}
