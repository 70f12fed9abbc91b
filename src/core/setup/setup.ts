import type { Parts } from '../parts';
import { statOf } from '../support/files';
import { dataFolderOf } from '../workspace/data-folder';
import type { Installer } from './installer';
import type { SetupPlan, SetupRequest, SetupStatus } from './results';

/** Connects coding agents to this memory. */
export class Setup {
  constructor(private readonly parts: Parts) {}

  /** What `apply`, or `undo`, would change. Writes nothing. */
  async plan({ agent, undo }: SetupRequest & { undo?: boolean }): Promise<SetupPlan> {
    return this.run(agent, { undo, dryRun: true });
  }

  /** Reads the files afresh, and gives what it changed. */
  async apply({ agent }: SetupRequest): Promise<SetupPlan> {
    const done = await this.run(agent, {});
    // So that the hooks know the workspace after its folder has moved.
    await this.parts.workspace.remember();
    return done;
  }

  async undo({ agent }: SetupRequest): Promise<SetupPlan> {
    return this.run(agent, { undo: true });
  }

  async status(): Promise<SetupStatus> {
    return (await this.installer()).status();
  }

  /** Whether a config that this version of VS Code reads names a Backstory server. */
  async hasServerInEditor(editorVersion: string): Promise<boolean> {
    return (await import('./editor-server')).hasServerInEditor(this.parts.workspace.checkout.root, editorVersion);
  }

  /** Points the agents at this version and this runtime. Does nothing if setup was never run. */
  async refresh(): Promise<void> {
    const launcher = new (await import('./launcher')).Launcher(dataFolderOf(this.parts.workspace.env));
    if (statOf(launcher.folder)) launcher.install();
  }

  private async run(...order: Parameters<Installer['run']>): Promise<SetupPlan> {
    return (await import('./plan-diff')).withDiffs((await this.installer()).run(...order));
  }

  private async installer(): Promise<Installer> {
    return new (await import('./installer')).Installer(this.parts.workspace);
  }
}
