import { asObject, asText, parseJson, textOfContent, type Json } from '../../../support/json';
import { attachmentsIn, elementText, withoutInjectedText } from '../../injected-text';
import type { Prompt, Report } from '../../session';

/** The editor and the app put their context before this heading. Older versions have the longer one. */
const REQUEST_HEADING = /^## My request(?: for Codex)?:/m;
const DELEGATING_TOOLS = new Set(['spawn_agent', 'send_input', 'send_message', 'followup_task']);

export function withoutEditorContext(message: string): string {
  const heading = REQUEST_HEADING.exec(message);
  // A person may write the short heading too. The context that precedes Codex's own begins with a heading.
  const isCodexs = heading && (heading[0].includes('Codex') || /^\s*[#<]/.test(message));
  return isCodexs ? message.slice(heading.index + heading[0].length) : message;
}

/** What a person typed and attached, if anything. */
export function promptIn(message: string, form: Prompt['form']): Prompt | undefined {
  const text = withoutInjectedText(withoutEditorContext(message).replace(/<\/?image\b[^<>]{0,200}>\n?/g, ''));
  const attachments = attachmentsIn(message);
  return text || attachments ? { kind: 'prompt', form, text, ...(attachments && { attachments }) } : undefined;
}

/** The objective that the user set with /goal. Codex repeats it to start each turn that works towards it. */
export const goalIn = (message: string): string | undefined =>
  /^\s*<(?:codex_internal_context source="goal"|goal_context)/.test(message)
    ? (elementText(message, 'objective') ?? elementText(message, 'untrusted_objective'))
    : undefined;

/** What a subagent or a review found, where that stands in the user's place. */
export function reportIn(message: string): Report | undefined {
  if (message.startsWith('<user_action>')) {
    const text = elementText(message, 'results');
    return text ? { kind: 'report', text, from: 'review' } : undefined;
  }
  const notice = message.startsWith('<subagent_notification>') && elementText(message, 'subagent_notification');
  const text = asText(asObject(asObject(parseJson(notice || '')).status).completed).trim();
  return text ? { kind: 'report', text } : undefined;
}

/** A message between two agents. Each is named by its path below the first, so the longer name is the subagent's. */
export function agentMessageOf({ author, recipient, content }: Json): Prompt | Report | undefined {
  const whole = textOfContent(content);
  const text = (/^Payload:\n([^]*)/m.exec(whole)?.[1] ?? whole).trim();
  if (!text) return undefined;
  return asText(recipient).startsWith(`${asText(author)}/`)
    ? { kind: 'prompt', form: 'brief', text }
    : { kind: 'report', text, from: asText(author).split('/').at(-1) || undefined };
}

export function briefIn(call: Json): Prompt | undefined {
  const input = DELEGATING_TOOLS.has(asText(call.name)) ? asObject(parseJson(asText(call.arguments))) : {};
  const text = withoutInjectedText(asText(input.message));
  // Newer versions encrypt the message, which leaves one long word.
  return /\s/.test(text) ? { kind: 'prompt', form: 'brief', text } : undefined;
}
