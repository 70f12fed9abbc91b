import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { BackstoryError, causeOf, ExitCode, usageError } from '../core/errors';
import { oneLine } from '../core/text/excerpt';
import { callingAgent } from '../core/trust/calling-agent';
import { openMemory, type Perform } from './command';
import { registerBriefings } from './commands/briefings';
import { registerChoiceCommands } from './commands/choices';
import { registerCodeCommands } from './commands/code';
import { registerExport } from './commands/export';
import { registerImport } from './commands/import';
import { registerLessons } from './commands/lessons';
import { registerLog } from './commands/log';
import { registerMcp } from './commands/mcp';
import { registerNoteCommands } from './commands/notes';
import { registerProposals } from './commands/proposals';
import { registerRecord } from './commands/record';
import { registerReports } from './commands/reports';
import { registerSearch } from './commands/search';
import { registerSemantic } from './commands/semantic';
import { registerSessionCommands } from './commands/sessions';
import { registerSetup } from './commands/setup';
import { registerStoreCommands } from './commands/store';
import { registerTeam } from './commands/team';
import { print, printDocument, warn } from './terminal';

const COMMANDS = [
  registerImport,
  registerCodeCommands,
  registerSearch,
  registerSemantic,
  registerSessionCommands,
  registerRecord,
  registerNoteCommands,
  registerReports,
  registerExport,
  registerBriefings,
  registerLessons,
  registerProposals,
  registerTeam,
  registerMcp,
  registerSetup,
  registerLog,
  registerChoiceCommands,
  registerStoreCommands,
];

const EXIT_CODES = `
Exit codes: 0 done, 1 some input failed or a check found problems, 2 wrong arguments, 3 not found, 4 internal error.`;

function createProgram(): Command {
  return new Command('backstory')
    .description("Why does this code exist? Answers from your coding agents' transcripts and your own notes.")
    .version(version)
    .option('--workspace <dir>', 'the workspace (default: the repository around the current folder)')
    .option('--json', 'print one JSON object')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ writeErr: () => undefined })
    .addHelpText('after', EXIT_CODES)
    .exitOverride();
}

export async function run(args: readonly string[]): Promise<ExitCode> {
  const program = createProgram();
  const options = (): { json?: boolean } => program.opts();
  let exitCode: ExitCode = ExitCode.done;
  const perform: Perform = async (work) => {
    const whole = await openMemory(program);
    const agent = callingAgent(process.env, process.stdout.isTTY || process.stderr.isTTY);
    const memory = agent === undefined ? whole : whole.forAgent(agent);
    const outcome = await work(memory);
    if (agent !== undefined) await memory.trust.served(outcome.data, program.args[0] ?? '');
    if (options().json) print(JSON.stringify({ ok: true, data: outcome.data }));
    else (outcome.isDocument ? printDocument : print)(outcome.text());
    exitCode = outcome.exitCode ?? exitCode;
  };
  for (const register of COMMANDS) register(program, perform);

  try {
    await program.parseAsync(args, { from: 'user' });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return ExitCode.done;
    const { message, exitCode: code } = failureOf(error);
    if (options().json || args.includes('--json')) print(JSON.stringify({ ok: false, error: message, code }));
    else warn(`backstory: ${oneLine(message)}`);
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
