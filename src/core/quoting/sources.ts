import { editsOf, type Step, type Turn } from '../transcripts/conversation';
import { closingWordsOf } from './proposal';
import type { Reason } from './reason';

/** A text in which a reason may stand. */
export interface Source extends Reason {
  /**
   * The last thing said before the edit; something said at another step of the work, which is about the obstacle of
   * that moment; or something from before the work or well after it.
   */
  place?: 'just before' | 'midway' | 'remote';
}

const NEAR_STEPS = 6;
/** A reply this long before the edit is the analysis that led to it. */
const LONG_REPLY = 1500;
const EARLIER_TURNS = 8;

const COMMIT_MESSAGE =
  /git commit\b[^]*?(?:<<-?\s*['"]?(\w+)['"]?\n([^]*?)(?:\n\1\b|$)|-\w*m\s+(["'])(?!\$\(cat)([^]*)\3)/;

function sourcesOfStep(step: Step): Source[] {
  if (step.kind === 'reply' || step.kind === 'plan') return [{ text: step.text, from: step.kind }];
  const match = step.kind === 'tool' && step.error === undefined ? COMMIT_MESSAGE.exec(step.detail) : null;
  const message = match?.[2] ?? match?.[4]?.replace(/["'] -m ["']/g, '\n\n');
  return message ? [{ text: message.replace(/^[\w-]+-[Bb]y: .*$/gm, ''), from: 'commit' }] : [];
}

/** Where a reason may stand: the turn, the plan or proposal that it carries out, and the commit that follows it. */
export function sourcesAround(
  turns: readonly Turn[],
  at: number,
  step: number,
  requestTurn: Turn | undefined,
): Source[] {
  const own = turns[at];
  const remote = (sources: Source[]): Source[] => sources.map((source) => ({ ...source, place: 'remote' }));
  const planned = [...new Set([own, requestTurn])].flatMap((turn): Source[] =>
    turn?.form === 'plan' ? [{ text: turn.prompt, from: 'plan' }] : [],
  );
  const plans = requestTurn === own ? [] : (requestTurn?.steps.filter(({ kind }) => kind === 'plan') ?? []);
  const lastSaid = own?.steps.slice(0, step).findLast(({ kind }) => kind === 'reply');
  const lastDeed = own?.steps.findLastIndex(({ kind }) => kind === 'edit') ?? -1;
  const placeOf = (each: Step): Source['place'] => {
    const at = own?.steps.indexOf(each) ?? -1;
    if (each === lastSaid) return 'just before';
    const isAnalysis = at < step && 'text' in each && each.text.length >= LONG_REPLY;
    return each.kind === 'reply' && at < lastDeed && (at > step || at < step - NEAR_STEPS) && !isAnalysis
      ? 'midway'
      : undefined;
  };
  const commits = (turns[at + 1]?.steps ?? []).flatMap(sourcesOfStep).filter(({ from }) => from === 'commit');
  return [
    ...planned,
    ...[...(own?.steps ?? []), ...plans].flatMap((each) =>
      sourcesOfStep(each).map((source) => ({ ...source, place: placeOf(each) })),
    ),
    ...remote([{ text: closingWordsOf(turns[at - 1]), from: 'reply' }, ...commits]),
  ];
}

/** What was said and planned before, where code is often named before it is written. */
export function earlierSources(turns: readonly Turn[], at: number): Source[] {
  return turns
    .slice(Math.max(0, at - EARLIER_TURNS), at)
    .flatMap((turn, index, { length }): Source[] => [
      ...(turn.form === 'plan' ? [{ text: turn.prompt, from: 'plan', place: 'remote' } as const] : []),
      ...(index < length - 1 && editsOf(turn).length === 0
        ? [{ text: closingWordsOf(turn), from: 'reply', place: 'remote' } as const]
        : []),
    ]);
}
