import { WITHHELD } from '../privacy/suspicion';
import { passagesOf, sectionAt, sentencesOf } from '../quoting/passages';
import { withoutPastedLog } from '../quoting/pasted-log';
import { closingWordsOf } from '../quoting/proposal';
import { explains, statementsOf, wordsOfProse } from '../quoting/prose';
import { matchesTerm, type QueryTerm } from '../search/terms';
import { maxBy, sumOf } from '../support/collections';
import { termsOf } from '../text/words';
import type { Turn } from '../transcripts/conversation';

export interface Excerpt {
  text: string;
  speaker: 'user' | 'agent' | 'plan';
  score: number;
}

/** A long query describes a task, and no passage holds all of it: this many of its rarest words count as the whole. */
const TELLING_TERMS = 5;
export const RELEVANT = 0.5;
const LEAD_IN = 120;
const MAX_PASSAGE = 1500;

/** How much of a query a text holds, from 0 to 1. */
export function coverageOf(text: string, terms: readonly QueryTerm[]): number {
  const own = [...new Set(termsOf(text))];
  const weights = terms.map(({ weight }) => weight).sort((a, b) => b - a);
  const held = sumOf(terms, (term) => (own.some((each) => matchesTerm(term, each)) ? term.weight : 0));
  return held && Math.min(1, held / sumOf(weights.slice(0, TELLING_TERMS), (weight) => weight));
}

/** From near the first sentence that holds most of the query, so that a short quotation still has it. */
function fromTheMatch(text: string, terms: readonly QueryTerm[]): string {
  const sentences = sentencesOf(text).flatMap((sentence) => sentence.split(/(?<= —) /));
  const at = sentences.indexOf(maxBy(sentences, (sentence) => coverageOf(sentence, terms)) ?? '');
  const start = sentences.findIndex((_, from) => sentences.slice(from, at).join(' ').length <= LEAD_IN);
  return start > 0 ? `… ${sentences.slice(start).join(' ')}` : text;
}

function excerptsOf(source: string, speaker: Excerpt['speaker'], terms: readonly QueryTerm[]): Excerpt[] {
  const passages = passagesOf(source);
  return passages.flatMap((passage, at) => {
    const opensSection = passage.kind === 'heading' || /[:：]$/.test(passage.text);
    const text = (opensSection ? sectionAt(passages, at) : passage.text).slice(0, MAX_PASSAGE);
    const coverage = coverageOf(text.slice(0, MAX_PASSAGE / 3), terms);
    const whole = text.length > MAX_PASSAGE / 3 ? coverageOf(text, terms) : coverage;
    if (whole < RELEVANT || text.includes(WITHHELD)) return [];
    const prose = wordsOfProse(speaker === 'user' ? text : statementsOf(text).join(' '), passage);
    if (prose < (speaker === 'user' ? 3 : 6)) return [];
    const substance = 0.6 + 0.25 * Math.min(1, prose / 25) + (explains(text) ? 0.15 : 0);
    const score = ((coverage + whole) / 2) * substance * (text.split(' · ').length > 2 ? 0.7 : 1);
    return [{ text: fromTheMatch(text, terms), speaker, score }];
  });
}

/** The passage of a screened turn that says most about the query. Conclusions count for more than thoughts on the way. */
export function bestExcerptOf(turn: Turn, terms: readonly QueryTerm[]): Excerpt | undefined {
  if (turn.abandoned) return undefined;
  const closing = closingWordsOf(turn);
  const asker = turn.form === 'plan' ? 'plan' : turn.form === 'brief' ? 'agent' : 'user';
  const said = turn.steps.flatMap((step): Excerpt[] => {
    if (step.kind === 'answer') return excerptsOf(step.text, 'user', terms);
    if (step.kind === 'plan') return step.approved ? excerptsOf(step.text, 'plan', terms) : [];
    if (step.kind !== 'reply') return [];
    const weight = closing.includes(step.text) ? 1 : 0.85;
    return excerptsOf(step.text, 'agent', terms).map((each) => ({ ...each, score: each.score * weight }));
  });
  return maxBy([...excerptsOf(withoutPastedLog(turn.prompt), asker, terms), ...said], ({ score }) => score);
}
