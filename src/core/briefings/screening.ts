import { screened } from '../privacy/screened';
import { suspicionOf, WITHHELD } from '../privacy/suspicion';
import { plainText } from '../text/excerpt';
import type { Step, Turn } from '../transcripts/conversation';
import { withSteps } from '../transcripts/turns';
import { bothEndsOf, quote } from './quoting';

/** Transcripts hold whatever an agent was shown or told, so what reads like a harmful order is taken out. */

function screenedStep(step: Step): Step {
  if (step.kind === 'answer') return { ...step, question: screened(step.question), text: screened(step.text) };
  return step.kind === 'reply' || step.kind === 'plan' ? { ...step, text: screened(step.text) } : step;
}

const screenedTurns = new WeakMap<Turn, Turn>();

/**
 * Done before anything is picked from a turn, as an order is known partly by where its line begins. A subagent's words
 * are left out: the user never saw them.
 */
export function screenedTurn(turn: Turn): Turn {
  const known = screenedTurns.get(turn);
  if (known) return known;
  const own = withSteps(turn, (step) => {
    if (turn.form === 'brief') return [screenedStep({ ...step, subagent: undefined })];
    return step.subagent && step.kind !== 'edit' ? [] : [screenedStep(step)];
  });
  // Only these can be what was asked.
  const supplements = own.supplements.flatMap((each) =>
    each.kind === 'document' || each.kind === 'task' ? [{ ...each, text: screened(each.text) }] : [],
  );
  const safe = { ...own, prompt: screened(turn.prompt), supplements };
  screenedTurns.set(turn, safe).set(safe, safe);
  return safe;
}

export const hasWithheld = ({ prompt, steps }: Turn): boolean =>
  prompt.includes(WITHHELD) || steps.some((step) => 'text' in step && step.text.includes(WITHHELD));

/** A title may be a prompt's opening, with its lines joined. */
export function screenedTitle({ title, turns }: { title: string; turns: readonly Pick<Turn, 'prompt'>[] }): string {
  const openings = turns.slice(0, 5).map(({ prompt }) => prompt.slice(0, 300));
  const source = openings.find((opening) => plainText(opening).startsWith(title.slice(0, 40)));
  return suspicionOf(title) || suspicionOf(source ?? '') ? WITHHELD : title;
}

/** Quotes a transcript. Passages that were joined are screened once more. */
export const recalled = (text: string, limit: number): string => quote(screened(text.slice(0, limit * 2)), limit);

export const recalledEnds = (text: string, limit: number): string => recalled(bothEndsOf(text, limit), limit);
