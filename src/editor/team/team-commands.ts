import * as vscode from 'vscode';
import { originOfHit } from '../../core/search/hit-labels';
import type { Scope, TeamRequest } from '../../core/team/results';
import {
  describePlan,
  describeStatus,
  problemLinesOfTransfer,
  summaryOfPlan,
  summaryOfPull,
  summaryOfPush,
  type SessionProblems,
} from '../../core/team/wording';
import { asLabel } from '../common/escaping';
import { tell, announce, working, workingCancellably, isConfirmed } from '../common/feedback';
import { follow } from '../common/links';
import type { ReadOnlyTexts } from '../common/read-only-text';
import type { FolderMemory } from '../memory/folder-memory';
import type { Memories } from '../memory/memories';
import { sessionOf } from '../timeline/pick-session';
import type { TeamUrls } from './team-urls';

const SCOPE_ITEMS = [
  {
    scope: 'changes',
    label: 'Only the turns that explain changes',
    detail: 'Requests, replies and edits. No other talk, and no commands but commits.',
  },
  {
    scope: 'whole',
    label: 'Whole conversations',
    detail: 'Every turn of the sessions that changed this repository, with commands and errors.',
  },
  {
    scope: 'thinking',
    label: 'Whole conversations, with thinking',
    detail: 'Also what the models thought to themselves.',
  },
] as const;

interface Target {
  memory: FolderMemory;
  request: TeamRequest;
}

