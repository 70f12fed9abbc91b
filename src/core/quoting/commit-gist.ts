import { countShared, maxBy } from '../support/collections';
import { topicsIn, type Focus } from './focus';
import { passagesOf, sentencesOf } from './passages';
import { explains, wordsOfProse } from './prose';

const MIN_PROSE = 6;
/** A message opens with its point. A later passage must be this much more about the code to be quoted instead. */
const OPENING_LEAD = 4;
const MAX_SENTENCES = 2;

/** The part of a commit message's body that bears on some code. */
export function gistOfCommit({ subject, body }: { subject: string; body: string }, focus: Focus): string | undefined {
  // A squashed commit lists the subjects of its parts.
  const isSubject = (text: string): boolean => subject.startsWith(text) || /^[a-z]+(?:\(.*\))?!?: .{0,72}$/.test(text);
  const passages = passagesOf(body).filter(
    (passage) =>
      passage.kind !== 'heading' && !isSubject(passage.text) && wordsOfProse(passage.text, passage) >= MIN_PROSE,
  );
  const texts = passages.map(({ text }) =>
    sentencesOf(text)
      .filter((sentence, at) => at === 0 || !sentence.endsWith(':'))
      .slice(0, MAX_SENTENCES)
      .join(' ')
      .replace(/:$/, ''),
  );
  const relevance = focus.relevanceOf(texts);
  const ranked = texts.map((text, at) => {
    const isOpening = at === 0 && passages[0]?.kind === 'paragraph';
    const spellsName = countShared(focus.nameTopics, topicsIn(text)) >= Math.max(2, focus.nameTopics.size * 0.6);
    const isAboutIt =
      isOpening || (spellsName && !/^\S+\/\S+:/.test(text)) || focus.isNamedIn(text) || focus.namesFileIn(text);
    const score = (relevance[at] ?? 0) + (isOpening ? OPENING_LEAD : 0) + Number(explains(text));
    return { text, score: isAboutIt ? score : 0 };
  });
  const best = maxBy(ranked, ({ score }) => score);
  return best && best.score >= OPENING_LEAD ? best.text : undefined;
}
