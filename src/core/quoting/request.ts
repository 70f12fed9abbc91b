import { meansCarryOn } from '../text/carry-on';
import { clip, plainText } from '../text/excerpt';
import { editsOf, type Step, type Turn } from '../transcripts/conversation';
import { isCommand } from '../transcripts/housekeeping';
import { currentTurnsOf } from '../transcripts/turns';
import { assignmentOf } from './assignment';
import type { Focus } from './focus';
import { asksForNoCode, isAboutDelivery, labelsIn, leansOnContext, substanceOf, type Lead } from './go-ahead';
import { passagesOf, sectionAt, sentencesOf } from './passages';
import { withoutPastedLog } from './pasted-log';
import { summaryOfPlan } from './plan-summary';
import { chosenFrom, closingWordsOf, endsInQuestion, makesOffer, proposalIn } from './proposal';
import { statementsOf } from './prose';

export type AskedFrom = 'prompt' | 'proposal' | 'earlier-prompt' | 'plan' | 'command';

export interface Request {
  asked: string;
  askedFrom: AskedFrom;
  /** What the user typed, where `asked` is something else. */
  said?: string;
  /** The turn that holds the request, or that accepted it. */
  turn: Turn;
}

const MAX_ASKED = 600;
const MAX_SAID = 120;
const LONG_PROMPT = 280;
/** A list may be worked through over several turns: "now 3". */
const LIST_MEMORY = 6;
const CLEARLY_RELEVANT = 5;

/** The request behind step number `step` of the last of `turns`. Undefined if the record holds none. */
export function requestBehind(all: readonly Turn[], step: number, focus: Focus): Request | undefined {
  const turns = all.at(-1)?.abandoned ? all : currentTurnsOf(all);
  let said: string | undefined;
  for (let at = startOfWork(turns, step, focus); at >= 0; at--) {
    const turn = turns[at];
    if (!turn) break;
    const isOwnTurn = at === turns.length - 1;
    if (!isOwnTurn && at > 0 && isSideQuestion(turn, focus)) continue;
    const request = requestOf(turn, turn.steps.slice(0, isOwnTurn ? step : undefined), turns.slice(0, at), focus);
    if (request) {
      const askedFrom = !isOwnTurn && request.askedFrom === 'prompt' ? 'earlier-prompt' : request.askedFrom;
      return { asked: clip(request.asked, MAX_ASKED), askedFrom, said: request.said ?? said, turn };
    }
    if (isOwnTurn && turn.form !== 'brief' && !asksForNoCode(turn))
      said = clip(plainText(turn.prompt), MAX_SAID) || undefined;
  }
  // Only a subagent's own file is left. Its brief is the nearest thing to the request.
  const brief = turns.find(({ form }) => form === 'brief');
  return brief && { asked: clip(gistOf(brief.prompt, focus), MAX_ASKED), askedFrom: 'earlier-prompt', turn: brief };
}

/** The position of the turn whose work a step is: the last, unless a late report on an earlier one set the agent going again. */
function startOfWork(turns: readonly Turn[], step: number, focus: Focus): number {
  const [own, last] = [turns.at(-1), turns.length - 1];
  const report = own?.supplements.findLast(({ askedIn, afterSteps }) => askedIn !== undefined && afterSteps <= step);
  if (!own || !report || own.steps.slice(0, report.afterSteps).some(({ kind }) => kind === 'edit')) return last;
  const asker = turns.findLastIndex(({ number }) => number === report.askedIn);
  const [ownScore = 0, askerScore = 0] = focus.relevanceOf([own.prompt, turns[asker]?.prompt ?? '']);
  return asker >= 0 && askerScore >= ownScore ? asker : last;
}

/** Undefined if the request lies in an earlier turn. */
function requestOf(
  turn: Turn,
  steps: readonly Step[],
  earlier: readonly Turn[],
  focus: Focus,
): Omit<Request, 'turn'> | undefined {
  const approved = steps.filter((step) => step.kind === 'plan').findLast((plan) => plan.approved);
  const plan = approved?.text ?? (turn.form === 'plan' || isPastedPlan(turn.prompt) ? turn.prompt : undefined);
  if (plan) return { asked: summaryOfPlan(plan, focus), askedFrom: 'plan' };
  if (turn.form === 'none' || turn.form === 'brief' || asksForNoCode(turn)) return undefined;
  const assignment = assignmentOf(turn, steps.length, earlier, focus);
  if (isCommand(turn)) {
    const finding = assignment ?? findingIn(steps, focus);
    return {
      asked: clip(plainText(turn.prompt), LONG_PROMPT) + (finding ? ` — ${finding}` : ''),
      askedFrom: 'command',
    };
  }

  const written = withoutPastedLog(turn.prompt);
  const prompt = plainText(written);
  if (assignment) return { asked: assignment, askedFrom: 'plan', said: clip(prompt, MAX_SAID) || undefined };
  // A go-ahead answers the last offer, though the user may have looked at the session or committed in between.
  const previous = earlier.findLast((each) => !asksForNoCode(each) || makesOffer(closingWordsOf(each)));
  const reportsWork = previous !== undefined && editsOf(previous).length > 0;
  const reply = closingWordsOf(previous);
  const chosen = choiceOf(prompt, earlier, focus);
  if (!chosen && brokeIn(turn, previous) && isAside(turn, earlier, focus)) return undefined;
  const lead = { text: reply, endsInQuestion: endsInQuestion(reply), isChosenFrom: chosen !== undefined, reportsWork };
  // "Look at the review" has the same words as "yes, and have it reviewed", but answers nothing.
  const addsDelivery =
    reply !== '' && isAboutDelivery(prompt, focus) && (chosen ?? opensWithAssent(prompt, turn, lead));
  // "Fix 1-5, and also log it" asks for several things, of which the list may say more.
  const choosesToo =
    chosen !== undefined &&
    labelsIn(openingOf(prompt)).length > 0 &&
    !/^\d/.test(prompt) &&
    focus.commonGroundWith(chosen) >= focus.commonGroundWith(prompt) + CLEARLY_RELEVANT;
  if (!previous || !(addsDelivery || choosesToo || onlyUrgesOn(prompt, focus) || leansOnContext(prompt, turn, lead)))
    return prompt ? { asked: gistOf(written, focus), askedFrom: 'prompt' } : undefined;

  const said = clip(prompt, MAX_SAID);
  if (chosen) return { asked: chosen, askedFrom: 'proposal', said };
  const offered = previous.steps.findLast((step) => step.kind === 'plan');
  if (offered && !reportsWork) return { asked: summaryOfPlan(offered.text, focus), askedFrom: 'plan', said };
  const proposal = meansCarryOn(prompt) && !lead.endsInQuestion ? undefined : proposalIn(reply, reportsWork, focus);
  return proposal ? { asked: proposal, askedFrom: 'proposal', said } : undefined;
}

