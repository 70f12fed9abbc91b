import type { Focus } from './focus';
import { joinPassages, passagesOf, sentencesOf } from './passages';

const STATES_PROBLEM = /context|problem|background|motivation|why|goal|summary|overview|issue|root cause|objective/i;
const ROOM = 440;
const OPENING = 260;

/**
 * A plan's title and the part that states the problem, which comes first unless a heading says otherwise. Of a long
 * one, the opening and what bears on the code.
 */
export function summaryOfPlan(plan: string, focus?: Focus): string {
  const passages = passagesOf(plan);
  const [first] = passages;
  const title =
    first?.kind === 'heading' && !/^\w+$/.test(first.text) ? first.text.replace(/^(?:\w+ )?Plan ?: /i, '') : undefined;
  const body = passages.filter(({ kind }) => kind !== 'heading');
  const section = (body.find(({ heading }) => heading !== first?.text && STATES_PROBLEM.test(heading)) ?? body[0])
    ?.heading;
  const problem = body.filter(({ heading }) => heading === section).map(({ text }) => text);
  const whole = joinPassages([...(title ? [title] : []), ...problem]);
  const cutOff = problem.flatMap(sentencesOf).filter((sentence) => whole.indexOf(sentence) + sentence.length > ROOM);
  const relevant = focus?.bestOf(cutOff, 1.5);
  if (!relevant) return whole;
  // Whole sentences only: half of one, joined to another, would say what neither does.
  const sentences = sentencesOf(whole.slice(0, whole.indexOf(relevant)));
  const opening = sentences.filter((_, at) => at === 0 || sentences.slice(0, at + 1).join(' ').length <= OPENING);
  const gap = opening.length < sentences.length ? ' […] ' : ' ';
  return `${opening.join(' ').trim()}${gap}${whole.slice(whole.indexOf(relevant))}`;
}
