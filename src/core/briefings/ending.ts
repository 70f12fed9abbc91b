import { screened } from '../privacy/screened';
import { joinPassages, passagesOf, sectionAt, sentencesOf, type Passage } from '../quoting/passages';
import { withoutPastedLog } from '../quoting/pasted-log';
import { closingWordsOf } from '../quoting/proposal';
import { turnId } from '../sessions/ids';
import { clip, plainText } from '../text/excerpt';
import type { Conversation, Turn } from '../transcripts/conversation';
import { currentTurnsOf } from '../transcripts/turns';
import { requestAt } from './requests';
import type { Ending, EndingKind } from './results';
import { screenedTurn } from './screening';

export const ENDING_WORDS: Record<EndingKind, string> = {
  finished: 'ended with',
  question: 'ended on a question',
  'next-steps': 'left next steps',
  interrupted: 'was interrupted while working on',
  unanswered: 'has no answer to',
  failed: 'stopped after a failure',
  'cut-off': 'breaks off while working on',
};

const MAX_QUOTE = 600;
const NEXT_STEPS =
  /^(?:(?:suggested|recommended|possible|the|one|two) )?(?:next steps?|remaining(?: work| items| tasks| steps)?|still (?:to do|open|needed|missing)|left to do|what(?:['’]s| is) (?:left|next|not done)|what remains|to-?dos?|follow-?ups?|not (?:yet )?done|open (?:items|questions)|下一步|次のステップ)(?: ?[:：(,]|$| (?:is|are|would|for)\b)/i;
const ANNOUNCES_MORE = /^(?:now (?:let|I['’]|\w+ing\b)|let me (?!know)|let['’]s |next,? I)|[:：]$/i;
const SHORT_REPLY = 300;

function questionIn(passages: readonly Passage[]): string | undefined {
  const closing = passages.slice(-3);
  const at = closing.findLastIndex(({ text }) => /[?？](?:["')\s]|$)|？/.test(text));
  const [asking, ...after] = at < 0 ? [] : closing.slice(at);
  if (!asking || (after.length > 1 && after.some(({ kind }) => kind !== 'item'))) return undefined;
  const sentences = sentencesOf(asking.text);
  const first = sentences.findIndex((sentence) => /[?？]/.test(sentence));
  // "Shall I?" needs the sentence before it.
  const from = sentences.slice(first).join(' ').length < 60 ? Math.max(0, first - 1) : first;
  return joinPassages([sentences.slice(from).join(' '), ...after.map(({ text }) => text)]);
}

function nextStepsIn(passages: readonly Passage[]): string | undefined {
  const at = passages.findLastIndex(({ text }) => sentencesOf(text).some((sentence) => NEXT_STEPS.test(sentence)));
  if (at < 0) return undefined;
  const sentences = sentencesOf(sectionAt(passages, at));
  const steps = sentences
    .slice(
      Math.max(
        0,
        sentences.findIndex((sentence) => NEXT_STEPS.test(sentence)),
      ),
    )
    .join(' ');
  return /^[^:：]*[:：] ?(?:none|nothing)\b/i.test(steps) ? undefined : steps;
}

function howItEnded(turn: Turn, task: () => string | undefined): [EndingKind, string | undefined] {
  const last = turn.steps.findLast((step) => step.kind !== 'marker' || step.what === 'interrupted');
  if (!last) return ['unanswered', plainText(withoutPastedLog(turn.prompt))];
  if (last.kind === 'marker') return ['interrupted', task()];
  if (last.kind === 'tool' && last.error !== undefined)
    return ['failed', `${clip(screened(last.detail), MAX_QUOTE / 4)}\n${screened(last.error)}`];
  const closing = closingWordsOf(turn);
  const passages = passagesOf(closing);
  const [question, steps] = [questionIn(passages), nextStepsIn(passages)];
  if (question) return ['question', question];
  if (steps) return ['next-steps', steps];
  const lastSentence = sentencesOf(passages.at(-1)?.text ?? '').at(-1) ?? '';
  const goesOn = closing.length < SHORT_REPLY && ANNOUNCES_MORE.test(lastSentence) && !closing.includes('```');
  return !closing || goesOn ? ['cut-off', task()] : ['finished', plainText(closing)];
}

/** How the record of a session ends. One that is still running looks cut off. */
export function endingOf({ session, turns: all }: Pick<Conversation, 'session' | 'turns'>): Ending | undefined {
  const turns = currentTurnsOf(all);
  const turn = turns.at(-1);
  if (!turn) return undefined;
  const [how, words] = howItEnded(screenedTurn(turn), () => requestAt(turns, turns.length - 1)?.asked);
  return { how, turn: turnId(session, turn.number), quote: words ? screened(clip(words, MAX_QUOTE)) : undefined };
}