/** The first few words, up to a pause. */
const openingOf = (prompt: string): string =>
  (prompt.split(/[,.;!?，。] ?| - /, 1)[0] ?? '').split(' ').slice(0, 4).join(' ');

/** "Keep going. Only stop if you have a question": the rest says how to work, and nothing of this code. */
function onlyUrgesOn(prompt: string, focus: Focus): boolean {
  const [first = ''] = sentencesOf(prompt);
  return (
    prompt.length <= LONG_PROMPT &&
    meansCarryOn(first) &&
    substanceOf(first).length === 0 &&
    focus.commonGroundWith(prompt) <= 1
  );
}

const opensWithAssent = (prompt: string, turn: Turn, lead: Lead): boolean =>
  leansOnContext(openingOf(prompt), turn, lead);

/** A question on the way to the work, which changed nothing and is not about this code. */
const isSideQuestion = (turn: Turn, focus: Focus): boolean =>
  /[?？]/.test(turn.prompt) &&
  editsOf(turn).length === 0 &&
  closingWordsOf(turn) !== '' &&
  focus.commonGroundWith(turn.prompt) <= 1;

const brokeIn = ({ form }: Turn, previous: Turn | undefined): boolean =>
  form === 'queued' || (previous?.steps.at(-1)?.kind === 'marker' && closingWordsOf(previous) === '');

/** What is typed while the agent works may be about something else, and leave it to go on with its task. */
function isAside(turn: Turn, earlier: readonly Turn[], focus: Focus): boolean {
  const task = earlier.findLast(({ form }) => form !== 'queued');
  const said = task?.steps.flatMap((step) => (step.kind === 'reply' ? step.text.split('\n\n') : [])) ?? [];
  const taskTexts = task ? [`${task.prompt} ${closingWordsOf(earlier[earlier.indexOf(task) - 1])}`, ...said] : [];
  const isUnrelated =
    focus.relevanceOf([turn.prompt])[0] === 0 || (editsOf(turn).length > 2 && focus.commonGroundWith(turn.prompt) <= 1);
  if (isUnrelated && task && turn.form === 'queued' && editsOf(turn).length > 2) return true;
  return isUnrelated && taskTexts.some((text) => focus.commonGroundWith(text) >= 3);
}

export const isPastedPlan = (prompt: string): boolean =>
  /^#{1,2} [^\n]*\bplan\b/im.test(prompt.slice(0, 300)) && /\n#{2,3} /.test(prompt);

function choiceOf(prompt: string, earlier: readonly Turn[], focus: Focus): string | undefined {
  const labels = labelsIn(prompt.length <= MAX_SAID ? prompt : openingOf(prompt));
  if (labels.length === 0) return undefined;
  const choices = earlier
    .slice(-LIST_MEMORY)
    .reverse()
    .flatMap((turn) => chosenFrom(closingWordsOf(turn), labels, focus) ?? []);
  // The nearest list is meant, unless an older one clearly speaks of this code and it does not.
  const scores = focus.relevanceOf(choices);
  const top = Math.max(...scores);
  return top >= CLEARLY_RELEVANT && top > (scores[0] ?? 0) * 2 ? choices[scores.indexOf(top)] : choices[0];
}

/** Of all that a command turned up before the edit, the point that the edit answers. */
function findingIn(steps: readonly Step[], focus: Focus): string | undefined {
  const passages = steps.flatMap((step) => (step.kind === 'reply' ? passagesOf(step.text) : []));
  const findings = passages
    .map((passage, at) => (statementsOf(passage.text.replace(/:$/, '')).length > 0 ? sectionAt(passages, at) : ''))
    .filter((text) => text.length >= 30);
  return focus.bestOf(findings, 1);
}

/** A long prompt's opening, and the part that speaks of this code if that comes later. */
function gistOf(prompt: string, focus: Focus): string {
  const whole = plainText(prompt);
  if (whole.length <= LONG_PROMPT) return whole;
  const relevant = focus.bestOf(
    passagesOf(prompt).map(({ text }) => text),
    CLEARLY_RELEVANT / 2,
  );
  const isLate = relevant !== undefined && whole.indexOf(relevant) > LONG_PROMPT / 2;
  return isLate ? `${clip(whole, LONG_PROMPT / 2.5)} ${relevant}` : whole;
}
