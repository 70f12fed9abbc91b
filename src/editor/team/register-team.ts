import * as vscode from 'vscode';
import { registerCommand } from '../common/commands';
import type { ReadOnlyTexts } from '../common/read-only-text';
import type { Memories } from '../memory/memories';
import { BackgroundSync } from './background-sync';
import { TeamCommands } from './team-commands';
import { TeamUrls } from './team-urls';

export function registerTeam(
  memories: Memories,
  texts: ReadOnlyTexts,
  log: vscode.LogOutputChannel,
  secrets: vscode.SecretStorage,
): vscode.Disposable {
  const urls = new TeamUrls(secrets, memories);
  const commands = new TeamCommands(memories, urls, texts, log);
  const background = new BackgroundSync(memories, urls, log);
  const refresh = (): void => {
    // Without a keyring there is no stored URL either.
    urls.showCommands().catch(() => undefined);
    background.sync();
  };
  refresh();
  return vscode.Disposable.from(
    background,
    memories.onDidChangeFolders(refresh),
    secrets.onDidChange(refresh),
    vscode.workspace.onDidChangeConfiguration(
      (event) => event.affectsConfiguration('backstory.team') && background.sync(),
    ),
    registerCommand('backstory.team.connect', () => commands.connect()),
    registerCommand('backstory.team.disconnect', () => commands.disconnect()),
    registerCommand('backstory.team.status', () => commands.status()),
    registerCommand('backstory.team.push', () => commands.push()),
    registerCommand('backstory.team.scope', () => commands.push(true)),
    registerCommand('backstory.team.pull', () => commands.pull()),
    registerCommand('backstory.team.search', () => commands.search()),
    registerCommand('backstory.team.private', (argument) => commands.keepPrivate(argument)),
    registerCommand('backstory.team.shareAgain', (argument) => commands.shareAgain(argument)),
  );
}
