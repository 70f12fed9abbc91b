import { asText, asTime, type Json } from '../../../support/json';
import type { Happening } from '../../session';
import { thinkingOf } from '../../supplements';
import { folderIn } from './environment';
import { promptOf } from './prompts';
import { callsAnsweredIn, type FinishedCall } from './results';
import { detailsOf, kindOf, type Round } from './rounds';
import { effectsOf, PLAN_APPROVAL, type TaskContext } from './task-tools';
import { parseReply } from './xml-calls';

const ACTIONS = new Set(['tool', 'command', 'command_output', 'use_mcp_server', 'browser_action_launch']);
/** After these, the agent waits for the human. */
const PAUSES = /^(?:followup|completion_result|plan_mode_respon|resume_|mistake_limit_reached)/;
const COMPACTIONS = new Set(['condense_context', 'sliding_window_truncation', 'condense']);

/** Reads a task round by round from its UI file, with what the API file adds. Events go by their entries' times. */
export class UiHistory {
  private readonly context: TaskContext;
  private begun = 0;

  constructor(
    context: TaskContext,
    private readonly hasApiFile: boolean,
  ) {
    this.context = { ...context };
  }

  add(rounds: readonly Round[]): void {
    this.begun = rounds[0]?.time ?? 0;
    const entries = rounds.flatMap((round) => round.entries);
    const task = rounds[0]?.entries.find(({ say }) => say === 'task' || say === 'text');
    // Only a subtask ends by handing back to another, which is all that shows it in earlier versions.
    const isBrief =
      this.context.subagent || entries.some(({ text }) => asText(text).startsWith('{"tool":"finishTask"'));
    if (task) this.put(task, promptOf(asText(task.text), isBrief ? 'brief' : 'typed'));
    for (const [at, round] of rounds.entries()) this.addRound(round, rounds[at + 1]);

    const hasResults = this.hasApiFile || rounds.length < 3 || rounds.some(({ request }) => request);
    if (!hasResults && entries.some((entry) => ACTIONS.has(kindOf(entry))))
      this.context.report('its edits and commands were left out, as only the API file says whether they succeeded');
  }

  private addRound(round: Round, next: Round | undefined): void {
    const { start, entries, exchange } = round;
    const response = exchange?.response || (next?.request ?? '');
    if (start) this.put(start, { kind: 'reply', text: this.proseOf(round, next) });
    if (start && detailsOf(start).cancelReason === 'user_cancelled')
      this.put(start, { kind: 'marker', what: 'interrupted' });

    let acted = false;
    let waitingOn: Json | undefined;
    const act = (entry: Json | undefined): void => {
      if (!acted && start) this.addCalls(round, next, asTime(entry?.ts));
      acted = true;
    };
    for (const entry of entries) {
      const kind = kindOf(entry);
      if (ACTIONS.has(kind) || kind === 'user_feedback') act(entry);
      if (kind === 'user_feedback') this.put(entry, feedbackOf(asText(entry.text), waitingOn), false);
      else this.put(entry, shownIn(entry, response));
      if (ACTIONS.has(kind) || PAUSES.test(kind)) waitingOn = entry;
      else if (kind === 'user_feedback' && waitingOn?.ask === 'followup') waitingOn = undefined;
    }
    act(undefined);

    this.context.folder = folderIn(response) ?? this.context.folder;
    this.context.builder.enter(this.context.folder);
  }

  /** The UI shows a model's thinking without the tags that mark it, so the API file's text is better, and worth a wait. */
  private proseOf({ entries, exchange }: Round, next: Round | undefined): string {
    if (exchange) return exchange.prose;
    if (this.hasApiFile && !next) return '';
    const texts = entries.filter(({ say }) => say === 'text').map(({ text }) => asText(text));
    return parseReply(texts.join('\n\n')).prose;
  }

  /** Under one id whichever file they come from, as the API file may lose them later. */
  private addCalls({ time, entries, exchange }: Round, next: Round | undefined, shownAt: number | undefined): void {
    const { builder, subagent } = this.context;
    const proposals = entries.filter((entry) => kindOf(entry) === 'tool').map(detailsOf);
    const calls = exchange?.finished.length ? exchange.finished : callsShownIn(entries, next?.request ?? '');
    builder.at(shownAt).add(`${this.begun}:${time}`, effectsOf(calls, proposals, this.context), { subagent });
  }

  private put(entry: Json, happenings: Happening | Happening[], byAgent = true): void {
    const { builder, subagent } = this.context;
    const time = asTime(entry.ts);
    builder.at(time).add(`${this.begun}:${time ?? 0}`, happenings, { subagent: subagent && byAgent });
  }
}

/** A heading may also be a line of some file that was read, or be sent again after a failed request. */
function callsShownIn(entries: readonly Json[], request: string): FinishedCall[] {
  const kinds = new Set(entries.map(kindOf));
  if (![...ACTIONS, 'diff_error', 'error', 'text'].some((kind) => kinds.has(kind))) return [];
  return callsAnsweredIn(request).filter(({ name }) => name !== 'execute_command' || kinds.has('command'));
}

const questionOf = (entry: Json): string => asText(detailsOf(entry).question) || asText(entry.text);

function feedbackOf(text: string, waitingOn: Json | undefined): Happening {
  if (waitingOn?.ask === 'followup') return { kind: 'answer', question: questionOf(waitingOn), text };
  return promptOf(text, waitingOn && ACTIONS.has(kindOf(waitingOn)) ? 'queued' : 'typed');
}

/** An option that the human picks is noted in the entry that offered it. */
function shownIn(entry: Json, response: string): Happening[] {
  const kind = kindOf(entry);
  if (entry.say === 'reasoning') return thinkingOf(entry.text);
  if (entry.say === 'completion_result') return [{ kind: 'reply', text: asText(entry.text) }];
  if (kind === 'followup')
    return [{ kind: 'answer', question: questionOf(entry), text: asText(detailsOf(entry).selected) }];
  if (kind.startsWith('plan_mode_respon')) {
    const details = detailsOf(entry);
    const text = asText(details.response ?? entry.text);
    const approved = response.includes(PLAN_APPROVAL);
    return [
      approved ? { kind: 'plan', text, approved } : { kind: 'reply', text },
      promptOf(asText(details.selected), 'typed'),
    ];
  }
  const isCompaction = COMPACTIONS.has(kind) || asText(entry.text).startsWith('{"tool":"summarizeTask"');
  return isCompaction ? [{ kind: 'marker', what: 'compacted' }] : [];
}
