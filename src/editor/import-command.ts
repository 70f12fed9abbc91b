import { basename } from 'node:path';
import * as v from 'valibot';
import * as vscode from 'vscode';
import type { ImportReport, ImportRequest } from '../core/importing/importer';
import { isFromElsewhere, problemLinesOf, summaryOfImport } from '../core/importing/summary';
import { plural } from '../core/text/excerpt';
import { askWhatToImport } from './file-dialogs';
import type { FolderMemory } from './folder-memory';
import type { Memories } from './memories';
import { asMessage, registerCommand, reportError, working, workingCancellably } from './messages';

const HINTS = {
  find: "Look in the agents' own folders on this machine",
  files: 'Each is imported, wherever it was recorded',
  folders: 'Sessions of other projects are left out',
};

const SHOW_REASONS = 'Show Reasons';
const IMPORT_ALL = 'Import Those Too';

const GivenPaths = v.object({ root: v.optional(v.string()), paths: v.array(v.string()), all: v.optional(v.boolean()) });

async function askForRequest(): Promise<ImportRequest | undefined> {
  const paths = await askWhatToImport('Import Transcripts', HINTS);
  return paths && (paths.length > 0 ? { paths } : {});
}

async function runImport(
  memory: FolderMemory,
  request: ImportRequest,
  log: vscode.OutputChannel,
): Promise<ImportReport> {
  const report = await workingCancellably('Importing transcripts', (signal, show) =>
    memory.import(request, {
      signal,
      onProgress: ({ share, path = '' }) => show(share, asMessage(`${Math.floor(share * 100)}% · ${basename(path)}`)),
    }),
  );
  announce(memory, request, report, log).catch(reportError);
  return report;
}

async function announce(
  memory: FolderMemory,
  request: ImportRequest,
  report: ImportReport,
  log: vscode.OutputChannel,
): Promise<void> {
  const problems = problemLinesOf(report);
  log.appendLine([`${memory.name}: ${summaryOfImport(report)}`, ...problems].join('\n'));
  const [first] = [...report.failed, ...report.skipped];
  const message = asMessage(summaryOfImport(report) + (first ? ` ${basename(first.path)}: ${first.reason}.` : ''));
  const actions = [
    ...(problems.length > 0 ? [SHOW_REASONS] : []),
    ...(report.skipped.some(isFromElsewhere) ? [IMPORT_ALL] : []),
  ];
  const choice = await (report.failed.length > 0
    ? vscode.window.showWarningMessage(message, ...actions)
    : vscode.window.showInformationMessage(message, ...actions));
  if (choice === SHOW_REASONS) log.show();
  if (choice === IMPORT_ALL) await runImport(memory, { ...request, all: true }, log);
}

export function registerImportCommands(memories: Memories, log: vscode.OutputChannel): vscode.Disposable {
  return vscode.Disposable.from(
    registerCommand('backstory.import', async (argument) => {
      const given = v.is(GivenPaths, argument) ? argument : undefined;
      const memory = await (given?.root ? memories.at(given.root) : memories.choose());
      const request = memory && (given ?? (await askForRequest()));
      return request && runImport(memory, request, log);
    }),
    registerCommand('backstory.reindex', async () => {
      const memory = await memories.choose();
      if (!memory) return;
      const { sessions } = await working('Rebuilding the index', () => memory.ask('reindex'));
      memories.announceChange();
      void vscode.window.showInformationMessage(`Indexed ${plural(sessions, 'session')}.`);
    }),
  );
}
