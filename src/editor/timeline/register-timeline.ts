import { basename } from 'node:path';
import * as vscode from 'vscode';
import { causeOf } from '../../core/errors';
import { registerCommand, setContext } from '../common/commands';
import { createTree, folderNode } from '../common/tree';
import { underWayIn } from '../memory/holdings';
import type { Memories } from '../memory/memories';
import { dayNodes, type TimelineNode } from './nodes';

interface Outline {
  nodes: TimelineNode[];
  message?: string;
}

async function outlineOfWindow(memories: Memories): Promise<Outline> {
  const all = await memories.all();
  const nodes: TimelineNode[] = [];
  let failure: string | undefined;
  for (const memory of all) {
    const { sessions = [] } =
      (await memory.ask('sessions').catch((error: unknown) => void (failure = causeOf(error)))) ?? {};
    const days = dayNodes({ memory }, sessions);
    nodes.push(...(all.length > 1 && days.length > 0 ? [folderNode(memory, days)] : days));
  }
  const underWay = await underWayIn(memories);
  const isLooking = nodes.length === 0 && underWay.importing !== undefined;
  // With neither rows nor a message, the editor shows the manifest's welcome.
  return { nodes, message: failure ?? underWay.failure ?? (isLooking ? 'Looking for transcripts…' : undefined) };
}

async function outlineOfFile(memories: Memories, uri: vscode.Uri | undefined): Promise<Outline> {
  const memory = uri && (await memories.of(uri));
  if (!memory) return { nodes: [], message: 'Open a file of this workspace to see the sessions that changed it.' };
  const { sessions } = await memory.ask('sessions', { file: uri.fsPath });
  const message = sessions.length === 0 ? `No session changed ${basename(uri.fsPath)}.` : undefined;
  return { nodes: dayNodes({ memory, file: uri.fsPath }, sessions), message };
}

export function registerTimeline(memories: Memories): vscode.Disposable {
  const changed = new vscode.EventEmitter<void>();
  let isNarrowed = false;
  // The last text editor counts as open while a conversation has the focus.
  let openFile = vscode.window.activeTextEditor?.document.uri;

  const view = createTree('backstory.timeline', changed.event, async () => {
    const { nodes, message } = await (isNarrowed ? outlineOfFile(memories, openFile) : outlineOfWindow(memories));
    view.message = message;
    setContext('hasLooked', true);
    view.description = isNarrowed && openFile ? basename(openFile.fsPath) : undefined;
    return nodes;
  });

  const narrow = async (wanted: boolean): Promise<void> => {
    isNarrowed = wanted;
    changed.fire();
    setContext('narrowed', wanted);
    if (!view.visible) await vscode.commands.executeCommand('backstory.timeline.focus');
  };

  return vscode.Disposable.from(
    view,
    changed,
    memories.onDidChange(() => changed.fire()),
    vscode.window.onDidChangeActiveTextEditor((editor) => {
      if (editor?.document.uri.scheme !== 'file') return;
      openFile = editor.document.uri;
      if (isNarrowed) changed.fire();
    }),
    registerCommand('backstory.timeline.narrow', () => narrow(true)),
    registerCommand('backstory.timeline.widen', () => narrow(false)),
  );
}
