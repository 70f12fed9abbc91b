import { setTimeout as sleep } from 'node:timers/promises';
import * as vscode from 'vscode';
import { registerCommand, setContext } from '../common/commands';
import { holdingsOf, underWayIn } from '../memory/holdings';
import type { Memories } from '../memory/memories';
import { StatusBar } from './status-bar';

const WALKTHROUGH_PAUSE_MS = 500;

/** Keeps the status bar, and what the palette offers, in step with what the window holds. */
function followHoldings(memories: Memories): vscode.Disposable {
  const statusBar = new StatusBar();
  let latest = 0;
  const update = async (isProgressOnly = false): Promise<void> => {
    const underWay = await underWayIn(memories);
    if (isProgressOnly && underWay.importing !== undefined) return statusBar.show(underWay, undefined);
    const turn = ++latest;
    const holdings = await holdingsOf(memories);
    if (turn !== latest) return;
    statusBar.show(await underWayIn(memories), holdings);
    setContext('hasSessions', holdings.sessions > 0);
    setContext('hasGit', holdings.hasGit);
  };
  void update(true);
  return vscode.Disposable.from(
    statusBar,
    memories.onDidChange(() => update()),
    memories.onDidChangeActivity(() => update(true)),
  );
}

/** A list, as a key for the active editor would come too late for a right-click into another one. */
function followOutsideFiles(memories: Memories): vscode.Disposable {
  const update = async (): Promise<void> => {
    const outside: string[] = [];
    for (const { uri } of vscode.window.visibleTextEditors.map(({ document }) => document))
      if (!(await memories.of(uri))) outside.push(uri.fsPath, uri.path);
    setContext('outsideFiles', outside);
  };
  void update();
  return vscode.Disposable.from(
    vscode.window.onDidChangeVisibleTextEditors(update),
    memories.onDidChangeFolders(update),
  );
}

function walkthroughOpener(extensionId: string): () => Promise<void> {
  const open = (): Thenable<unknown> =>
    vscode.commands.executeCommand('workbench.action.openWalkthrough', `${extensionId}#backstory.start`);
  let isRead = false;
  return async () => {
    await open();
    if (isRead) return;
    // The editor reads extensions' walkthroughs only on the first call, and may show one of its own meanwhile.
    isRead = true;
    await sleep(WALKTHROUGH_PAUSE_MS);
    await open();
  };
}

export function registerWindow(
  memories: Memories,
  log: vscode.LogOutputChannel,
  extensionId: string,
): vscode.Disposable {
  return vscode.Disposable.from(
    followHoldings(memories),
    followOutsideFiles(memories),
    registerCommand('backstory.showLog', () => log.show()),
    registerCommand('backstory.getStarted', walkthroughOpener(extensionId)),
  );
}
