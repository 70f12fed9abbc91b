import { asList, asObject, asText, parseJson, type Json } from '../../support/json';
import { resolvePath } from '../../support/recorded-path';
import { splitLines } from '../../text/decode';
import type { Environment } from '../../transcripts/agent';
import { parsePatch, PATCH_START } from '../../transcripts/edits/patch-language';
import type { SetupAgent } from '../results';

export const HOOK_EVENTS = ['start', 'file'] as const;
export type HookEvent = (typeof HOOK_EVENTS)[number];

export interface HookCall {
  /** Who is asking. VS Code and Copilot CLI run the same hook. */
  agent: SetupAgent;
  event: HookEvent;
  /** Empty if the agent names none. A subagent has a context of its own, and so counts as another. */
  session: string;
  folders: string[];
  /** The files that a tool reads or edits. */
  paths: string[];
}

const PATH_ARGUMENTS = ['file_path', 'filePath', 'path', 'notebook_path', 'target_file'];

/** VS Code ignores a hook's matcher, so other tools arrive too. */
const FILE_TOOL =
  /^(?:read|view|write|create|edit|multiedit|notebookedit|replace|str_?replace(?:_editor)?|apply_?patch|(?:read|write|create|edit_notebook)_file|(?:multi_)?replace_string_in_file|insert_edit_into_file)$/i;

const EVENT_NAMES: Record<Exclude<SetupAgent, 'cursor' | 'copilot-cli'>, Record<HookEvent, string>> = {
  'claude-code': { start: 'SessionStart', file: 'PreToolUse' },
  codex: { start: 'SessionStart', file: 'PreToolUse' },
  'gemini-cli': { start: 'SessionStart', file: 'AfterTool' },
  copilot: { start: 'SessionStart', file: 'PostToolUse' },
};

function pathsIn(input: unknown, folder: string): string[] {
  if (typeof input === 'string') {
    const parsed = parseJson(input);
    if (parsed !== undefined) return pathsIn(parsed, folder);
    if (!splitLines(input).some((line) => line.trim() === PATCH_START)) return [];
    return parsePatch(input, folder).flatMap(({ path, movedFrom }) => movedFrom ?? path);
  }
  const fields = asObject(input);
  const named = PATH_ARGUMENTS.map((name) => asText(fields[name])).find(Boolean);
  if (named) return [resolvePath(folder, named)];
  const inner = [fields.command, fields.input, fields.patch, ...asList(fields.replacements)];
  return inner.flatMap((each) => (each ? pathsIn(each, folder) : []));
}

/** Cursor and VS Code also run Claude Code's hooks. They get the text only through their own setup, and once. */
const isBorrowed = (input: Json, env: Environment): boolean =>
  'cursor_version' in input || ('timestamp' in input && !env.CLAUDECODE);

/** Undefined if the call is of no interest. */
export function hookCallOf(
  given: SetupAgent,
  event: HookEvent,
  input: Json,
  env: Environment,
  cwd: string,
): HookCall | undefined {
  if (given === 'claude-code' && isBorrowed(input, env)) return undefined;
  const agent = given === 'copilot' && !('hook_event_name' in input) ? 'copilot-cli' : given;
  const roots = asList(input.workspace_roots).map((root) => resolvePath('', asText(root)));
  const folder = asText(input.cwd) || (roots[0] ?? cwd);
  const isFileTool = event === 'file' && FILE_TOOL.test(asText(input.tool_name ?? input.toolName));
  const paths = isFileTool ? pathsIn(input.tool_input ?? input.toolArgs, folder) : [];
  if (event === 'file' && paths.length === 0) return undefined;
  const session = asText(input.conversation_id ?? input.session_id ?? input.sessionId) + asText(input.agent_id);
  return { agent, event, session, folders: roots.length > 0 ? roots : [folder], paths };
}

/** Adds context, and decides nothing. */
export function hookAnswerOf({ agent, event }: HookCall, text: string): object {
  if (agent === 'cursor') return { additional_context: text };
  if (agent === 'copilot-cli') return { additionalContext: text };
  return { hookSpecificOutput: { hookEventName: EVENT_NAMES[agent][event], additionalContext: text } };
}
