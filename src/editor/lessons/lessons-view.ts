import * as vscode from 'vscode';
import type { KnownError } from '../../core/lessons/results';
import { registerCommand } from '../common/commands';
import { tell, working } from '../common/feedback';
import { createMemoryTree } from '../common/memory-tree';
import type { TreeNode } from '../common/tree';
import type { FolderMemory } from '../memory/folder-memory';
import type { Memories } from '../memory/memories';
import { dangerNode, errorNode } from './lesson-nodes';

const VIEW = 'backstory.lessons';

const section = (label: string, nodes: TreeNode[]): TreeNode[] =>
  nodes.length > 0
    ? [{ label, collapsibleState: vscode.TreeItemCollapsibleState.Expanded, children: () => nodes }]
    : [];

const orPasted = async (selected = ''): Promise<string | undefined> =>
  selected.trim() ||
  vscode.window.showInputBox({ placeHolder: 'Paste an error, or a whole log', ignoreFocusOut: true });

function selectedInEditor(): string | undefined {
  const editor = vscode.window.activeTextEditor;
  return editor?.document.getText(editor.selection);
}

/** An extension can get at a terminal's selection only by way of the clipboard. */
async function selectedInTerminal(): Promise<string> {
  const { clipboard } = vscode.env;
  const before = await clipboard.readText();
  await clipboard.writeText('');
  await vscode.commands.executeCommand('workbench.action.terminal.copySelection');
  const selected = await clipboard.readText();
  await clipboard.writeText(before);
  return selected;
}

/** Danger zones and recurring errors, below the answer to the last error that was looked up. */
export function registerLessonsView(memories: Memories): vscode.Disposable {
  let lookedUp: { memory: FolderMemory; text: string } | undefined;

  const tree = createMemoryTree(VIEW, memories, async (memory) => {
    const errorNodes = (errors: KnownError[], isUnfolded: boolean): TreeNode[] =>
      errors.map((each) => errorNode(memory.root, each, isUnfolded));
    const matches =
      lookedUp?.memory === memory ? (await memory.ask('lessons.errors', { text: lookedUp.text })).errors : [];
    const [{ zones }, { errors }] = [await memory.ask('lessons.dangers'), await memory.ask('lessons.errors')];
    return [
      ...section('The error that you looked up', errorNodes(matches, true)),
      ...section(
        'Danger zones',
        zones.map((zone) => dangerNode(memory.root, zone)),
      ),
      ...section('Recurring errors', errorNodes(errors, false)),
    ];
  });

  async function lookUp(text: string | undefined): Promise<void> {
    const memory = text?.trim() ? await memories.choose() : undefined;
    if (!memory || !text) return;
    const { total } = await working('Looking for earlier times', () => memory.ask('lessons.errors', { text }));
    lookedUp = { memory, text };
    tree.refresh();
    if (total > 0) await vscode.commands.executeCommand(`${VIEW}.focus`);
    else tell('No session in this workspace met that error.');
  }

  return vscode.Disposable.from(
    tree,
    registerCommand('backstory.findError', async () => lookUp(await orPasted(selectedInEditor()))),
    registerCommand('backstory.findError.terminal', async () => lookUp(await orPasted(await selectedInTerminal()))),
  );
}
