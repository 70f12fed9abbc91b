import { posix } from 'node:path';
import { Focus } from '../quoting/focus';
import { requestBehind, type Request } from '../quoting/request';
import { hashOf } from '../text/hash';
import { editsOf, toConversation, type Step, type Turn } from '../transcripts/conversation';
import type { Edit, SessionEvent, SessionLog } from '../transcripts/session';
import { refersTo } from '../transcripts/supplements';
import { countsAsTurn, currentTurnsOf, entriesOf, withSteps, type PlacedSupplement } from '../transcripts/turns';
import type { Scope } from './results';

/** Cuts a session down to what may be shared. */

/** How far back a prompt such as "2" may reach for its list. */
const REACH = 8;
const MAX_EDITS_TRIED = 8;

const isTalk = (step: Step): boolean => ['reply', 'plan', 'answer', 'marker'].includes(step.kind);

/** The documents and tasks of a turn may be what was asked. Its other supplements are not needed for that. */
const withRequestOnly = (turn: Turn): Turn => ({
  ...turn,
  supplements: turn.supplements.filter(({ kind }) => kind === 'document' || kind === 'task'),
});

/** Of commands only a commit explains anything. The others may spell out files that are not shared. */
function workOf(turn: Turn): Turn {
  return withSteps(withRequestOnly(turn), (step) => {
    if (step.kind !== 'tool') return step.kind === 'prompt' ? [] : [step];
    const from = step.name === 'shell' && step.error === undefined ? step.detail.indexOf('git commit') : -1;
    return from < 0 ? [] : [{ ...step, detail: step.detail.slice(from), run: undefined }];
  });
}

/** What a later turn may be answering. */
function endingOf(turn: Turn): Turn {
  const closing = turn.steps.findLastIndex((step) => !step.subagent && !isTalk(step)) + 1;
  return withSteps(withRequestOnly(turn), (step, at) =>
    !step.subagent && (at >= closing || step.kind === 'plan') ? [step] : [],
  );
}

function unshared({ number, time, abandoned, follows }: Turn): Turn {
  return { number, time, abandoned, follows, form: 'unshared', prompt: '', steps: [], supplements: [] };
}

function requestOf(turns: readonly Turn[], edit: Step & Edit): Request | undefined {
  const code = edit.hunks.flatMap(({ lines }) => lines.filter((line) => line.startsWith('+'))).join('\n');
  return requestBehind(turns, turns.at(-1)?.steps.indexOf(edit) ?? 0, new Focus({ path: edit.path, code }));
}

/** The turns that made changes, and of those before them as few as give each change the request that it has in the whole. */
function explaining(turns: readonly Turn[]): Turn[] {
  const kept = turns.map((turn) => (editsOf(turn).length > 0 ? workOf(turn) : unshared(turn)));
  const keep = (at: number): void => {
    const turn = turns[at];
    if (turn && kept[at]?.form === 'unshared') kept[at] = endingOf(turn);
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

/** Without what only made sense in the whole record, and without the folder of a file that is not shared. */
function asSent(entry: Step | PlacedSupplement, isShared: (path: string) => boolean): SessionEvent {
  const sent = { ...entry, secondHand: undefined, cause: undefined, afterSteps: undefined, askedIn: undefined };
  return sent.kind === 'document' && !isShared(sent.path) ? { ...sent, path: posix.basename(sent.path) } : sent;
}

/** Undefined unless it changed a file that is `shared`. Its turns keep their numbers. */
export function excerptOf(log: SessionLog, scope: Scope, isShared: (path: string) => boolean): SessionLog | undefined {
  const { agent, session, branch, continues, title, turns: all } = toConversation(log);
  const mayGo = (step: Step): boolean =>
    step.kind !== 'edit' || (isShared(step.path) && isShared(step.movedFrom ?? step.path));
  // A file that git ignores stays here, unless the user made it part of a prompt by attaching it.
  const maySupplement = (each: PlacedSupplement, { attachments }: Turn): boolean =>
    each.kind === 'document'
      ? isShared(each.path) || refersTo({ text: '', attachments }, each.path)
      : each.kind !== 'thinking' || scope === 'thinking';
  const whole = all.map((turn) =>
    withSteps({ ...turn, supplements: turn.supplements.filter((each) => maySupplement(each, turn)) }, (step) =>
      mayGo(step) ? [step] : [],
    ),
  );
  if (!whole.some((turn) => editsOf(turn).length > 0)) return undefined;
  const turns =
    scope !== 'changes'
      ? whole
      : explaining(whole).slice(0, whole.findLastIndex((turn) => editsOf(turn).length > 0) + 1);

  const keyOf = (what: string): number => hashOf(agent, session, what);
  const rewindTo = (turn: number, time: number, id: number): SessionEvent => ({
    kind: 'rewind',
    to: keyOf(String(turn)),
    key: keyOf(`rewind ${id}`),
    time,
  });
  const events = turns.flatMap((turn, at): SessionEvent[] => {
    const { number, form, prompt, attachments, follows } = turn;
    // When an unshared turn took place is not told either.
    const time =
      form === 'unshared' ? (turns.slice(at).find((next) => next.form !== 'unshared') ?? turn).time : turn.time;
    const rewind = follows === undefined ? [] : [rewindTo(follows, time, number)];
    const opening = { kind: 'prompt', key: keyOf(String(number)), time } as const;
    if (!countsAsTurn(turn)) return [...rewind, { ...opening, form: 'unshared', text: '' }];
    const rest = entriesOf(turn).map((entry) => asSent(entry, isShared));
    return form === 'none' ? rest : [...rewind, { ...opening, form, text: prompt, attachments }, ...rest];
  });
  if (turns.at(-1)?.abandoned)
    events.push(rewindTo(currentTurnsOf(turns).at(-1)?.number ?? 0, events.at(-1)?.time ?? 0, 0));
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
