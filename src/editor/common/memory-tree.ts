import * as vscode from 'vscode';
import { causeOf } from '../../core/errors';
import type { FolderMemory } from '../memory/folder-memory';
import type { Memories } from '../memory/memories';
import { debounced } from './debounce';
import { createTree, folderNode, type TreeNode } from './tree';

const SETTLE_MS = 2000;

export interface MemoryTree extends vscode.Disposable {
  refresh: () => void;
  refreshSoon: () => void;
}

/** A view of something that is worked out for each folder. The editor asks for rows only while it is unfolded. */
export function createMemoryTree(
  id: string,
  memories: Memories,
  nodesOf: (memory: FolderMemory) => Promise<TreeNode[]>,
): MemoryTree {
  const changed = new vscode.EventEmitter<void>();
  const changedSoon = debounced(SETTLE_MS, () => changed.fire());
  const failure = (error: unknown): TreeNode[] => [{ label: causeOf(error), iconPath: new vscode.ThemeIcon('error') }];
  const view = createTree(id, changed.event, async () => {
    const all = await memories.all();
    const nodes: TreeNode[] = [];
    for (const memory of all) {
      const own = await nodesOf(memory).catch(failure);
      nodes.push(...(all.length > 1 && own.length > 0 ? [folderNode(memory, own)] : own));
    }
    return nodes;
  });
  const parts = vscode.Disposable.from(view, changed, changedSoon, memories.onDidChange(changedSoon.trigger));
  return { refresh: () => changed.fire(), refreshSoon: changedSoon.trigger, dispose: () => void parts.dispose() };
}
