import { asObject, asText, type Json } from '../../../support/json';
import { hashOf } from '../../../text/hash';
import { attachmentsIn, elementText, withoutInjectedText } from '../../injected-text';
import type { Marker, Prompt, Report } from '../../session';

const PLAN_PREAMBLE = 'Implement the following plan:';
const PLAN_POSTSCRIPT = 'If you need specific details from before exiting plan mode';
const COMPACTION = 'This session is being continued from a previous conversation';
const AGENT_MESSAGE = /(?<!`)<((?:teammate|agent|cross-session)-message)( [^<>]{0,1000})?>/g;
const SENDER = /\b(?:teammate_id|from)="([^"]{1,200})"/;
const TEAM_LEAD = 'team-lead';

/** A subagent's lines and its late report name only the call that started it, so the brief's key rests on that alone. */
export const keyOfBrief = (call: string): number => hashOf(call, 'brief');

/** The flags of a `user` line, or of a queued attachment, say that no person typed it. */
const isUntyped = ({ isMeta, origin, sourceToolUseID }: Json): boolean =>
  isMeta === true || sourceToolUseID !== undefined || (asText(asObject(origin).kind) || 'human') !== 'human';

/** What the user typed in a `user` line, or what the line marks. Most of them were not typed by anyone. */
export function readUserText(record: Json, message: string): Prompt | Marker | undefined {
  if (record.isCompactSummary === true || message.startsWith(COMPACTION)) return { kind: 'marker', what: 'compacted' };
  if (message.startsWith('[Request interrupted')) return { kind: 'marker', what: 'interrupted' };
  // A notice ends in a sentence for the model, outside its element.
  if (isUntyped(record) || message.startsWith('<task-notification>')) return undefined;

  const [text, attachments] = [withoutInjectedText(message), attachmentsIn(message)];
  if (!(text || attachments) || text.startsWith('Caveat: The messages below')) return undefined;
  if (record.isSidechain === true) return { kind: 'prompt', form: 'brief', text };

  const command = text.startsWith('<command-') && elementText(text, 'command-name');
  if (command) {
    const line = `/${command.replace(/^\//, '')} ${elementText(text, 'command-args') ?? ''}`;
    return { kind: 'prompt', form: 'command', text: line.trim() };
  }
  if (text.startsWith(PLAN_PREAMBLE)) {
    const plan = asText(record.planContent) || text.slice(PLAN_PREAMBLE.length).split(PLAN_POSTSCRIPT)[0];
    return { kind: 'prompt', form: 'plan', text: (plan ?? '').trim() };
  }
  return { kind: 'prompt', form: 'typed', text, ...(attachments && { attachments }) };
}

/** What other agents said in a `user` line or a queued attachment. A team's lead briefs its members; all others report. */
export function agentMessagesIn(record: Json, message: string): (Report | Prompt)[] {
  if (message.startsWith('<task-notification>')) {
    const [text, call] = [elementText(message, 'result'), elementText(message, 'tool-use-id')];
    return text ? [{ kind: 'report', text, ...(call && { brief: keyOfBrief(call) }) }] : [];
  }
  const origin = asObject(record.origin);
  const messages: { from: string; text: string }[] = [];
  let end = 0;
  for (const tag of message.matchAll(AGENT_MESSAGE)) {
    if (tag.index < end) continue;
    end = message.indexOf(`</${tag[1] ?? ''}>`, tag.index);
    if (end < 0) break;
    messages.push({ from: SENDER.exec(tag[0])?.[1] ?? '', text: message.slice(tag.index + tag[0].length, end).trim() });
  }
  if (messages.length === 0 && asText(origin.from))
    messages.push({ from: asText(origin.from), text: asText(origin.body) || message });
  return messages.flatMap(({ from, text }): (Report | Prompt)[] => {
    // Members also send notices of their state, as JSON.
    if (!text || text.startsWith('{"type":')) return [];
    return [
      from === TEAM_LEAD ? { kind: 'prompt', form: 'brief', text } : { kind: 'report', text, from: from || undefined },
    ];
  });
}

/** The words that the user gave with a refusal of a tool call. */
export function refusalReason(result: string): string | undefined {
  if (!result.startsWith("The user doesn't want")) return undefined;
  const said = result.split('the user said:\n')[1]?.split('\n\nNote: The user')[0];
  return said && !said.startsWith('The user wants to clarify') ? withoutInjectedText(said) : undefined;
}
