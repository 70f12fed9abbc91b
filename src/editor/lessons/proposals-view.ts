import * as v from 'valibot';
import * as vscode from 'vscode';
import type { Proposal } from '../../core/proposals/results';
import { dayOf } from '../../core/text/dates';
import { capitalised, plural } from '../../core/text/excerpt';
import { registerCommand } from '../common/commands';
import { tellQuietly, tell, working } from '../common/feedback';
import { ProposalLink } from '../common/links';
import { createMemoryTree } from '../common/memory-tree';
import { linkTo, paged, type TreeNode } from '../common/tree';
import type { FolderMemory } from '../memory/folder-memory';
import type { Memories } from '../memory/memories';
import { iconOfKind } from '../notes/note-nodes';

const VIEW = 'backstory.proposals';

/** The row is itself the argument of its buttons. */
function proposalNode(root: string, { id, kind, title, target, evidence, held }: Proposal): TreeNode & ProposalLink {
  const link = { root, proposal: id };
  const source = `${evidence.kind === 'commit' ? `Commit ${evidence.id.slice(0, 7)}: ` : ''}${evidence.label}`;
  return {
    ...link,
    id: `${root} ${id}`,
    label: title,
    description: target?.replace(/^.*[/#]/, ''),
    tooltip: [
      `${capitalised(kind)} on ${target ?? 'the project'}${held ? `; take care: ${held}` : ''}`,
      `“${evidence.quote}”`,
      `${source} · ${dayOf(evidence.time)}`,
    ].join('\n\n'),
    iconPath: new vscode.ThemeIcon(held ? 'warning' : iconOfKind(kind)),
    contextValue: 'proposal',
    command:
      evidence.kind === 'turn'
        ? linkTo('backstory.openConversation', { root, session: evidence.session, turn: evidence.turn })
        : linkTo('backstory.proposals.edit', link),
  };
}

/** The selection, else the open file, else the clipboard. From the Explorer, the argument is the file. */
async function whatToCapture(argument: unknown): Promise<{ text?: string; file?: string; name?: string } | undefined> {
  if (argument instanceof vscode.Uri) return { file: argument.fsPath };
  const editor = vscode.window.activeTextEditor;
  const selected = editor?.document.getText(editor.selection).trim();
  const sources = [
    { label: '$(clippy) The Clipboard', read: async () => ({ text: await vscode.env.clipboard.readText() }) },
    ...(editor
      ? [
          {
            label: selected ? '$(selection) The Selection' : '$(file) The Open File',
            read: () => ({
              text: selected || editor.document.getText(),
              name: editor.document.uri.path.replace(/^.*\//, ''),
            }),
          },
        ]
      : []),
  ];
  return (await vscode.window.showQuickPick(sources, { placeHolder: 'Where is the thread or the document?' }))?.read();
}

export function registerProposalsView(memories: Memories): vscode.Disposable {
  const tree = createMemoryTree(VIEW, memories, async (memory) =>
    paged((await memory.ask('proposals.list')).proposals, (each) => proposalNode(memory.root, each)),
  );

  const onRow = (id: string, act: (memory: FolderMemory, proposal: string) => Promise<string>): vscode.Disposable =>
    registerCommand(`${VIEW}.${id}`, async (argument) => {
      const { root, proposal } = v.parse(ProposalLink, argument);
      tellQuietly(await act(await memories.at(root), proposal));
      tree.refresh();
    });

  async function announce(found: number, where: string, warning = ''): Promise<void> {
    tree.refresh();
    tell(`Found ${plural(found, 'new proposal')} in ${where}. ${warning}`);
    if (found > 0) await vscode.commands.executeCommand(`${VIEW}.focus`);
  }

  return vscode.Disposable.from(
    tree,
    onRow('accept', async (memory, id) => `Saved as ${(await memory.ask('proposals.accept', id)).file}`),
    onRow('dismiss', async (memory, id) => `Dismissed “${(await memory.ask('proposals.dismiss', id)).title}”`),
    registerCommand('backstory.backfill', async () => {
      const memory = await memories.choose();
      const found = memory && (await working('Reading commit messages', () => memory.ask('proposals.backfill')));
      if (found) await announce(found.proposals.length, plural(found.commits, 'commit'));
    }),
    registerCommand('backstory.capture', async (argument) => {
      const memory = await memories.choose();
      const request = memory && (await whatToCapture(argument));
      const found = request && (await memory.ask('proposals.capture', request));
      if (found) await announce(found.proposals.length, found.name, found.warning);
    }),
  );
}
