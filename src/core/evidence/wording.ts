import type { Passage } from '../quoting/passages';
import { explains, isAnnouncement, wordsOfProse } from '../quoting/prose';
import { lengthInWords } from '../text/words';

/** The features that an excerpt has by its own words and its place in its source. No list here decides anything alone. */

const PROBLEM =
  /\b(?:fail\w*|br(?:eaks?|oken?)|bugs?|crash\w*|wrong\w*|incorrect\w*|stale|slow\w*|leak\w*|lost|los(?:es?|ing)|miss\w*|lacks?|cannot|unable|no way|currently|today|too|only|still|problem|gap|regress\w*|hardcoded|inconsistent\w*|\w+n['’]t|not|no)\b|ない|できな|エラー|問題|失敗|不足|現在|现在|无法|问题/gi;
const WISH =
  /\b(?:wants?|needs?|should|must|would like|allow\w*|enabl\w*|lets?|users?|support\w*)\b|たい|ほしい|欲しい|必要|希望|需要/i;
const PAST_STATE = /\b(?:was|were|previously|used to|had|before|could|would)\b/i;
const PROBLEM_HEADING =
  /context|problem|background|motivation|why|goal|issue|cause|objective|purpose|rationale|finding|背景|目的|原因|問題/i;
const SUMMARY_HEADING = /summary|overview|概要/i;

export function headingFeaturesOf(text: string, { heading, parent }: Passage): Record<string, number> {
  const label = `${heading} ${parent.slice(0, 40)} ${/^[^:：]{1,24}[:：]/.exec(text)?.[0] ?? ''}`;
  return {
    underProblemHeading: Number(PROBLEM_HEADING.test(label)),
    underSummaryHeading: Number(SUMMARY_HEADING.test(label)),
  };
}

export function wordingOf(text: string, passage: Passage, position: number): Record<string, number> {
  const prose = wordsOfProse(text, passage);
  return {
    proseLength: Math.log1p(Math.min(40, prose)),
    codeShare: 1 - prose / Math.max(1, lengthInWords(text)),
    statesProblem: Math.min(2, text.match(PROBLEM)?.length ?? 0),
    statesWish: Number(WISH.test(text)),
    explains: Number(explains(text)),
    tellsPastState: Number(PAST_STATE.test(text)),
    announces: Number(isAnnouncement(text)),
    isHeading: Number(passage.kind === 'heading'),
    depthInSource: Math.log1p(position),
    ...headingFeaturesOf(text, passage),
  };
}
