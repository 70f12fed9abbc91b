import { buffer } from 'node:stream/consumers';
import type { Command } from 'commander';
import { causeOf, usageError } from '../../core/errors';
import { Memory } from '../../core/memory';
import { HOOK_EVENTS, hookAnswerOf, hookCallOf } from '../../core/setup/hooks/protocol';
import { SETUP_AGENTS } from '../../core/setup/results';
import { unique } from '../../core/support/collections';
import { isObject, parseJson } from '../../core/support/json';
import { patienceFor } from '../../core/support/patience';
import { decodeText } from '../../core/text/decode';
import { inert, warn } from '../output/terminal';

/** Well within the time that the agents' settings allow a hook. */
const PATIENCE_MS = 8000;

async function answerTo(agentName: string, eventName: string): Promise<string> {
  const agent = SETUP_AGENTS.find((each) => each === agentName);
  const event = HOOK_EVENTS.find((each) => each === eventName);
  if (!agent || !event)
    throw usageError(`Name an agent (${SETUP_AGENTS.join(', ')}) and an event (${HOOK_EVENTS.join(', ')}).`);
  const input = process.stdin.isTTY ? undefined : parseJson(decodeText(await buffer(process.stdin)));
  if (!isObject(input)) throw usageError("Standard input must hold the agent's JSON object.");
  const call = hookCallOf(agent, event, input, process.env, process.cwd());
  if (!call) return '';
  const texts: string[] = [];
  for (const folder of call.folders) texts.push(await (await Memory.open({ folder, env: process.env })).hookText(call));
  const text = unique(texts.filter(Boolean)).join('\n\n');
  return text && `${inert(JSON.stringify(hookAnswerOf(call, text)))}\n`;
}

/** Agents take an exit code for a verdict, so it is 0 whatever happens, and even the arguments are checked by hand. */
export function registerHook(program: Command): void {
  program
    .command('hook')
    .description("answer an agent's hook, whose JSON is on standard input; setup installs the calls")
    .argument('[agent]', SETUP_AGENTS.join(', '))
    .argument('[event]', 'start (of a session) or file (read or edited)')
    .allowUnknownOption()
    .allowExcessArguments()
    .action(async (agent: string | undefined, event: string | undefined) => {
      const answer = await patienceFor(PATIENCE_MS)(answerTo(agent ?? '', event ?? '')).catch((error: unknown) => {
        // Gemini CLI would show it to the user as the hook's answer.
        if (agent !== 'gemini-cli') warn(`backstory: ${causeOf(error)}`);
      });
      // Work that ran out of time must not keep the agent waiting.
      process.stdout.write(answer ?? '', () => process.exit(0));
    });
}
