import { Focus } from '../quoting/focus';
import { requestBehind, type Request } from '../quoting/request';
import { hashOf } from '../text/hash';
import { editsOf, toConversation, type Step, type Turn } from '../transcripts/conversation';
import type { Edit, SessionEvent, SessionLog } from '../transcripts/session';
import type { Scope } from './results';

/** Cuts a session down to what may be shared. */

/** How far back a prompt such as "2" may reach for its list. */
const REACH = 8;
const MAX_EDITS_TRIED = 8;

const isTalk = (step: Step): boolean => ['reply', 'plan', 'answer', 'marker'].includes(step.kind);

/** Of commands only a commit explains anything. The others may spell out files that are not shared. */
function workOf({ steps }: Turn): Step[] {
  return steps.flatMap((step): Step[] => {
    if (step.kind !== 'tool') return step.kind === 'prompt' ? [] : [step];
    const from = step.name === 'shell' && step.error === undefined ? step.detail.indexOf('git commit') : -1;
    return from < 0 ? [] : [{ ...step, detail: step.detail.slice(from), run: undefined }];
  });
}

/** What a later turn may be answering. */
function endingOf({ steps }: Turn): Step[] {
  const own = steps.filter(({ subagent }) => !subagent);
  const closing = own.findLastIndex((step) => !isTalk(step)) + 1;
  return own.filter((step, at) => at >= closing || step.kind === 'plan');
}

const unshared = ({ number, time }: Turn): Turn => ({ number, time, form: 'unshared', prompt: '', steps: [] });

function requestOf(turns: readonly Turn[], edit: Step & Edit): Request | undefined {
  const code = edit.hunks.flatMap(({ lines }) => lines.filter((line) => line.startsWith('+'))).join('\n');
  return requestBehind(turns, turns.at(-1)?.steps.indexOf(edit) ?? 0, new Focus({ path: edit.path, code }));
}

/** The turns that made changes, and of those before them as few as give each change the request that it has in the whole. */
function explaining(turns: readonly Turn[]): Turn[] {
  const kept = turns.map((turn) => (editsOf(turn).length > 0 ? { ...turn, steps: workOf(turn) } : unshared(turn)));
  const keep = (at: number): void => {
    const turn = turns[at];
    if (turn && kept[at]?.form === 'unshared') kept[at] = { ...turn, steps: endingOf(turn) };
  };
  turns.forEach((turn, at) => {
    const firstOfEachFile = editsOf(turn).filter(
      ({ path }, n, all) => all.findIndex((each) => each.path === path) === n,
    );
    for (const edit of firstOfEachFile.slice(0, MAX_EDITS_TRIED)) {
      const request = requestOf(turns.slice(0, at + 1), edit);
      if (!request) continue;
      const from = request.turn.number - 1;
      keep(from);
      const isLost = (): boolean => requestOf(kept.slice(0, at + 1), edit)?.asked !== request.asked;
      const before = [...kept];
      for (let back = 1; back <= REACH && isLost(); back++) keep(from - back);
      // Nothing is given away in vain.
      if (isLost()) kept.splice(0, kept.length, ...before);
    }
  });
  return kept;
}

/** Undefined unless it changed a file that is `shared`. Its turns keep their numbers. */
export function excerptOf(log: SessionLog, scope: Scope, isShared: (path: string) => boolean): SessionLog | undefined {
  const { agent, session, branch, continues, title, turns: all } = toConversation(log);
  const mayGo = (step: Step): boolean =>
    step.kind !== 'edit' || (isShared(step.path) && isShared(step.movedFrom ?? step.path));
  const whole = all.map((turn) => ({ ...turn, steps: turn.steps.filter(mayGo) }));
  if (!whole.some((turn) => editsOf(turn).length > 0)) return undefined;
  const turns =
    scope === 'whole' ? whole : explaining(whole).slice(0, whole.findLastIndex((turn) => editsOf(turn).length > 0) + 1);

  const keyOf = (what: string): number => hashOf(agent, session, what);
  const events = turns.flatMap(({ number, form, prompt, time, steps }, at): SessionEvent[] => {
    // When an unshared turn took place is not told either.
    const when = form === 'unshared' ? (turns.slice(at).find((next) => next.form !== 'unshared')?.time ?? time) : time;
    // These count as turns only where they led to work.
    const isHollow = (form === 'command' || form === 'none') && steps.every(({ kind }) => kind === 'marker');
    const opening = { kind: 'prompt', key: keyOf(String(number)), time: when } as const;
    if (isHollow) return [{ ...opening, form: 'unshared', text: '' }];
    const rest = steps.map((step) => ({ ...step, secondHand: undefined }));
    return form === 'none' ? rest : [{ ...opening, form, text: prompt }, ...rest];
  });
  const facts = { agent, session, branch, continues, folders: [] };
  // A title tells of the session's beginning, which may not be shared.
  const isFromStart =
    turns.slice(0, 5).every(({ form }) => form !== 'unshared') && turns.length >= Math.min(5, all.length);
  const told = events.filter((event) => event.kind !== 'prompt' || event.form !== 'unshared');
  const text = isFromStart ? title : toConversation({ ...facts, events: told }).title;
  return {
    ...facts,
    events: [{ kind: 'title', text, byUser: false, key: keyOf('title'), time: events[0]?.time ?? 0 }, ...events],
  };
}
