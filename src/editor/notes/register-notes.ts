import * as vscode from 'vscode';
import type { Memories } from '../memory/memories';
import { registerCorrections } from './corrections';
import { registerNoteDiagnostics } from './diagnostics';
import { registerNoteExchange } from './exchange';
import { registerNoteLenses } from './lenses';
import { registerNoteForm } from './note-form';
import { registerNotePage } from './note-page';
import { registerNotesView } from './notes-view';
import { Overviews } from './overviews';
import { registerRecordDecision } from './record-decision';
import { registerWikiLinks } from './wiki-links';

export function registerNotes(
  memories: Memories,
  log: vscode.LogOutputChannel,
  { extensionUri, workspaceState }: vscode.ExtensionContext,
): vscode.Disposable {
  const overviews = new Overviews(memories, log);
  return vscode.Disposable.from(
    overviews,
    registerRecordDecision(memories),
    registerNoteForm(memories, overviews, extensionUri),
    registerNotePage(memories, overviews, extensionUri),
    registerCorrections(memories, overviews),
    registerNotesView(overviews, workspaceState),
    registerNoteLenses(memories, overviews),
    registerNoteDiagnostics(overviews),
    registerWikiLinks(memories),
    registerNoteExchange(memories, log),
  );
}
