import * as vscode from 'vscode';
import { logText } from '../../core/trust/log-text';
import { registerCommand } from '../common/commands';
import { tellQuietly } from '../common/feedback';
import type { ReadOnlyTexts } from '../common/read-only-text';
import type { Memories } from '../memory/memories';
import { sessionOf } from '../timeline/pick-session';
import { registerChatTools } from './chat-tools';
import { registerSetup } from './setup-command';

const MAX_LOG_ENTRIES = 2000;

async function copyHandoff(memories: Memories, argument: unknown): Promise<void> {
  const link = await sessionOf(memories, argument, 'Which session should another agent take over?');
  if (!link) return;
  const memory = await memories.at(link.root);
  const briefing = await memory.ask('briefings.handoff', { session: link.session });
  await vscode.env.clipboard.writeText(briefing.text);
  await memory.ask('trust.served', briefing, 'handoff', 'the clipboard');
  tellQuietly(`Copied about ${briefing.tokens} tokens`);
}

export function registerAgents(
  memories: Memories,
  texts: ReadOnlyTexts,
  log: vscode.LogOutputChannel,
): vscode.Disposable {
  return vscode.Disposable.from(
    registerChatTools(memories, log),
    registerSetup(memories, texts, log),
    registerCommand('backstory.handoff', (argument) => copyHandoff(memories, argument)),
    registerCommand('backstory.notes.log', async () => {
      const found = await (await memories.choose())?.ask('trust.log', { limit: MAX_LOG_ENTRIES });
      if (found) await texts.show('Backstory Note Log', logText(found.entries));
    }),
  );
}
