import { elementText, withoutInjectedText } from '../../injected-text';
import type { Marker, Prompt } from '../../session';
import { readUserText } from '../claude-code/prompts';
import { withoutEditorContext } from '../codex/messages';
import { REFERENCED_FILES } from '../gemini-cli/messages';

/** The original marks these as nobody's words. The rendering keeps only the words. */
const NOT_TYPED =
  /^(?:\[Image: (?:source|original)|Base directory for this skill: |Stop hook feedback:|Continue from where you left off\.$|# AGENTS\.md instructions for |<user_info>|System: Please continue\.$)/;

/** What a `User` turn amounts to, after the filters of the agent behind it. */
export function promptOf(agent: string, message: string, isSidechain: boolean): Prompt | Marker | undefined {
  const query = agent === 'cursor' ? elementText(message, 'user_query') : undefined;
  if (query === undefined && NOT_TYPED.test(message)) return undefined;
  if (agent === 'claude-code') return readUserText({ isSidechain }, message);
  if (/^(?:<turn_aborted>|\[Request interrupted)/.test(message)) return { kind: 'marker', what: 'interrupted' };
  const typed = withoutEditorContext(query ?? message).split(REFERENCED_FILES)[0];
  const text = withoutInjectedText(typed ?? '');
  return text ? { kind: 'prompt', form: isSidechain ? 'brief' : 'typed', text } : undefined;
}
