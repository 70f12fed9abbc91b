import * as vscode from 'vscode';
import { plural } from '../../core/text/excerpt';
import type { Redacted } from '../../core/upkeep/redact-stored';
import { summaryOfRedaction } from '../../core/upkeep/redaction-text';
import { registerCommand } from '../common/commands';
import { workingQuietly, tell, isConfirmed } from '../common/feedback';
import { askWhereToSave } from '../common/file-dialogs';
import type { Memories } from '../memory/memories';
import { sessionOf } from '../timeline/pick-session';

async function forgetSession(memories: Memories, argument: unknown): Promise<void> {
  const link = await sessionOf(memories, argument, 'Which session should be forgotten?');
  if (!link) return;
  const memory = await memories.at(link.root);
  const { title } = await memory.ask('forget', link.session, { dryRun: true });
  const detail =
    "It is deleted from Backstory's archive and will not be imported again. The agent's own transcript is untouched.";
  if (!(await isConfirmed(`Forget “${title}”?`, detail, 'Forget'))) return;
  const progress = { location: { viewId: 'backstory.timeline' } };
  await vscode.window.withProgress(progress, () => memory.ask('forget', link.session));
  memories.announceChange();
}

async function redactArchive(memories: Memories): Promise<void> {
  const memory = await memories.choose();
  if (!memory) return;
  const redact = (dryRun: boolean): Thenable<Redacted> =>
    workingQuietly('Looking for secrets', () => memory.ask('redact', { dryRun }));
  const found = await redact(true);
  const [summary = '', ...notes] = summaryOfRedaction(found, true);
  if (found.events === 0) return tell([summary, ...notes].join(' '));
  const detail = ["This cannot be undone. The agents' own transcripts are untouched.", ...notes].join('\n');
  if (!(await isConfirmed(summary, detail, 'Remove'))) return;
  await redact(false);
  memories.announceChange();
}

async function exportArchive(memories: Memories): Promise<void> {
  const memory = await memories.choose();
  const file = memory && (await askWhereToSave('Export Archive', `${memory.name}.backstory.gz`));
  if (!file) return;
  const { sessions } = await memory.ask('export', { file, overwrite: true });
  tell(`Wrote ${plural(sessions, 'session')} to ${file}. Import that file on the other machine.`);
}

export function registerArchiveCommands(memories: Memories): vscode.Disposable {
  return vscode.Disposable.from(
    registerCommand('backstory.forget', (argument) => forgetSession(memories, argument)),
    registerCommand('backstory.redact', () => redactArchive(memories)),
    registerCommand('backstory.export', () => exportArchive(memories)),
  );
}
