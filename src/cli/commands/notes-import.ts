import { resolve } from 'node:path';
import type { Command } from 'commander';
import { ExitCode, notFoundError } from '../../core/errors';
import {
  NOTE_TOOLS,
  noteImportProblemLines,
  summaryOfNoteImport,
  tallyText,
  type NoteImportReport,
  type NoteTool,
} from '../../core/notes/exchange/import-report';
import { statOf } from '../../core/support/files';
import { percent } from '../../core/text/excerpt';
import { locate, type Perform } from '../command';
import { anyOf } from '../options/any-of';
import { showingProgress } from '../output/progress';

const NOTHING_FOUND = [
  "No other tool's notes were found in this workspace. An export has to be named.",
  "A clone has no git notes until you run: git fetch origin 'refs/notes/*:refs/notes/*'",
];

function renderImport(report: NoteImportReport, isSearch: boolean, dryRun: boolean): string {
  const problems = noteImportProblemLines(report);
  if (isSearch && report.tools.length + problems.length === 0) return NOTHING_FOUND.join('\n');
  return [
    ...(dryRun ? report.notes.map(({ title, subject }) => `Would add to ${subject}: ${title}`) : []),
    ...problems,
    ...report.tools.map((tally) => `${NOTE_TOOLS[tally.tool]}: ${tallyText(tally)}`),
    summaryOfNoteImport(report) + (dryRun ? ' This was a dry run: nothing was written.' : ''),
  ].join('\n');
}

export function registerNotesImport(notes: Command, perform: Perform): void {
  const names = Object.keys(NOTE_TOOLS);
  notes
    .command('import')
    .description("bring in other tools' notes, decision records, and Backstory's own exports")
    .argument('[paths...]', "files, or folders of them (default: the tools' usual places)")
    .option('--tool <tools>', `only these: ${names.join(', ')}`, anyOf(names))
    .option('--dry-run', 'report what would be imported, and write nothing')
    .action((given: string[], { tool: tools, dryRun = false }: { tool?: NoteTool[]; dryRun?: boolean }) =>
      perform(async (memory) => {
        const paths = given.map((path) => (statOf(path) ? resolve(path) : locate(memory, path)));
        if (paths.length > 0 && !paths.some(statOf))
          throw notFoundError(`There is no file or folder ${given.join(' or ')}.`);
        const report = await showingProgress((show) =>
          memory.notes.import(
            { paths, tools, dryRun },
            { onProgress: ({ share, path }) => show(`${percent(share)} ${path}`) },
          ),
        );
        return {
          data: report,
          text: () => renderImport(report, paths.length === 0, dryRun),
          exitCode: report.failed.length > 0 ? ExitCode.failed : ExitCode.done,
        };
      }),
    );
}
