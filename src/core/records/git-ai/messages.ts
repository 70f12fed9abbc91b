import { asList, asObject, asText, asTime, type Json } from '../../support/json';
import { normalizePath } from '../../support/recorded-path';
import { readUserText } from '../../transcripts/agents/claude-code/prompts';
import { isPlanApproval, typedPartOf } from '../../transcripts/agents/cursor/prompts';
import { replacementEdit, wholeFileEdit } from '../../transcripts/edits/common-edits';
import { LogBuilder } from '../../transcripts/log-builder';
import type { Happening, SessionLog } from '../../transcripts/session';
import { thinkingOf } from '../../transcripts/supplements';

const EDITING_TOOL = /^(?:(?:multi)?edit|write|edit_file|search_replace|strreplace|apply_patch)$/i;

/** Of Cursor's edits, git-ai kept only the path. */
function editIn(input: Json): Happening[] {
  const path = asText(input.file_path);
  if (!path) return [];
  if (typeof input.content === 'string') return [wholeFileEdit(normalizePath(path), input.content)];
  const replacements = [input, ...asList(input.edits).map(asObject)].filter((each) => 'new_string' in each);
  const pairs = replacements.map((each) => [asText(each.old_string), asText(each.new_string)] as const);
  return [replacementEdit(normalizePath(path), pairs)];
}

function happeningsIn(message: Json, agent: string): Happening[] {
  const [text, name, input] = [asText(message.text), asText(message.name), asObject(message.input)];
  switch (message.type) {
    case 'user':
      return isPlanApproval(text) ? [] : [readUserText({}, agent === 'cursor' ? typedPartOf(text) : text) ?? []].flat();
    case 'assistant':
      return [{ kind: 'reply', text }];
    case 'thinking':
      return thinkingOf(text);
    case 'plan':
      return [{ kind: 'plan', text, approved: false }];
    case 'tool_use':
      if (name === 'ExitPlanMode') return [{ kind: 'plan', text: asText(input.plan), approved: false }];
      return EDITING_TOOL.test(name) ? editIn(input) : [{ kind: 'tool', name, detail: '' }];
    default:
      return [];
  }
}

/** The messages that git-ai put in its notes before 1.3.4. They do not tell how a call ended. */
export function logOfMessages(messages: readonly unknown[], agent: string, session: string, time: number): SessionLog {
  const builder = new LogBuilder(agent, session, { modified: time });
  for (const [at, message] of messages.map(asObject).entries())
    builder.at(asTime(message.timestamp)).add(String(at), happeningsIn(message, agent));
  return builder.log;
}
