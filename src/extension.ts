import * as vscode from 'vscode';
import { registerAgents } from './editor/agents/register-agents';
import { registerArchiveCommands } from './editor/archive-commands';
import { registerBackgroundImport } from './editor/background-import';
import { registerDoctor } from './editor/doctor';
import { registerGutter } from './editor/gutter';
import { registerHover } from './editor/hover/register-hover';
import { registerImportCommands } from './editor/import-command';
import { registerLessonsView } from './editor/lessons/lessons-view';
import { registerProposalsView } from './editor/lessons/proposals-view';
import { Memories } from './editor/memories';
import { registerNotes } from './editor/notes/register-notes';
import { registerConversationPage } from './editor/pages/conversation-page';
import { registerHistoryPage } from './editor/pages/history-page';
import { ReadOnlyTexts } from './editor/read-only-text';
import { registerCoverageView } from './editor/reports/coverage-view';
import { registerDraft } from './editor/reports/draft';
import { registerSearch } from './editor/search/register-search';
import { registerStatusBar } from './editor/status-bar';
import { registerTeam } from './editor/team/register-team';
import { registerTimeline } from './editor/timeline/register-timeline';
import { Workers } from './editor/worker/workers';

export function activate(context: vscode.ExtensionContext): void {
  const { extensionUri, globalStorageUri, subscriptions } = context;
  const log = vscode.window.createOutputChannel('Backstory');
  const workers = new Workers(vscode.Uri.joinPath(extensionUri, 'dist', 'worker.js').fsPath);
  const memories = new Memories(workers, log, vscode.Uri.joinPath(globalStorageUri, '..', '..').fsPath);
  const texts = new ReadOnlyTexts();
  subscriptions.push(
    log,
    workers,
    memories,
    texts,
    registerHover(memories, log),
    registerNotes(memories, log, context),
    registerCoverageView(memories),
    registerDraft(memories),
    registerSearch(memories, texts, log, extensionUri),
    registerConversationPage(memories, extensionUri),
    registerHistoryPage(memories, extensionUri),
    registerTimeline(memories),
    registerGutter(memories),
    registerImportCommands(memories, log),
    registerArchiveCommands(memories),
    registerDoctor(memories, texts),
    registerAgents(memories, texts, log),
    registerLessonsView(memories),
    registerProposalsView(memories),
    registerTeam(memories, texts, log, context.secrets),
    registerStatusBar(memories),
    registerBackgroundImport(memories, log),
  );
}
