import * as v from 'valibot';
import * as vscode from 'vscode';
import type { ConversationContent, MoreTurns } from '../../../webview/protocol';
import { agentOf } from '../../core/transcripts/agent-names';
import { registerCommand } from '../common/commands';
import { CodeLink, ConversationLink, openCode } from '../common/links';
import type { Memories } from '../memory/memories';
import { Reader } from './reader';

/** In turns. More at once would hold up the editor, which copies them twice. */
const BATCH = 30;

export function registerConversationPage(memories: Memories, extensionUri: vscode.Uri): vscode.Disposable {
  const reader = new Reader<ConversationContent | MoreTurns>(extensionUri, 'conversation', async (root, wanted) => {
    const { session, after = 0, before } = wanted;
    const range = before ? { from: before - BATCH, to: before - 1 } : { from: after + 1, to: after + BATCH };
    return { session, more: (await (await memories.at(root)).ask('conversation', session, range)).conversation };
  });
  return vscode.Disposable.from(
    reader,
    registerCommand('backstory.openConversation', async (argument) => {
      const { root, session, turn, path, quote } = v.parse(ConversationLink, argument);
      const range = { from: (turn ?? 1) - BATCH / 2, to: (turn ?? 1) + BATCH };
      const detail = await reader.expect((await memories.at(root)).ask('conversation', session, range));
      reader.show(root, detail.title, { ...detail, agentName: agentOf(detail), focus: { turn, path, quote } });
    }),
    registerCommand('backstory.openCode', async (argument) => {
      const link = v.parse(CodeLink, argument);
      await openCode(await memories.at(link.root), link);
    }),
  );
}
