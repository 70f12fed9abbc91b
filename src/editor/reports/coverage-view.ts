import * as vscode from 'vscode';
import { registerCommand } from '../common/commands';
import { createMemoryTree } from '../common/memory-tree';
import type { Memories } from '../memory/memories';
import { coverageNodes, pendingNodes } from './coverage-nodes';

export function registerCoverageView(memories: Memories): vscode.Disposable {
  const tree = createMemoryTree('backstory.coverage', memories, async (memory) => {
    const pending = pendingNodes(memory.root, await memory.ask('pending'));
    const all = [...pending, ...coverageNodes(memory.root, await memory.ask('coverage'))];
    return all.length > 0 ? all : [{ label: 'No function is in a language that Backstory can parse.' }];
  });
  return vscode.Disposable.from(
    tree,
    vscode.workspace.onDidSaveTextDocument(tree.refreshSoon),
    registerCommand('backstory.coverage.refresh', tree.refresh),
  );
}
