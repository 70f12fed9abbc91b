import * as vscode from 'vscode';
import { describeDiagnosis } from '../../core/upkeep/diagnosis-text';
import { registerCommand } from '../common/commands';
import { workingQuietly } from '../common/feedback';
import type { ReadOnlyTexts } from '../common/read-only-text';
import type { Memories } from '../memory/memories';

/** A remote window's extensions run on the remote machine. */
const remoteNote = (remote: string): string =>
  [
    `This window is remote (${remote}), so Backstory sees the agents that run there.`,
    'Copilot Chat and Cursor keep their chats on your own machine, out of its reach.',
    'Export those, copy them over, and use "Backstory: Import Transcripts…".',
  ].join('\n');

export function registerDoctor(memories: Memories, texts: ReadOnlyTexts): vscode.Disposable {
  return registerCommand('backstory.doctor', async () => {
    const memory = await memories.choose();
    if (!memory) return;
    const diagnosis = await workingQuietly('Looking for transcripts', () => memory.ask('doctor'));
    const { remoteName } = vscode.env;
    const report = [memory.root, ...(remoteName ? [remoteNote(remoteName)] : []), describeDiagnosis(diagnosis, false)];
    await texts.show('Backstory Doctor', report.join('\n\n'));
  });
}
