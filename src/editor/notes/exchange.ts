import * as vscode from 'vscode';
import { NOTE_TOOLS, noteImportProblemLines, summaryOfNoteImport } from '../../core/notes/exchange/import-report';
import type { NoteFormat } from '../../core/reports/results';
import { plural } from '../../core/text/excerpt';
import { registerCommand } from '../common/commands';
import { asMessage } from '../common/escaping';
import { announce, reportError, working } from '../common/feedback';
import { askWhatToImport, askWhereToSave } from '../common/file-dialogs';
import type { Memories } from '../memory/memories';

const HINTS = {
  find: "ADRs, and other tools' notes in their usual places",
  files: 'An export of Backstory or of another tool',
  folders: 'A folder of decision records or of exports',
};

const FORMATS: (vscode.QuickPickItem & { format: NoteFormat; ending: string })[] = [
  { label: 'Markdown', detail: 'All the notes as one readable document', format: 'markdown', ending: 'notes.md' },
  { label: 'JSON Lines', detail: 'Every note and correction, without loss', format: 'jsonl', ending: 'notes.jsonl' },
  { label: 'MIF', detail: "Lore Context's Memory Interchange Format", format: 'mif', ending: 'notes.mif.json' },
  {
    label: 'Agent Trace',
    detail: 'Which conversation wrote which lines',
    format: 'agent-trace',
    ending: 'agent-trace.jsonl',
  },
];

async function importNotes(memories: Memories, log: vscode.LogOutputChannel): Promise<void> {
  const memory = await memories.choose();
  const paths = memory && (await askWhatToImport('Import Notes', HINTS));
  if (!paths) return;

  // It writes into the repository, and some tools' stores are private, so the user chooses among what was found.
  let report = await working('Looking for notes', () => memory.ask('notes.import', { paths, dryRun: true }));
  if (report.notes.length + report.corrections > 0) {
    const found = report.tools.map(({ tool, added, updated }) => ({
      label: NOTE_TOOLS[tool],
      description: plural(added + updated, 'new note'),
      picked: true,
      tool,
    }));
    const options = {
      title: 'Import Notes',
      placeHolder: 'These become files in .backstory/notes',
      ignoreFocusOut: true,
    };
    const tools = (await vscode.window.showQuickPick(found, { ...options, canPickMany: true }))?.map(
      ({ tool }) => tool,
    );
    if (!tools?.length) return;
    report = await working('Importing notes', () => memory.ask('notes.import', { paths, tools }));
    memories.announceChange();
  }
  const problems = noteImportProblemLines(report);
  const summary = report.tools.length + problems.length > 0 ? summaryOfNoteImport(report) : 'No notes were found.';
  const hasFailures = report.failed.length > 0;
  void announce(log, { folder: memory.name, summary, reasons: problems, hasFailures, example: problems[0] });
}

async function exportNotes(memories: Memories): Promise<void> {
  const memory = await memories.choose();
  const picked = memory && (await vscode.window.showQuickPick(FORMATS, { title: 'Export Notes' }));
  const file = picked && (await askWhereToSave('Export Notes', `${memory.name}.${picked.ending}`));
  if (!file) return;
  const request = { format: picked.format, file, overwrite: true };
  const { notes = 0, records, leftOut } = await working('Exporting', () => memory.ask('exportNotes', request));
  const message = [
    `Wrote ${records === undefined ? plural(notes, 'note') : plural(records, 'record')} to ${file}.`,
    ...leftOut.slice(0, 1).map(({ path, reason }) => `Left out ${plural(leftOut.length, 'file')}; ${path}: ${reason}.`),
  ];
  vscode.window
    .showInformationMessage(asMessage(message.join(' ')), 'Open')
    .then((choice) => (choice ? vscode.window.showTextDocument(vscode.Uri.file(file)) : undefined))
    .then(undefined, reportError);
}

export function registerNoteExchange(memories: Memories, log: vscode.LogOutputChannel): vscode.Disposable {
  return vscode.Disposable.from(
    registerCommand('backstory.notes.import', () => importNotes(memories, log)),
    registerCommand('backstory.notes.export', () => exportNotes(memories)),
  );
}
