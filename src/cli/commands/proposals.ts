import { Option, type Command } from 'commander';
import { usageError } from '../../core/errors';
import type { Memory } from '../../core/memory';
import { NOTE_KINDS } from '../../core/notes/note';
import {
  PROPOSAL_SOURCES,
  type BackfillRequest,
  type CaptureRequest,
  type Proposal,
  type ProposalsRequest,
} from '../../core/proposals/results';
import { plural } from '../../core/text/excerpt';
import {
  defaultCommand,
  locate,
  parseCount,
  TARGET_HELP,
  targetOf,
  type Outcome,
  type Perform,
  type Register,
} from '../command';
import { withDays } from '../options/dates';
import { inputOfFlags, repeated, type NoteFlags } from '../options/note-options';
import { showingWhile } from '../output/progress';
import { warn } from '../output/terminal';
import { recordedLine } from '../render/notes';
import { renderProposal, renderProposals } from '../render/proposals';

/** How long a list is for a reader. With `--json` it is whole. */
const SHOWN = 20;
const DRY_RUN = ['--dry-run', 'check it, and write nothing'] as const;

interface CaptureFlags {
  name?: string;
  forget?: string;
  dryRun?: boolean;
}

const withFound = (summary: string, proposals: Proposal[]): string =>
  [renderProposals({ proposals: proposals.slice(0, SHOWN), total: proposals.length }), summary]
    .filter(Boolean)
    .join('\n\n');

function registerQueue(program: Command, perform: Perform): void {
  const queue = program
    .command('proposals')
    .description('review the notes proposed from conversations, commits and captures');

  defaultCommand(queue, 'list')
    .description('list what waits, best first')
    .option('--limit <n>', `at most this many (default: ${SHOWN}, or all with --json)`, parseCount)
    .addOption(new Option('--source <source>', 'only those from this').choices(PROPOSAL_SOURCES))
    .option('--dismissed', 'list those that you dismissed')
    .action(({ limit, ...request }: ProposalsRequest) =>
      perform(async (memory) => {
        const list = await memory.proposals.list({
          ...request,
          limit: limit ?? (program.opts().json ? undefined : SHOWN),
        });
        const none = request.dismissed
          ? 'No proposal was dismissed.'
          : 'No proposal waits. backstory import, backfill and capture add to the queue.';
        return { data: list, text: () => renderProposals(list) || none };
      }),
    );

  queue
    .command('show')
    .description('show a proposal with its evidence')
    .argument('<id>')
    .action((id: string) =>
      perform(async (memory) => {
        const detail = await memory.proposals.get(id);
        return { data: detail, text: () => renderProposal(detail) };
      }),
    );

  queue
    .command('accept')
    .description('record a proposal as a note in .backstory/notes')
    .argument('<id>')
    .argument('[target]', `${TARGET_HELP}, or a folder (default: the proposed one)`)
    .option('--title <text>', 'in place of the proposed title')
    .option('--why <text>', 'in place of the quoted passage')
    .addOption(new Option('--kind <kind>', 'in place of the proposed kind').choices(NOTE_KINDS))
    .option('--tag <tag>', 'may be repeated, or hold several with commas', repeated)
    .option('--project', 'attach it to the whole project')
    .option(...DRY_RUN)
    .action((id: string, named: string | undefined, flags: NoteFlags & { project?: boolean }) =>
      perform(async (memory) => {
        if (flags.project && named !== undefined) throw usageError('Give a target or --project, not both.');
        const target = flags.project ? { path: '.' } : named === undefined ? undefined : targetOf(memory, named);
        const recorded = await memory.proposals.accept(id, await inputOfFlags(flags), target);
        return { data: recorded, text: () => recordedLine(recorded, flags.dryRun) };
      }),
    );

  queue
    .command('dismiss')
    .description('take a proposal, and those like it, out of the queue')
    .argument('<id>')
    .option('--undo', 'put it back')
    .option(...DRY_RUN)
    .action((id: string, { undo, dryRun }: { undo?: boolean; dryRun?: boolean }) =>
      perform(async (memory) => {
        const proposal = await memory.proposals[undo ? 'restore' : 'dismiss'](id, { dryRun });
        const deed = dryRun ? `Would ${undo ? 'restore' : 'dismiss'}` : undo ? 'Restored' : 'Dismissed';
        return { data: proposal, text: () => `${deed} ${proposal.id}: ${proposal.title}` };
      }),
    );
}

async function givenToCapture(memory: Memory, file = '-'): Promise<CaptureRequest> {
  if (file !== '-') return { file: locate(memory, file) };
  if (process.stdin.isTTY)
    warn(`Paste the text, then press ${process.platform === 'win32' ? 'Ctrl+Z and Enter' : 'Ctrl+D'}.`);
  return { text: await (await import('node:stream/consumers')).buffer(process.stdin) };
}

async function capture(
  memory: Memory,
  file: string | undefined,
  { name, forget, dryRun }: CaptureFlags,
): Promise<Outcome> {
  if (forget !== undefined) {
    if (file !== undefined) throw usageError('Give a file or --forget, not both.');
    const forgotten = await memory.proposals.forgetCapture(forget, { dryRun });
    return { data: forgotten, text: () => `${dryRun ? 'Would forget' : 'Forgot'} ${forgotten.id}.` };
  }
  const captured = await memory.proposals.capture({ ...(await givenToCapture(memory, file)), name, dryRun });
  if (captured.warning) warn(captured.warning);
  const { length } = captured.proposals;
  const summary =
    length === 0
      ? `Nothing new in ${captured.name} reads like a rule, or like a decision with its reason. backstory record writes a note by hand.`
      : `${dryRun ? 'Would queue' : 'Queued'} ${plural(length, 'proposal')} from ${captured.name}.`;
  return { data: captured, text: () => withFound(summary, captured.proposals) };
}

export const registerProposals: Register = (program, perform) => {
  registerQueue(program, perform);

  withDays(program.command('backfill'))
    .description('propose notes from the reasons in past commit messages')
    .option('--range <A..B>', 'the commits that B has and A lacks (default: all that HEAD has)')
    .option(...DRY_RUN)
    .action((request: BackfillRequest) =>
      perform(async (memory) => {
        const found = await showingWhile('Reading commit messages…', memory.proposals.backfill(request));
        const summary = `Read ${plural(found.commits, 'commit')}; ${request.dryRun ? 'would queue' : 'queued'} ${plural(found.proposals.length, 'new proposal')}.`;
        return { data: found, text: () => withFound(summary, found.proposals) };
      }),
    );

  program
    .command('capture')
    .description('propose notes from a pasted thread or a file')
    .argument('[file]', 'plain text or Markdown (default: -, standard input)')
    .option('--name <text>', "what to call it (default: the file's name)")
    .option('--forget <id>', 'delete what was kept of an earlier capture')
    .option(...DRY_RUN)
    .action((file: string | undefined, flags: CaptureFlags) => perform((memory) => capture(memory, file, flags)));
};
