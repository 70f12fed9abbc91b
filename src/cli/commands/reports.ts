import { resolve } from 'node:path';
import { Option, type Command } from 'commander';
import {
  COVERS,
  DRAFT_KINDS,
  type CoverageRequest,
  type PendingRequest,
  type RangeRequest,
} from '../../core/reports/results';
import { locate, parseCount, type Register } from '../command';
import { withDays } from '../options/dates';
import { showingWhile } from '../output/progress';
import { renderCoverage, renderPending } from '../render/reports';

/** How long a list is for a reader. With `--json` it is whole. */
const SHOWN = { coverage: 40, pending: 20 };

const DRAFT_HELP = `
With no range:
  decision-log  all time
  changelog     since the last tag, or else the last 20 commits
  stand-up      since the last working day began
  pull-request  the branch's own commits, or else the last 20

.backstory/templates/NAME.md replaces the template of that name, or adds one. --json prints what a template sees.`;

interface DraftOptions extends RangeRequest {
  template?: string;
  printTemplate?: boolean;
}

const withRange = (command: Command): Command =>
  withDays(command).option('--range <A..B>', 'the commits that B has and A lacks; B defaults to HEAD');

export const registerReports: Register = (program, perform) => {
  const limitOf = (given: number | undefined, shown: number): number | undefined =>
    given ?? (program.opts().json ? undefined : shown);

  program
    .command('coverage')
    .description('list which functions have a note, only evidence, or nothing, the most changed first')
    .argument('[paths...]', 'files and folders (default: the whole workspace)')
    .option('--limit <n>', `at most this many (default: ${SHOWN.coverage}, or all with --json)`, parseCount)
    .addOption(new Option('--only <what>', 'only the functions that have this').choices(COVERS))
    .action((given: string[], { limit, only }: CoverageRequest) =>
      perform(async (memory) => {
        const paths = given.map((path) => locate(memory, path));
        const coverage = await showingWhile(
          'Following each function through its history…',
          memory.coverage({ paths, only, limit: limitOf(limit, SHOWN.coverage) }),
        );
        return { data: coverage, text: () => renderCoverage(coverage) };
      }),
    );

  withRange(program.command('pending'))
    .description('list the commits and changed functions that have no note')
    .option('--limit <n>', `at most this many of each (default: ${SHOWN.pending}, or all with --json)`, parseCount)
    .addHelpText('after', "\nWith no range: the branch's own commits, or else the last 20, and what is not committed.")
    .action(({ limit, ...range }: PendingRequest) =>
      perform(async (memory) => {
        const pending = await memory.pending({ ...range, limit: limitOf(limit, SHOWN.pending) });
        return { data: pending, text: () => renderPending(pending) };
      }),
    );

  withRange(program.command('draft'))
    .description('draft a document in Markdown from notes, sessions and commits')
    .argument('<name>', `${DRAFT_KINDS.join(', ')}, or one of the project's templates`)
    .option('--template <file>', 'use this Mustache template')
    .option('--print-template', 'print the built-in template, to start your own from')
    .addHelpText('after', DRAFT_HELP)
    .action((name: string, { template, printTemplate, ...range }: DraftOptions) =>
      perform(async (memory) => {
        if (printTemplate) {
          const text = (await import('../../core/reports/built-in-templates')).builtInTemplate(name);
          return { data: { name, text }, text: () => text, isDocument: true };
        }
        const draft = await memory.draft({
          name,
          ...range,
          template: template === undefined ? undefined : resolve(template),
        });
        return { data: draft, text: () => draft.text, isDocument: true };
      }),
    );
};
