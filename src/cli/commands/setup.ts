import { usageError } from '../../core/errors';
import type { Memory } from '../../core/memory';
import { SETUP_AGENTS, textOfChanges, type SetupAgent } from '../../core/setup/results';
import type { Outcome, Register } from '../command';
import { colouredDiff } from '../output/colours';
import { canAsk, ask, warn } from '../output/terminal';
import { renderSetupStatus } from '../render/setup';

interface Options {
  undo?: boolean;
  dryRun?: boolean;
  yes?: boolean;
}

const SHORT_NAMES = new Map([
  ['claude', 'claude-code'],
  ['gemini', 'gemini-cli'],
]);

function agentCalled(given: string): SetupAgent {
  const name = given.trim().toLowerCase().replaceAll(' ', '-');
  const agent = SETUP_AGENTS.find((each) => each === (SHORT_NAMES.get(name) ?? name));
  if (!agent) throw usageError(`"${given}" is no agent that can be set up; use ${SETUP_AGENTS.join(', ')}.`);
  return agent;
}

async function setUp({ setup }: Memory, agent: SetupAgent, { undo = false, dryRun, yes }: Options): Promise<Outcome> {
  const planned = await setup.plan({ agent, undo });
  const asks = !dryRun && !yes && planned.files.length > 0 && canAsk();
  if (asks) warn(colouredDiff(textOfChanges(planned)));
  const applied = !dryRun && (!asks || /^y(?:es)?$/i.test((await ask('Make these changes? [y/N] ')).trim()));
  const plan = applied ? await (undo ? setup.undo({ agent }) : setup.apply({ agent })) : planned;
  const done = undo
    ? `${plan.name} is not set up here any more.`
    : `${plan.name} is set up. Start a new session to use it.`;
  const notDone = dryRun ? 'This was a dry run: nothing was written.' : 'Nothing was written.';
  const summary = [...(plan.files.length === 0 ? ['No file needs a change.'] : []), applied ? done : notDone].join(' ');
  const lines = [
    ...(asks || plan.files.length === 0 ? [] : [colouredDiff(textOfChanges(plan))]),
    ...(applied || dryRun ? plan.notices : []),
    summary,
  ];
  return { data: { ...plan, applied }, text: () => lines.join('\n') };
}

export const registerSetup: Register = (program, perform) => {
  program
    .command('setup')
    .description('connect an agent to this workspace: the MCP server, instructions and hooks')
    .argument('[agent]', `${SETUP_AGENTS.join(', ')}; with none, list which are set up`)
    .option('--undo', 'take out what setup added')
    .option('--dry-run', 'show the changes, and write nothing')
    .option('-y, --yes', 'do not ask at a terminal')
    .action((name: string | undefined, options: Options) =>
      perform(async (memory) => {
        if (name !== undefined) return setUp(memory, agentCalled(name), options);
        if (options.undo) throw usageError(`Name the agent to undo: ${SETUP_AGENTS.join(', ')}.`);
        const status = await memory.setup.status();
        return { data: status, text: () => renderSetupStatus(status) };
      }),
    );
};
