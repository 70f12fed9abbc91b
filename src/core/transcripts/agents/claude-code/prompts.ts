import { asObject, asText, type Json } from '../../../support/json';
import { elementText, withoutInjectedText } from '../../injected-text';
import type { Marker, Prompt } from '../../session';

const PLAN_PREAMBLE = 'Implement the following plan:';
const PLAN_POSTSCRIPT = 'If you need specific details from before exiting plan mode';
const COMPACTION = 'This session is being continued from a previous conversation';

/** What a `user` line's text amounts to. Most of them were not typed by anyone. */
export function readUserText(record: Json, message: string): Prompt | Marker | undefined {
  if (record.isCompactSummary === true || message.startsWith(COMPACTION)) return { kind: 'marker', what: 'compacted' };
  if (message.startsWith('[Request interrupted')) return { kind: 'marker', what: 'interrupted' };
  const origin = asText(asObject(record.origin).kind);
  if (record.isMeta === true || (origin && origin !== 'human')) return undefined;

  // A notice ends in a sentence for the model, outside its element.
  const text = message.startsWith('<task-notification>') ? '' : withoutInjectedText(message);
  if (!text || text.startsWith('Caveat: The messages below')) return undefined;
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
  return { kind: 'prompt', form: 'typed', text };
}

/** The words that the user gave with a refusal of a tool call. */
export function refusalReason(result: string): string | undefined {
  if (!result.startsWith("The user doesn't want")) return undefined;
  const said = result.split('the user said:\n')[1]?.split('\n\nNote: The user')[0];
  return said && !said.startsWith('The user wants to clarify') ? withoutInjectedText(said) : undefined;
}
