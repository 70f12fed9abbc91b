import { ExitCode } from '../../core/errors';
import { plural } from '../../core/text/excerpt';
import { describeDiagnosis, problemCountOf } from '../../core/upkeep/diagnosis-text';
import type { Register } from '../command';
import { problemLines, renderStatus } from '../render/status';

export const registerStoreCommands: Register = (program, perform) => {
  program
    .command('status')
    .description('say what is stored for this workspace, and where')
    .action(() =>
      perform(async (memory) => {
        const status = await memory.status();
        return { data: status, text: () => renderStatus(status) };
      }),
    );

  program
    .command('doctor')
    .description('for each agent, say where transcripts are looked for and what came of each')
    .option('--all', 'list every place and every skipped file')
    .action(({ all = false }: { all?: boolean }) =>
      perform(async (memory) => {
        const diagnosis = await memory.doctor();
        const exitCode = problemCountOf(diagnosis) > 0 ? ExitCode.failed : ExitCode.done;
        return { data: diagnosis, text: () => describeDiagnosis(diagnosis, all), exitCode };
      }),
    );

  program
    .command('reindex')
    .description('rebuild the index from the archive')
    .option('--dry-run', 'say what would be indexed, and write nothing')
    .action((options: { dryRun?: boolean }) =>
      perform(async (memory) => {
        const status = await memory.reindex(options);
        const summary = `${options.dryRun ? 'Would index' : 'Indexed'} ${plural(status.sessions, 'session')}.`;
        const exitCode = status.problems.length > 0 ? ExitCode.failed : ExitCode.done;
        return { data: status, text: () => [...problemLines(status), summary].join('\n'), exitCode };
      }),
    );
};
