import type { Command } from 'commander';
import {
  DEFAULT_BUDGETS,
  RECENT_LIMITS,
  type Briefing,
  type Budgeted,
  type RecentRequest,
} from '../../core/briefings/results';
import type { Memory } from '../../core/memory';
import { callingAgent } from '../../core/trust/calling-agent';
import { locate, parseCount, type Outcome, type Register } from '../command';
import { withDays } from '../options/dates';
import { warn } from '../output/terminal';

const withBudget = (command: Command, usual: number): Command =>
  command.option('--budget <n>', `at most this many tokens, of four characters each (default: ${usual})`, parseCount);

/** What these commands print is meant for an agent, so it is logged even where none is seen to have called. */
async function logServed(memory: Memory, answer: object, command: string): Promise<void> {
  if (callingAgent(process.env, process.stdout.isTTY || process.stderr.isTTY) === undefined)
    await memory.forAgent('command line').trust.served(answer, command);
}

async function outcomeOf(memory: Memory, briefing: Briefing, command: string): Promise<Outcome> {
  await logServed(memory, briefing, command);
  if (!briefing.text && briefing.omitted > 0) warn(`Nothing fits in a budget of ${briefing.budget}.`);
  else if (!briefing.text && command === 'context') warn('Nothing was found.');
  return { data: briefing, text: () => briefing.text, isDocument: true };
}

export const registerBriefings: Register = (program, perform) => {
  withBudget(program.command('prime'), DEFAULT_BUDGETS.prime)
    .description("brief an agent on the project's rules, open threads, recent work and danger zones")
    .action((options: Budgeted) =>
      perform(async (memory) => outcomeOf(memory, await memory.briefings.prime(options), 'prime')),
    );

  withBudget(program.command('context'), DEFAULT_BUDGETS.context)
    .description('give an agent the notes and passages that bear on a task, a file or a symbol')
    .argument('<query...>')
    .action((words: string[], { budget }: Budgeted) =>
      perform(async (memory) =>
        outcomeOf(memory, await memory.briefings.context({ query: words.join(' '), budget }), 'context'),
      ),
    );

  withBudget(program.command('handoff'), DEFAULT_BUDGETS.handoff)
    .description('sum up a session for the agent that takes it over')
    .argument('<session>', "a session's id, or its beginning")
    .action((session: string, { budget }: Budgeted) =>
      perform(async (memory) => outcomeOf(memory, await memory.briefings.handoff({ session, budget }), 'handoff')),
    );

  withDays(program.command('recent'))
    .description('list the latest sessions, with how each ended, and the latest notes')
    .option(
      '--limit <n>',
      `at most this many of each (default: ${RECENT_LIMITS.usual}; up to ${RECENT_LIMITS.most})`,
      parseCount,
    )
    .option('--file <file>', 'only those about this file')
    .action(({ file, ...request }: RecentRequest) =>
      perform(async (memory) => {
        const recent = await memory.briefings.recent({ ...request, file: file && locate(memory, file) });
        await logServed(memory, recent, 'recent');
        const { recentText } = await import('../../core/briefings/recent-text');
        return { data: recent, text: () => recentText(recent) };
      }),
    );
};
