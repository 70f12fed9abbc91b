import { basename } from 'node:path';
import { causeOf, usageError } from '../errors';
import { agentName } from '../transcripts/agent-names';
import type { Environment } from '../transcripts/agent';
import { MODEL_AGENTS, invocationOf, type ModelAgent } from './agents';
import { findProgram, runProgram, withAbsolutePaths } from './program';
import { askServer, endpointOf } from './server';

/** The user's own language model. Only the user's environment or an explicit choice names it, never a repository's files. */

export type ModelChoice =
  | { kind: 'command'; command: string }
  | { kind: 'server'; url: string; model: string; key?: string }
  | { kind: 'agent'; agent: ModelAgent }
  /** One that only the editor can reach. */
  | { kind: 'editor'; vendor: string; id: string; name: string };

export interface ModelOffer {
  choice: ModelChoice;
  /** What its answers are labelled with. */
  name: string;
  /** Where a prompt goes, in words. Consent is given to this. */
  destination: string;
}

export interface ModelControl {
  signal?: AbortSignal;
  askEditorModel?: (prompt: string, signal: AbortSignal) => Promise<string>;
}

const DEFAULT_SECONDS = 120;

/** Quotes keep spaces within a word. A backslash escapes nothing, as it is part of paths on Windows. */
const wordsOfCommand = (command: string): string[] =>
  (command.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'));

export function offerOf(choice: ModelChoice): ModelOffer {
  switch (choice.kind) {
    case 'command': {
      const name = basename(wordsOfCommand(choice.command)[0] ?? '');
      return { choice, name, destination: `the program ${choice.command}` };
    }
    case 'server':
      return { choice, name: choice.model, destination: `the server ${endpointOf(choice.url).origin}` };
    case 'agent': {
      const name = agentName(choice.agent);
      return { choice, name, destination: `${name}, which passes it to the model provider that it is set up with` };
    }
    case 'editor':
      return {
        choice,
        name: choice.name,
        destination: `${choice.name}, through the editor's provider ${choice.vendor}`,
      };
  }
}

/** The model that the environment names. */
export function configuredModel(env: Environment): ModelOffer | undefined {
  const { BACKSTORY_MODEL_COMMAND: command, BACKSTORY_MODEL_URL: url, BACKSTORY_MODEL: model } = env;
  if (command?.trim()) return offerOf({ kind: 'command', command });
  if (!url) return undefined;
  if (!model) throw usageError('BACKSTORY_MODEL_URL is set, but BACKSTORY_MODEL does not name a model of that server.');
  return offerOf({ kind: 'server', url, model, key: env.BACKSTORY_MODEL_KEY });
}

export const installedAgents = (env: Environment): ModelOffer[] =>
  MODEL_AGENTS.filter((agent) => findProgram(invocationOf(agent, env).program, env)).map((agent) =>
    offerOf({ kind: 'agent', agent }),
  );

function send(
  choice: ModelChoice,
  prompt: string,
  env: Environment,
  control: ModelControl & { signal: AbortSignal },
): Promise<string> {
  const { signal, askEditorModel } = control;
  switch (choice.kind) {
    case 'command': {
      const isOnePath = findProgram(choice.command, env) !== undefined;
      const [program = '', ...args] = isOnePath ? [choice.command] : wordsOfCommand(choice.command);
      return runProgram({ program, args: withAbsolutePaths(args) }, prompt, env, signal);
    }
    case 'server':
      return askServer(choice, prompt, signal);
    case 'agent':
      // With its tools off, an agent still sends along any file that the prompt names after an @.
      return runProgram(invocationOf(choice.agent, env), prompt.replaceAll('@', '＠'), env, signal);
    case 'editor':
      if (!askEditorModel) throw new Error('it can only be reached from the editor');
      return askEditorModel(prompt, signal);
  }
}

/** Undefined if the user cancelled. */
export async function askModel(
  { choice, name }: ModelOffer,
  prompt: string,
  env: Environment,
  control: ModelControl,
): Promise<{ answer: string } | { failure: string } | undefined> {
  const seconds = Number(env.BACKSTORY_MODEL_TIMEOUT || DEFAULT_SECONDS);
  if (!(seconds > 0 && seconds <= 86_400))
    throw usageError('BACKSTORY_MODEL_TIMEOUT must be a number of seconds, of at most a day.');
  if (control.signal?.aborted) return undefined;
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  const stopped = new Promise<undefined>((resolve) => stop.signal.addEventListener('abort', () => resolve(undefined)));
  const timer = setTimeout(abort, seconds * 1000);
  control.signal?.addEventListener('abort', abort);
  try {
    const answer = await Promise.race([stopped, send(choice, prompt, env, { ...control, signal: stop.signal })]);
    if (answer !== undefined) return { answer };
    if (control.signal?.aborted) return undefined;
    return {
      failure: `The model ${name} did not answer within ${seconds} s. BACKSTORY_MODEL_TIMEOUT gives it longer.`,
    };
  } catch (error) {
    return { failure: `The model ${name} failed: ${causeOf(error).replace(/\.$/, '')}.` };
  } finally {
    clearTimeout(timer);
    control.signal?.removeEventListener('abort', abort);
  }
}
