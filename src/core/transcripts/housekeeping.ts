import type { SessionLog } from './session';

const HOUSEKEEPING_PROMPT =
  /^(?:warmup$|(?:please )?(?:write|generate) an? (?:[\w,-]+ ){0,4}title for (?:the|this)|context: this summary will be shown in a list)/i;
/** Memory plug-ins run a second agent that is told what the first one does, in this element. */
const OBSERVATION = /^\s*<observed_from_primary_session>/m;

/** How `backstory explain` begins its prompt. An agent that answers it is doing no work on the code. */
export const EXPLAIN_PROMPT_OPENING = 'Backstory asks you to explain why a piece of code exists.';

const SESSION_COMMANDS = new Set(
  `add-dir agents clear color compact compress config context copy cost doctor effort exit export fast help hooks ide
  login logout mcp memory model models new permissions plugin quit release-notes reload-plugins rename resume rewind
  stats status statusline tasks theme todos tokens usage vim voice`.split(/\s+/),
);

/** A slash command that only shows, sets or tidies something in the session itself. */
export const isSessionCommand = (line: string): boolean =>
  SESSION_COMMANDS.has(/^\/([\w-]+)(?:\s|$)/.exec(line)?.[1] ?? '');

/** A program that hosts an agent passes a slash command on as typed text. */
export const isCommand = ({ form, prompt }: { form: string; prompt: string }): boolean =>
  form === 'command' || (form === 'typed' && /^\/[a-z][\w-]*(?::[\w:-]+(?:\s|$)|(?: +\S+){0,2}\s*$)/.test(prompt));

/** Agents also keep files for warm-up runs, title summarisers, observers, commands such as /clear, and chats that were never begun. */
export function holdsWork({ events }: SessionLog): boolean {
  const prompts = events.filter((event) => event.kind === 'prompt');
  if (prompts[0]?.text.slice(0, 500).includes(EXPLAIN_PROMPT_OPENING) && prompts.length === 1) return false;
  if (events.some((event) => event.kind === 'edit')) return true;
  // Some versions keep only the answer to a subagent's warm-up.
  if (events.every(({ kind, subagent }) => (kind === 'reply' || kind === 'thinking') && subagent)) return false;
  if (prompts.length > 0 && prompts.every((prompt) => HOUSEKEEPING_PROMPT.test(prompt.text))) return false;
  if (prompts.filter((prompt) => OBSERVATION.test(prompt.text)).length * 2 >= Math.max(1, prompts.length)) return false;
  return events.some(
    (event) =>
      event.kind === 'reply' || event.kind === 'rewind' || (event.kind === 'prompt' && event.form !== 'command'),
  );
}

/** The file holds nothing of the work, but an earlier version of its reader took it for a part of a session. */
export const onlyRetracts = ({ events, retracted }: SessionLog): boolean =>
  retracted !== undefined && events.every(({ kind }) => kind === 'title');
