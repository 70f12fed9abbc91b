import { asText } from '../../../support/json';
import type { Prompt, PromptForm } from '../../session';
import { statusIn, type Piece } from './results';
import { TALKING_TOOLS } from './task-tools';

const SLASH_COMMAND = /^\/[\w.:-]{1,80}(?:\s|$)/;
const HUMAN_TAG = /^<(task|feedback|answer|user_message)>\n/m;
const LEAD_IN =
  /^(?:The user (?:has |also )?(?:provided|denied|approved|did not)|\[The user has switched|New (?:instructions|message)|You seem to be having trouble|\[TASK RESUMPTION\]|Command is still running|<explicit_instructions)/;
const EXPANDED_MENTION = /'([^'\n]{1,500})' \(see below for (?:file|folder) content\)/g;

export const promptOf = (text: string, form: PromptForm): Prompt => ({
  kind: 'prompt',
  form: form === 'typed' && SLASH_COMMAND.test(text) ? 'command' : form,
  text: text.trim(),
});

/**
 * What the human wrote in a part of a request. The same tags occur in files and in the output of commands, so they
 * count only where the agent puts them.
 */
export function humanTextIn({ text }: Piece, tool: string | undefined): string {
  const { feedback } = statusIn(text);
  if (feedback !== undefined) return asText(feedback);
  const tag = HUMAN_TAG.exec(text);
  const isBare = tag?.index === 0 && (tool === undefined || TALKING_TOOLS.has(tool));
  if (!tag || !(isBare || LEAD_IN.test(text) || tool === 'attempt_completion')) return '';
  const end = text.indexOf(`\n</${tag[1] ?? ''}>`, tag.index);
  return end < 0 ? '' : text.slice(tag.index + tag[0].length, end).replace(EXPANDED_MENTION, '@/$1');
}
