import { posix } from 'node:path';
import * as vscode from 'vscode';
import type { FolderMemory } from '../memory/folder-memory';
import type { Links } from './links';

/** A row that knows its children. */
export interface TreeNode extends vscode.TreeItem {
  children?: () => TreeNode[] | Promise<TreeNode[]>;
}

export const linkTo = <Id extends keyof Links>(command: Id, link: Links[Id]): vscode.Command => ({
  command,
  title: 'Open',
  arguments: [link],
});

export const fileLook = (path: string): TreeNode => ({
  label: posix.basename(path),
  description: posix.dirname(path).replace(/^\.$/, ''),
  tooltip: path,
});

/** Unless it is told otherwise, the editor reads out the tooltip, which need not say what the row is. */
function withAccessibleName(node: TreeNode): TreeNode {
  const label = [node.label, node.description]
    .filter((part) => typeof part === 'string')
    .filter(Boolean)
    .join(', ');
  return { ...node, accessibilityInformation: { label } };
}

export function folderNode(memory: FolderMemory, children: TreeNode[]): TreeNode {
  return {
    id: memory.root,
    label: memory.name,
    iconPath: new vscode.ThemeIcon('root-folder'),
    collapsibleState: vscode.TreeItemCollapsibleState.Expanded,
    children: () => children,
  };
}

const PAGE = 50;

/** A long list unfolds a page at a time. */
export function paged<Item>(items: readonly Item[], nodeOf: (item: Item) => TreeNode): TreeNode[] {
  const rest = items.slice(PAGE);
  const collapsibleState = vscode.TreeItemCollapsibleState.Collapsed;
  const more = { label: `${rest.length} more`, collapsibleState, children: () => paged(rest, nodeOf) };
  return [...items.slice(0, PAGE).map(nodeOf), ...(rest.length > 0 ? [more] : [])];
}

export function createTree(
  id: string,
  onDidChangeTreeData: vscode.Event<void>,
  roots: () => Promise<TreeNode[]>,
): vscode.TreeView<TreeNode> {
  return vscode.window.createTreeView<TreeNode>(id, {
    showCollapseAll: true,
    treeDataProvider: {
      onDidChangeTreeData,
      getTreeItem: withAccessibleName,
      getChildren: (node) => (node ? node.children?.() : roots()),
    },
  });
}
