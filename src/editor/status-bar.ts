import * as vscode from 'vscode';
import { sumOf } from '../core/support/collections';
import { plural } from '../core/text/excerpt';
import type { FolderMemory } from './folder-memory';
import type { Memories } from './memories';

async function describe(all: readonly FolderMemory[]): Promise<{ text: string; tooltip: string }> {
  const activities = all.map(({ activity }) => activity);
  const importing = activities.find((activity) => activity.state === 'importing');
  if (importing)
    return { text: `$(sync~spin) ${Math.floor(importing.share * 100)}%`, tooltip: 'Backstory is reading transcripts' };
  const failed = activities.find((activity) => activity.state === 'failed');
  if (failed) return { text: '$(warning) Backstory', tooltip: `Backstory could not import: ${failed.message}` };
  const statuses = await Promise.all(all.map((memory) => memory.ask('status')));
  const [sessions, notes] = [sumOf(statuses, (status) => status.sessions), sumOf(statuses, (status) => status.notes)];
  const [embedded] = all.flatMap((memory) => memory.embedded ?? []);
  const embedding = embedded === undefined ? '' : `; ${Math.floor(embedded * 100)}% embedded for semantic search`;
  return {
    text: `$(history) ${sessions}`,
    tooltip: `Backstory: ${plural(sessions, 'session')} and ${plural(notes, 'note')}${embedding}`,
  };
}

export function registerStatusBar(memories: Memories): vscode.Disposable {
  const item = vscode.window.createStatusBarItem('backstory.status', vscode.StatusBarAlignment.Right);
  item.name = 'Backstory';
  item.command = 'backstory.timeline.focus';
  let latest = 0;
  const update = async (): Promise<void> => {
    const turn = ++latest;
    const all = await memories.all();
    const look = all.length > 0 ? await describe(all).catch(() => undefined) : undefined;
    if (turn !== latest) return;
    if (!look) return item.hide();
    Object.assign(item, look, { accessibilityInformation: { label: look.tooltip } });
    item.show();
  };
  void update();
  return vscode.Disposable.from(item, memories.onDidChange(update), memories.onDidChangeActivity(update));
}
