import { Option } from 'commander';
import { ExitCode, usageError } from '../../core/errors';
import type { Memory } from '../../core/memory';
import { ACCESS, SCOPES, type Access, type PushPlan, type Scope, type TeamControl } from '../../core/team/results';
import {
  describeDestination,
  describePlan,
  describeStatus,
  problemLinesOfTransfer,
  summaryOfPull,
  summaryOfPush,
} from '../../core/team/wording';
import { percent } from '../../core/text/excerpt';
import { defaultCommand, type Outcome, type Register } from '../command';
import { showingProgress } from '../output/progress';
import { ask, canAsk, warn } from '../output/terminal';

const HELP = '\nBACKSTORY_TEAM_URL names the database, as in postgresql://ROLE:PASSWORD@HOST/DATABASE.';

interface PushOptions {
  yes?: boolean;
  scope?: Scope;
  dryRun?: boolean;
}

const withProgress = <T>(step: string, work: (control: TeamControl) => Promise<T>): Promise<T> =>
  showingProgress((show) => work({ onProgress: ({ share }) => show(`${percent(share)} ${step}`) }));

const planOf = (memory: Memory, scope: Scope | undefined, withContent: boolean): Promise<PushPlan> =>
  withProgress('preparing', (control) => memory.team.plan({ scope, withContent }, control));

/** The digests of what the user has seen and agreed to. */
async function askToSend(memory: Memory, scope: Scope | undefined): Promise<string[] | undefined> {
  for (let withContent = false; ; withContent = true) {
    const plan = await planOf(memory, scope, withContent);
    warn(describePlan(plan));
    if (!canAsk()) throw usageError('Nothing was sent. Read all of it with --dry-run, and agree with --yes.');
    const answer = await ask('Send this, and from now on more like it? [y]es, [n]o, or [s]how every word: ');
    if (!/^s/i.test(answer)) return /^y/i.test(answer) ? plan.send.map(({ digest }) => digest) : undefined;
  }
}

async function push(memory: Memory, { yes, scope, dryRun }: PushOptions): Promise<Outcome> {
  if (dryRun) {
    const plan = await planOf(memory, scope, true);
    return { data: plan, text: () => `${describePlan(plan)} This was a dry run: nothing was sent.` };
  }
  const mustAsk = !yes && !(await memory.team.isAgreed({ scope }));
  const agreed = mustAsk ? await askToSend(memory, scope) : yes || undefined;
  if (mustAsk && !agreed) throw usageError('Nothing was sent.');
  const report = await withProgress('pushing', (control) => memory.team.push({ scope, agreed }, control));
  return {
    data: report,
    text: () => [...problemLinesOfTransfer(report), summaryOfPush(report)].join('\n'),
    exitCode: report.failed.length > 0 ? ExitCode.failed : ExitCode.done,
  };
}

async function status(memory: Memory): Promise<Outcome> {
  const data = await memory.team.status();
  return { data, text: () => describeStatus(data) };
}

export const registerTeam: Register = (program, perform) => {
  const team = program
    .command('team')
    .description("share sessions through your team's PostgreSQL")
    .addHelpText('after', HELP);

  defaultCommand(team, 'status')
    .description('say who has shared how much, and what waits')
    .action(() => perform(status));

  team
    .command('push')
    .description('send your sessions that changed this repository; the first time it shows them, and asks')
    .option('--yes', 'agree without being asked')
    .addOption(
      new Option(
        '--scope <scope>',
        'only the turns that explain changes, whole conversations, or those with thinking too; it is remembered',
      ).choices(SCOPES),
    )
    .option('--dry-run', 'print every word that would be sent, and send nothing')
    .action((options: PushOptions) => perform((memory) => push(memory, options)));

  team
    .command('pull')
    .description("fetch your teammates' sessions, and drop those that were withdrawn")
    .argument('[session]', 'only this one, as after search --team')
    .option('--dry-run', 'say how many changes wait, and fetch nothing')
    .action((session: string | undefined, { dryRun }: { dryRun?: boolean }) =>
      perform(async (memory) => {
        if (dryRun) return status(memory);
        const report = await withProgress('pulling', (control) => memory.team.pull({ session }, control));
        return {
          data: report,
          text: () => [...problemLinesOfTransfer(report), summaryOfPull(report)].join('\n'),
          exitCode: report.failed.length > 0 ? ExitCode.failed : ExitCode.done,
        };
      }),
    );

  team
    .command('private')
    .description('never share a session; if it has been shared, the next push withdraws it')
    .argument('<session>', 'its id, or the beginning')
    .option('--undo', 'let it be shared again')
    .option('--dry-run', 'say which session that is, and change nothing')
    .action((session: string, { undo, dryRun }: { undo?: boolean; dryRun?: boolean }) =>
      perform(async (memory) => {
        const marked = await memory.team.markPrivate({ session, dryRun }, !undo);
        return {
          data: marked,
          text: () => `"${marked.title}" ${dryRun ? 'would be' : 'is'} ${undo ? 'no longer private' : 'private'}.`,
        };
      }),
    );

  team
    .command('withdraw')
    .description("take a session off the server now, and out of teammates' stores at their next pull")
    .argument('<session>', 'its id, or the beginning')
    .option('--dry-run', 'say which session that is, and change nothing')
    .action((session: string, { dryRun }: { dryRun?: boolean }) =>
      perform(async (memory) => {
        const data = await memory.team.withdraw({ session, dryRun });
        const done = data.wasShared ? `${dryRun ? 'would be' : 'is'} withdrawn` : 'is not on the server';
        return { data, text: () => `${data.session} ${done}.` };
      }),
    );

  team
    .command('setup')
    .description('create the schema and add this repository, with you as its admin; a first push does the same')
    .option('--dry-run', 'only connect')
    .action((options: { dryRun?: boolean }) =>
      perform(async (memory) => {
        const data = await memory.team.setUp(options);
        return { data, text: () => describeDestination(data) };
      }),
    );

  const grant = (role: string, options: { access?: Access; dryRun?: boolean }): Promise<void> =>
    perform(async (memory) => {
      const data = await memory.team.grant({ role, ...options });
      return { data, text: () => describeDestination(data) };
    });
  team
    .command('grant')
    .description('give this repository to a PostgreSQL role, and to its members')
    .argument('<role>')
    .addOption(new Option('--access <access>', 'an admin also grants').choices(ACCESS).default('write'))
    .option('--dry-run', 'check that you may, and change nothing')
    .action(grant);
  team
    .command('revoke')
    .description('take this repository from a role; what it has pulled stays with it')
    .argument('<role>')
    .option('--dry-run', 'check that you may, and change nothing')
    .action(grant);
};
