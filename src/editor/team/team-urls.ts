import * as vscode from 'vscode';
import type { TeamRequest } from '../../core/team/results';
import { setContext } from '../common/commands';
import type { FolderMemory } from '../memory/folder-memory';
import type { Memories } from '../memory/memories';

/** Each repository's database URL, in the editor's secret storage. Without one, the core takes `BACKSTORY_TEAM_URL`. */
export class TeamUrls {
  constructor(
    private readonly secrets: vscode.SecretStorage,
    private readonly memories: Memories,
  ) {}

  /** Undefined if this repository has no team. */
  async of(memory: FolderMemory): Promise<TeamRequest | undefined> {
    const url = await this.secrets.get(keyOf(memory));
    return url || process.env.BACKSTORY_TEAM_URL ? { url } : undefined;
  }

  async set(memory: FolderMemory, url: string | undefined): Promise<void> {
    await (url ? this.secrets.store(keyOf(memory), url) : this.secrets.delete(keyOf(memory)));
    await this.showCommands();
  }

  /** Those who have no team see only the command that connects. */
  async showCommands(): Promise<void> {
    const requests = await Promise.all((await this.memories.all()).map((memory) => this.of(memory)));
    setContext('hasTeam', requests.some(Boolean));
  }
}

const keyOf = ({ root }: FolderMemory): string => `team ${root}`;
