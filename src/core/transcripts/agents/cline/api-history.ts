import { tally } from '../../../support/collections';
import { asText } from '../../../support/json';
import { hashOf } from '../../../text/hash';
import type { Happening } from '../../session';
import { folderIn } from './environment';
import type { Exchange } from './exchanges';
import { humanTextIn, promptOf } from './prompts';
import { effectsOf, PLAN_APPROVAL, TALKING_TOOLS, type TaskContext } from './task-tools';

function spokenIn({ prose, calls, pieces }: Exchange): Happening[] {
  const approved = pieces.some(({ text }) => text.startsWith(PLAN_APPROVAL));
  const spoken = calls
    .filter(({ name }) => TALKING_TOOLS.has(name))
    .map(({ name, input }): Happening => {
      const text = asText(input.result) || asText(input.response);
      return approved && name.startsWith('plan_') ? { kind: 'plan', text, approved } : { kind: 'reply', text };
    });
  return [{ kind: 'reply', text: prose }, ...spoken];
}

function heardIn({ message, calls, pieces }: Exchange, subagent: boolean): Happening[] {
  const question = asText(calls.find(({ name }) => name === 'ask_followup_question')?.input.question);
  const wasWorking = calls.some(({ name }) => !TALKING_TOOLS.has(name));
  return pieces.map((piece): Happening => {
    const tool = piece.tool ?? (piece.callId && (calls.find(({ id }) => id === piece.callId)?.name ?? 'unknown'));
    const text = humanTextIn(piece, tool);
    if (question && tool === 'ask_followup_question') return { kind: 'answer', question, text: text.trim() };
    if (!message && subagent) return promptOf(text, 'brief');
    return promptOf(text, wasWorking && !/^(?:New |\[TASK RES)/.test(piece.text) ? 'queued' : 'typed');
  });
}

/**
 * Reads a task from its API file alone. Messages are cut from its middle and its end, and the last request is written
 * anew on resuming, so all events go by the reply that they follow: by its time, or else by what it says.
 */
export function addApiHistory(task: TaskContext, exchanges: readonly Exchange[], started: number | undefined): void {
  const context = { ...task };
  const { builder, subagent } = context;
  const begun = exchanges[0]?.responded;
  const repeats = new Map<number, number>();
  const idOf = ({ message, time }: Exchange): string => {
    if (begun !== undefined && (time !== undefined || !message)) return `${begun}:${time ?? begun}`;
    const content = hashOf(JSON.stringify(message?.content ?? ''));
    return `${content.toString(36)}:${tally(repeats, content)}`;
  };

  builder.at(begun ?? started);
  for (const exchange of exchanges) {
    const id = idOf(exchange);
    builder
      .at(exchange.time)
      .add(id, [...spokenIn(exchange), ...effectsOf(exchange.finished, [], context)], { subagent });
    builder.at(exchange.responded).add(id, heardIn(exchange, subagent), { subagent: subagent && !exchange.message });
    if (exchange.compacted) builder.add(id, { kind: 'marker', what: 'compacted' }, { subagent });
    context.folder = folderIn(exchange.response) ?? context.folder;
    builder.enter(context.folder);
  }
}
