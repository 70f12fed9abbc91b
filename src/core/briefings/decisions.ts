import { joinPassages, passagesOf } from '../quoting/passages';
import { summaryOfPlan } from '../quoting/plan-summary';
import { closingWordsOf } from '../quoting/proposal';
import { statementsOf, wordsOfProse } from '../quoting/prose';
import type { Request } from '../quoting/request';
import { maxBy } from '../support/collections';
import { editsOf, type Turn } from '../transcripts/conversation';
import { recalled } from './screening';
import { requestText } from './turn-entries';

export interface Decision {
  /** The user's own choices count for more than the agent's. */
  isUsers: boolean;
  /** The words that tell it from another. */
  text: string;
  write: (size: number) => string;
}

const CHOOSES =
  /\b(?:instead of|rather than|decided|chose|opted|went with|deliberately|intentionally|on purpose|trade-?off|root cause)\b|而不是|决定|代わりに/i;
const GIVES_CAUSE = /\b(?:because|so that|to avoid)\b|因为|ため/i;
/** A user's prompt that rules something in or out. */
const STEERS =
  /^(?:no|nope)[,.!]|(?:^|[.,;!] |\b(?:please|but|and|we|you|let['’]?s) )(?:don['’]?t(?! (?:know|see|understand|think|have))|do not|never|always|must|should(?:n['’]t| not))\b|\b(?:instead|rather than|I(?:['’]d)? prefer|no need to)\b|不要|必须/i;
/** Talk about the work, or about how it was delivered, as opposed to the work. */
const IS_ASIDE = /\b(?:you|your|commits?|committed|push(?:ed)?|rebased?|amend(?:ed)?)\b| · /i;
const MIN_PROSE = 10;
const MAX_STEER = 400;

/** Of the report on a turn's edits, the passage that best tells of a choice. */
function choiceIn(turn: Turn): string | undefined {
  const candidates = passagesOf(closingWordsOf(turn)).flatMap((passage) => {
    const sentences = statementsOf(passage.text);
    const at = sentences.findIndex((sentence) => CHOOSES.test(sentence));
    const text = sentences.slice(sentences.slice(0, at).join(' ').length > 120 ? at : 0).join(' ');
    return at < 0 || IS_ASIDE.test(text) || wordsOfProse(text, passage) < MIN_PROSE ? [] : [text];
  });
  return maxBy(candidates, (text) => Number(GIVES_CAUSE.test(text)));
}

/** How the report on a turn begins, once "Done." and the like are past. */
export function outcomeOf(turn: Turn): string | undefined {
  const passages = passagesOf(closingWordsOf(turn));
  const at = passages.findIndex(
    (passage) =>
      passage.kind !== 'heading' && wordsOfProse(statementsOf(passage.text).join(' '), passage) >= MIN_PROSE / 2,
  );
  const told = at < 0 ? [] : passages.slice(at, at + 3).filter(({ kind }) => kind !== 'heading');
  return joinPassages(told.map(({ text }) => text)) || undefined;
}

/** Whether a request itself settles something: it accepts a proposal or a plan, or it steers. */
export function settles({ asked, askedFrom, turn }: Request): boolean {
  if (askedFrom === 'proposal' || askedFrom === 'plan') return askedFrom === 'plan' || editsOf(turn).length > 0;
  return askedFrom === 'prompt' && asked.length <= MAX_STEER && !/[?？]$/.test(asked) && STEERS.test(asked);
}

export const decisionOfRequest = (request: Request): Decision => ({
  isUsers: true,
  text: request.asked,
  write: (size) => requestText(request, size),
});

/** What was settled in the course of a screened turn. */
export function decisionsIn(turn: Turn): Decision[] {
  const decisions = turn.steps.flatMap((step): Decision[] => {
    if (step.kind === 'answer') {
      const write = (size: number): string =>
        `to ${recalled(step.question, size)} the user answered ${recalled(step.text, size)}`;
      return [{ isUsers: true, text: `${step.question} ${step.text}`, write }];
    }
    if (step.kind !== 'plan' || !step.approved) return [];
    const text = summaryOfPlan(step.text);
    return [{ isUsers: true, text, write: (size) => `user approved the plan ${recalled(text, size)}` }];
  });
  const choice = editsOf(turn).length > 0 ? choiceIn(turn) : undefined;
  if (choice) decisions.push({ isUsers: false, text: choice, write: (size) => `agent said ${recalled(choice, size)}` });
  return decisions;
}
