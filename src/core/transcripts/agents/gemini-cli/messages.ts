import { asList, asObject, asText, type Json } from '../../../support/json';
import { elementText, withoutInjectedText } from '../../injected-text';
import type { Marker, Prompt, Reply, Thinking } from '../../session';
import { thinkingOf } from '../../supplements';

export type Utterance = Prompt | Reply | Marker;

export const REFERENCED_FILES = '--- Content from referenced files ---';
const HOOK = { start: '<hook_context>', end: '</hook_context>' };
const STEERING = /^User (?:steering update|hints):\n<user_input>/;
const SUBAGENT_WARNING = /^You have [a-z ]{1,60}\. You have one final chance to complete the task/;
const SLASH_COMMAND = /^\/[\w:-]+(?:\s|$)/;
/** How the messages begin that the program writes in the user's name. */
const NOT_TYPED = [
  '<session_context>',
  'This is the Gemini CLI. We are setting up',
  "Here is the user's editor context",
  "Here is a summary of changes in the user's editor context",
  'I ran the following shell command:\n```',
  'Background execution update:\n',
  'System: Please continue.',
  'System: Potential loop detected.',
  '[Function Response: ',
];
/** And those that it writes in the model's. */
const NOT_SAID = new Set([
  'Got it. Thanks for the context!',
  'Got it. Thanks for the additional context!',
  '[The previous response was interrupted before it completed.]',
]);

/** Content is a string, a part, or a list of either. */
const partsOf = (content: unknown): Json[] =>
  (Array.isArray(content) ? asList(content) : [content]).map((part) =>
    typeof part === 'string' ? { text: part } : asObject(part),
  );

const textsOf = (content: unknown): string[] =>
  partsOf(content).flatMap(({ text, thought }) => (thought || !asText(text) ? [] : [asText(text)]));

function withoutHookContext(text: string): string {
  const [first = '', ...rest] = text.split(HOOK.start);
  return first + rest.map((piece) => piece.split(HOOK.end)[1] ?? '').join('');
}

function readUser({ content, displayContent }: Json): Utterance | undefined {
  const texts = textsOf(content);
  const steering = texts.find((text) => STEERING.test(text));
  if (steering) return { kind: 'prompt', form: 'queued', text: elementText(steering, 'user_input') ?? '' };
  if (partsOf(content).some((part) => 'functionResponse' in part)) return undefined;
  const sent = texts.join('\n').trim();
  if (/^<(?:scratchpad|state_snapshot)>/.test(sent) || sent.endsWith('</state_snapshot>'))
    return { kind: 'marker', what: 'compacted' };
  if (sent === 'Please continue.' || SUBAGENT_WARNING.test(sent)) return undefined;
  if (NOT_TYPED.some((opening) => sent.startsWith(opening))) return undefined;
  const [typed = ''] = (textsOf(displayContent).join('\n') || sent).split(REFERENCED_FILES, 1);
  const text = withoutInjectedText(withoutHookContext(typed));
  return { kind: 'prompt', form: SLASH_COMMAND.test(text) ? 'command' : 'typed', text };
}

/** What a message says, apart from its tool calls. */
export function utteranceOf(message: Json): Utterance | undefined {
  if (message.type === 'user') return readUser(message);
  const text = textsOf(message.content).join('').trim();
  if (message.type === 'gemini') return NOT_SAID.has(text) ? undefined : { kind: 'reply', text };
  return message.type === 'info' && text === 'Request cancelled.' ? { kind: 'marker', what: 'interrupted' } : undefined;
}

export function thoughtsOf({ thoughts }: Json): Thinking[] {
  const texts = asList(thoughts)
    .map(asObject)
    .map(({ subject, description }) => [subject, description].map(asText).filter(Boolean).join(': '));
  return thinkingOf(texts.join('\n\n'));
}

/** The folders that the opening message lists for the model. */
export function foldersNamedIn({ type, content }: Json): string[] {
  const [text = ''] = type === 'user' ? textsOf(content) : [];
  if (!text.startsWith('<session_context>')) return [];
  return [...text.slice(0, 4000).matchAll(/^ *- ((?:\/|[a-z]:\\).*)/gim)].map(([, folder = '']) => folder);
}
