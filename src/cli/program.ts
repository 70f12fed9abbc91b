import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { BackstoryError, causeOf, ExitCode, usageError } from '../core/errors';
import { oneLine } from '../core/text/excerpt';
import { callingAgent } from '../core/trust/calling-agent';
import { openMemory, type Perform, type Register } from './command';
import { registerBriefings } from './commands/briefings';
import { registerChoiceCommands } from './commands/choices';
import { registerCodeCommands } from './commands/code';
import { registerExplain } from './commands/explain';
import { registerExport } from './commands/export';
import { registerHook } from './commands/hook';
import { registerImport } from './commands/import';
import { registerLessons } from './commands/lessons';
import { registerLog } from './commands/log';
import { registerMcp } from './commands/mcp';
import { registerNoteCommands } from './commands/notes';
import { registerProposals } from './commands/proposals';
import { registerRecord } from './commands/record';
import { registerReports } from './commands/reports';
import { registerEval, registerSearch } from './commands/search';
import { registerSemantic } from './commands/semantic';
import { registerSessionCommands } from './commands/sessions';
import { registerSetup } from './commands/setup';
import { registerStoreCommands } from './commands/store';
import { registerTeam } from './commands/team';
import { HELP_STYLE } from './help';
import { red } from './output/colours';
import { hint, print, printDocument, warn } from './output/terminal';

/** In the order of `--help`. */
const GROUPS: Record<string, Register[]> = {
  'Find out why:': [
    registerImport,
    registerCodeCommands,
    registerExplain,
    registerSearch,
    registerSessionCommands,
    registerLessons,
  ],
  'Keep notes:': [registerRecord, registerNoteCommands, registerProposals, registerReports, registerExport],
  'Give the memory to agents:': [registerSetup, registerMcp, registerBriefings, registerHook, registerLog],
  'Look after it:': [registerStoreCommands, registerChoiceCommands, registerSemantic, registerEval, registerTeam],
};

const EXIT_CODES = `
backstory COMMAND --help has each command's options and examples.
Exit codes: 0 done, 1 some input failed or a check found problems, 2 wrong arguments, 3 not found, 4 internal error.`;

/** `onUsage` is given the help of a group whose command is missing. */
export function createProgram(perform: Perform, onUsage: (text: string) => void): Command {
  const program = new Command('backstory')
    .description("Why does this code exist? Answers from your coding agents' transcripts and your own notes.")
    .version(version)
    .option('--workspace <dir>', 'the workspace (default: the repository around the current folder)')
    .option('--json', 'print one JSON object')
    .configureHelp(HELP_STYLE)
    .configureOutput({
      writeOut: (text) => print(text.replace(/\n$/, '')),
      writeErr: onUsage,
      outputError: () => undefined,
    })
    .addHelpText('after', EXIT_CODES)
    .exitOverride();
  for (const [heading, registers] of Object.entries(GROUPS))
    for (const register of registers) register(program.commandsGroup(heading), perform);
  return program.helpCommand('help [command]', "print a command's help");
}

export async function run(args: readonly string[]): Promise<ExitCode> {
  const options = (): { json?: boolean } => program.opts();
  let exitCode: ExitCode = ExitCode.done;
  let usage = '';
  const perform: Perform = async (work) => {
    const whole = await openMemory(program);
    const agent = callingAgent(process.env, process.stdout.isTTY || process.stderr.isTTY);
    const memory = agent === undefined ? whole : whole.forAgent(agent);
    const outcome = await work(memory);
    if (agent !== undefined) await memory.trust.served(outcome.data, program.args[0] ?? '');
    if (options().json) print(JSON.stringify({ ok: true, data: outcome.data }));
    else (outcome.isDocument ? printDocument : print)(outcome.text());
    if (outcome.restsOnHistory && !memory.hasStore())
      hint('No transcript has been read here yet: run backstory import.');
    exitCode = outcome.exitCode ?? exitCode;
  };
  const program = createProgram(perform, (text) => (usage += text));

  try {
    await program.parseAsync(args, { from: 'user' });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return ExitCode.done;
    const { message, exitCode: code } = failureOf(error);
    if (options().json || args.includes('--json')) print(JSON.stringify({ ok: false, error: message, code }));
    else warn(usage.trimEnd() || `${red('backstory:')} ${oneLine(message)}`);
    return code;
  }
}

function failureOf(error: unknown): BackstoryError {
  if (error instanceof BackstoryError) return error;
  if (!(error instanceof CommanderError))
    return new BackstoryError(`Internal error: ${causeOf(error)}`, ExitCode.internal);
  if (error.code === 'commander.help') return usageError('No known command was given; backstory --help lists them.');
  return usageError(oneLine(error.message.replace(/^error: /, '')));
}
