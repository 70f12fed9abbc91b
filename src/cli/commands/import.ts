import { availableParallelism } from 'node:os';
import { basename, resolve } from 'node:path';
import { causeOf, ExitCode, notFoundError } from '../../core/errors';
import { problemLinesOf, summaryOfImport } from '../../core/importing/summary';
import { statOf } from '../../core/support/files';
import { percent } from '../../core/text/excerpt';
import type { Register } from '../command';
import { showingProgress } from '../output/progress';
import { warn } from '../output/terminal';
import { sourceLines } from '../render/status';
import { withSemanticProgress } from './semantic';

export const registerImport: Register = (program, perform) => {
  program
    .command('import')
    .description("read this workspace's transcripts, or the files and folders that you name")
    .argument('[paths...]', 'transcripts, or folders of them')
    .option('--all', 'adopt every session in a named folder, even if it matches nothing here')
    .option('--dry-run', 'report what would be imported, and write nothing')
    .action((given: string[], options: { all?: boolean; dryRun?: boolean }) =>
      perform(async (memory) => {
        const paths = given.map((path) => resolve(path));
        if (paths.length > 0 && !paths.some(statOf))
          throw notFoundError(`There is no file or folder ${given.join(' or ')}.`);
        const report = await showingProgress((show) =>
          memory.import(
            { paths, ...options },
            {
              onProgress: ({ share, path }) => show(`${percent(share)} ${basename(path)}`),
              hurries: availableParallelism() > 1,
            },
          ),
        );
        if (!options.dryRun && memory.semantic.isInUse())
          await withSemanticProgress((control) => memory.semantic.catchUp(control)).catch((error: unknown) =>
            warn(causeOf(error)),
          );
        const foundNothing = paths.length === 0 && Object.values(report.sessions).every((count) => count === 0);
        const sources = foundNothing
          ? ['No transcript of this workspace was found. Looked in:', ...sourceLines(await memory.status())]
          : [];
        const summary = summaryOfImport(report) + (options.dryRun ? ' This was a dry run: nothing was written.' : '');
        return {
          data: report,
          text: () => [...problemLinesOf(report), summary, ...sources].join('\n'),
          exitCode: report.failed.length > 0 ? ExitCode.failed : ExitCode.done,
        };
      }),
    );
};