export class TeamCommands {
  constructor(
    private readonly memories: Memories,
    private readonly urls: TeamUrls,
    private readonly texts: ReadOnlyTexts,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  async connect(): Promise<void> {
    const memory = await this.memories.choose();
    if (memory && (await this.askForUrl(memory)))
      await this.showStatus({ memory, request: (await this.urls.of(memory)) ?? {} });
  }

  async disconnect(): Promise<void> {
    const memory = await this.memories.choose();
    if (!memory) return;
    await this.urls.set(memory, undefined);
    const rest = process.env.BACKSTORY_TEAM_URL
      ? 'BACKSTORY_TEAM_URL still names one.'
      : 'What was shared or pulled stays.';
    tell(`The team's URL is forgotten. ${rest}`);
  }

  async status(): Promise<void> {
    const target = await this.target();
    if (target) await this.showStatus(target);
  }

  async push(choosesScope = false): Promise<void> {
    const target = await this.target();
    const picked =
      target && choosesScope
        ? await vscode.window.showQuickPick(SCOPE_ITEMS, { placeHolder: 'How much should your team see?' })
        : undefined;
    if (!target || (choosesScope && !picked)) return;
    const { memory } = target;
    const request = { ...target.request, scope: picked?.scope };
    const mustAsk = !(await memory.ask('team.isAgreed', request));
    const agreed = mustAsk ? await this.askToSend(memory, request) : undefined;
    if (mustAsk && !agreed) return;
    const report = await workingCancellably('Pushing to the team', (signal, show) =>
      memory.run('team.push', [{ ...request, agreed }], { signal, onProgress: ({ share }) => show(share) }),
    );
    this.report(memory, summaryOfPush(report), report);
  }

  async pull(): Promise<void> {
    const { memory, request } = (await this.target()) ?? {};
    if (!memory) return;
    const report = await workingCancellably('Pulling from the team', (signal, show) =>
      memory
        .run('team.pull', [request], { signal, onProgress: ({ share }) => show(share) })
        .finally(() => this.memories.announceChange()),
    );
    this.report(memory, summaryOfPull(report), report);
  }

  async search(): Promise<void> {
    const { memory, request } = (await this.target()) ?? {};
    const query =
      memory &&
      (await vscode.window.showInputBox({ prompt: "Search the team's database, also for what you have not pulled" }));
    if (!query) return;
    const { results } = await working("Searching the team's history", () =>
      memory.ask('team.search', { ...request, query }),
    );
    const items = results.map((hit) => ({
      hit,
      label: asLabel(hit.title),
      description: asLabel(originOfHit(hit)),
      detail: asLabel(hit.snippet),
    }));
    const placeHolder = items.length > 0 ? 'Opening a turn pulls its session' : 'Nothing was found';
    const { session, turn } =
      (await vscode.window.showQuickPick(items, { placeHolder, matchOnDetail: true }))?.hit ?? {};
    if (session === undefined) return;
    await working('Pulling the session', () => memory.run('team.pull', [{ ...request, session }], {}));
    this.memories.announceChange();
    await follow('backstory.openConversation', { root: memory.root, session, turn });
  }

  async keepPrivate(argument: unknown): Promise<void> {
    const link = await sessionOf(this.memories, argument, 'Which session should your team not see?');
    if (!link) return;
    const [memory, { session }] = [await this.memories.at(link.root), link];
    const { title } = await memory.ask('team.markPrivate', { session, dryRun: true });
    const detail =
      "It will not be shared. If it has been, it is withdrawn, and leaves your teammates' stores at their next pull.";
    if (!(await isConfirmed(`Keep “${title}” private?`, detail, 'Keep Private'))) return;
    await memory.ask('team.markPrivate', { session });
    const request = await this.urls.of(memory);
    if (request && (await memory.ask('team.isAgreed', request)))
      await working('Withdrawing', () => memory.ask('team.withdraw', { ...request, session }));
  }

  async shareAgain(argument: unknown): Promise<void> {
    const link = await sessionOf(this.memories, argument, 'Which private session may be shared again?');
    const marked =
      link && (await (await this.memories.at(link.root)).ask('team.markPrivate', { session: link.session }, false));
    if (marked) tell(`“${marked.title}” is no longer private.`);
  }

  private async target(): Promise<Target | undefined> {
    const memory = await this.memories.choose();
    if (!memory || (!(await this.urls.of(memory)) && !(await this.askForUrl(memory)))) return undefined;
    return { memory, request: (await this.urls.of(memory)) ?? {} };
  }

  /** It is kept only if it works. */
  private async askForUrl(memory: FolderMemory): Promise<boolean> {
    const url = await vscode.window.showInputBox({
      title: "Your team's PostgreSQL",
      prompt: "It is kept in the editor's secret storage. Nothing is sent until you push.",
      placeHolder: 'postgresql://ROLE:PASSWORD@HOST/DATABASE',
      password: true,
      ignoreFocusOut: true,
    });
    if (!url) return false;
    await working('Connecting', () => memory.ask('team.setUp', { url, dryRun: true }));
    await this.urls.set(memory, url);
    return true;
  }

  private async showStatus({ memory, request }: Target): Promise<void> {
    await this.texts.show(
      'Team status',
      describeStatus(await working('Asking the team', () => memory.ask('team.status', request))),
    );
  }

  /** A modal question would keep the user from reading, and a notification would fade. */
  private async askToSend(
    memory: FolderMemory,
    request: TeamRequest & { scope?: Scope },
  ): Promise<string[] | undefined> {
    const plan = await workingCancellably('Preparing what would be sent', (signal, show) =>
      memory.run('team.plan', [{ ...request, withContent: true }], { signal, onProgress: ({ share }) => show(share) }),
    );
    await this.texts.show('What would be sent', describePlan(plan));
    const send = {
      label: 'Send this, and from now on more like it',
      detail: asLabel(`To ${plan.server}, for ${plan.repository}`),
    };
    const options = {
      title: summaryOfPlan(plan),
      placeHolder: 'You can read on while this is open',
      ignoreFocusOut: true,
    };
    const choice = await vscode.window.showQuickPick([{ label: 'Send nothing' }, send], options);
    return choice === send ? plan.send.map(({ digest }) => digest) : undefined;
  }

  private report(memory: FolderMemory, summary: string, report: SessionProblems): void {
    const [reasons, hasFailures] = [problemLinesOfTransfer(report), report.failed.length > 0];
    void announce(this.log, { folder: memory.name, summary, reasons, hasFailures });
  }
}
