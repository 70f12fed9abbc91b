import { basename } from 'node:path';
import * as v from 'valibot';
import * as vscode from 'vscode';
import type { ImportReport, ImportRequest } from '../../core/importing/importer';
import { isFromElsewhere, problemLinesOf, summaryOfImport } from '../../core/importing/summary';
import { percent, plural } from '../../core/text/excerpt';
import { registerCommand } from '../common/commands';
import { asMessage } from '../common/escaping';
import { announce, reportError, tell, working, workingCancellably } from '../common/feedback';
import { askWhatToImport } from '../common/file-dialogs';
import type { FolderMemory } from '../memory/folder-memory';
import type { Memories } from '../memory/memories';

const HINTS = {
  find: "Look in the agents' own folders on this machine",
  files: 'Each is imported, wherever it was recorded',
  folders: 'Sessions of other projects are left out',
};

const GivenPaths = v.object({ root: v.optional(v.string()), paths: v.array(v.string()), all: v.optional(v.boolean()) });

async function askForRequest(): Promise<ImportRequest | undefined> {
  const paths = await askWhatToImport('Import Transcripts', HINTS);
  return paths && (paths.length > 0 ? { paths } : {});
}

async function runImport(
  memory: FolderMemory,
  request: ImportRequest,
  log: vscode.LogOutputChannel,
): Promise<ImportReport> {
  const report = await workingCancellably('Importing transcripts', (signal, show) =>
    memory.import(request, {
      signal,
      onProgress: ({ share, path = '' }) => show(share, asMessage(`${percent(share)} · ${basename(path)}`)),
    }),
  );
  const [first] = [...report.failed, ...report.skipped];
  announce(log, {
    folder: memory.name,
    summary: summaryOfImport(report),
    reasons: problemLinesOf(report),
    hasFailures: report.failed.length > 0,
    example: first && `${basename(first.path)}: ${first.reason}.`,
    offer: report.skipped.some(isFromElsewhere) ? 'Import Those Too' : undefined,
  })
    .then((wantsAll) => (wantsAll ? runImport(memory, { ...request, all: true }, log) : undefined))
    .catch(reportError);
  return report;
}

export function registerImportCommands(memories: Memories, log: vscode.LogOutputChannel): vscode.Disposable {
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
      tell(`Indexed ${plural(sessions, 'session')}.`);
    }),
  );
}
