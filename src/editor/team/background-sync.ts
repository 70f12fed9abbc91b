import * as vscode from 'vscode';
import { causeOf } from '../../core/errors';
import type { Synced } from '../../core/team/sync';
import type { FolderMemory } from '../memory/folder-memory';
import type { Memories } from '../memory/memories';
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
    private readonly log: vscode.LogOutputChannel,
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
    // Without a keyring there is no stored URL either.
    const request = await this.urls.of(memory).catch(() => undefined);
    if (!request) return;
    const { changes, failures, hasPulled } = await memory
      .ask('team.sync', request)
      .catch((error: unknown): Synced => ({ changes: [], failures: [causeOf(error)], hasPulled: false }));
    if (hasPulled) this.memories.announceChange('history');
    for (const line of changes) this.log.info(`${memory.name}: ${line}`);
    const failure = failures.join('\n');
    if (failure && failure !== this.lastFailures.get(memory.root)) this.log.warn(`${memory.name}: ${failure}`);
    this.lastFailures.set(memory.root, failure);
  }
}

const isWanted = (): boolean =>
  vscode.workspace.isTrusted && vscode.workspace.getConfiguration('backstory.team').get('sync') === true;
