import * as vscode from 'vscode';
import { causeOf } from '../../core/errors';
import { problemLines, summaryOfPull, summaryOfPush } from '../../core/team/wording';
import type { FolderMemory } from '../folder-memory';
import type { Memories } from '../memories';
import type { TeamUrls } from './team-urls';

const EVERY_MS = 5 * 60_000;

/** Pulls, and pushes where the user has agreed to that. It never asks or notifies: being offline is ordinary. */
export class BackgroundSync {
  private readonly timer = setInterval(() => this.sync(), EVERY_MS);
  private readonly lastFailures = new Map<string, string>();
  private running = Promise.resolve();
  private isWaiting = false;

  constructor(
    private readonly memories: Memories,
    private readonly urls: TeamUrls,
    private readonly log: vscode.OutputChannel,
  ) {}

  sync(): void {
    if (this.isWaiting) return;
    this.isWaiting = true;
    this.running = this.running.then(async () => {
      this.isWaiting = false;
      for (const memory of await this.memories.all()) if (isWanted()) await this.syncOne(memory);
    });
  }

  dispose(): void {
    clearInterval(this.timer);
  }

  private async syncOne(memory: FolderMemory): Promise<void> {
    const say = (line: string): void => this.log.appendLine(`${memory.name}: ${line}`);
    const failures: string[] = [];
    const work = async (): Promise<void> => {
      const request = await this.urls.of(memory);
      if (!request) return;
      const pulled = await memory.run('team.pull', [request], {});
      failures.push(...problemLines('Failed', pulled.failed));
      if (pulled.added + pulled.updated + pulled.removed > 0) {
        say(`Pulled from the team: ${summaryOfPull(pulled)}`);
        this.memories.announceChange('history');
      }
      if (!(await memory.ask('team.isAgreed', request))) return;
      const pushed = await memory.run('team.push', [request], {});
      failures.push(...problemLines('Failed', pushed.failed));
      if (pushed.sent + pushed.withdrawn > 0) say(`Pushed to the team: ${summaryOfPush(pushed)}`);
    };
    await work().catch((error: unknown) => failures.push(causeOf(error)));
    if (failures.length > 0 && failures.join() !== this.lastFailures.get(memory.root)) say(failures.join('\n'));
    this.lastFailures.set(memory.root, failures.join());
  }
}

const isWanted = (): boolean =>
  vscode.workspace.isTrusted && vscode.workspace.getConfiguration('backstory.team').get('sync') === true;
