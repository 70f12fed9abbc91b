import { withoutPastedLog } from '../quoting/pasted-log';
import { turnId } from '../sessions/ids';
import { groupBy } from '../support/collections';
import { mapPaced } from '../support/pacing';
import { isAbsolutePath } from '../support/recorded-path';
import { editsOf, type Conversation, type Turn } from '../transcripts/conversation';
import type { Edit } from '../transcripts/session';
import { currentTurnsOf } from '../transcripts/turns';
import { findingOf, type Finding, type Statement } from './finding';
import { footprintsOf, type Footprint } from './footprint';
import { preferencesIn } from './preferences';
import { statementsIn } from './statements';

/** What an agent says of work that it did is settled. What it says in a discussion seldom is, and needs more to show. */
const MIN_SCORE = { done: 2.4, planned: 3.5, discussed: 3 };
/** A longer prompt is mostly pasted: a review, a specification, a wrapper's instructions. */
const MAX_TYPED = 2000;
const MAX_PER_TURN = 3;

const ownEditsOf = (turn: Turn): Edit[] => editsOf(turn).filter(({ path }) => !isAbsolutePath(path));

/** Without the lines that these turns took out again. */
function filesOf(turns: readonly Turn[]): Footprint[] {
  const edits = turns.flatMap(ownEditsOf);
  const written = [...groupBy(edits, ({ path }) => path)].map(([path, own]) => {
    const added = new Set<string>();
    for (const line of own.flatMap(({ hunks }) => hunks.flatMap(({ lines }) => lines))) {
      if (line.startsWith('+')) added.add(line.slice(1));
      else if (line.startsWith('-')) added.delete(line.slice(1));
    }
    return { path, lines: [...added] };
  });
  return footprintsOf(written);
}

function saidByUser({ form, prompt, steps }: Turn): Statement[] {
  const answers = steps.flatMap((step) => (step.kind === 'answer' && !step.subagent ? step.text : []));
  const typed = form === 'typed' || form === 'queued' ? [withoutPastedLog(prompt)] : [];
  return [...typed, ...answers].filter(({ length }) => length <= MAX_TYPED).flatMap(preferencesIn);
}

function saidByAgent({ form, prompt, steps }: Turn, hasEdits: boolean): Statement[] {
  const own = steps.filter(({ subagent }) => !subagent);
  const replies = own.filter((step) => step.kind === 'reply');
  const approved = own.flatMap((step) => (step.kind === 'plan' && step.approved ? step.text : []));
  const plans = form === 'plan' ? [prompt, ...approved] : approved;
  const above = (least: number, text: string, isSettled: boolean): Statement[] =>
    statementsIn(text, isSettled).filter(({ score }) => score >= least);
  return [
    ...replies.flatMap(({ text }, at) =>
      above(hasEdits ? MIN_SCORE.done : MIN_SCORE.discussed, text, hasEdits && at === replies.length - 1),
    ),
    // Only a plan's claims: the rest of it describes the code as it was before.
    ...plans.flatMap((plan) => above(MIN_SCORE.planned, plan, true)),
  ]
    .sort((a, b) => b.score - a.score)
    .slice(0, MAX_PER_TURN);
}

export async function findingsOfConversation({ session, agent, title, turns }: Conversation): Promise<Finding[]> {
  let all: Footprint[] | undefined;
  const found = await mapPaced(currentTurnsOf(turns), (turn) => {
    const { number, time } = turn;
    const isApart = ownEditsOf(turn).length === 0;
    const said = { user: saidByUser(turn), agent: saidByAgent(turn, !isApart) };
    if (said.user.length + said.agent.length === 0) return [];
    const files = isApart ? (all ??= filesOf(turns)) : filesOf([turn]);
    const where = {
      kind: 'turn',
      id: turnId(session, number),
      label: title,
      time,
      session,
      turn: number,
      agent,
    } as const;
    const of = (speaker: 'user' | 'agent'): Finding[] =>
      said[speaker].map((each) => ({ ...findingOf(each, { ...where, speaker }, files), isApart }));
    return [...of('user'), ...of('agent')];
  });
  return found.flat();
}
