import * as vscode from 'vscode';
import { registerAgents } from './editor/agents/register-agents';
import { registerArchiveCommands } from './editor/archive/archive-commands';
import { registerBackgroundImport } from './editor/archive/background-import';
import { registerDoctor } from './editor/archive/doctor';
import { registerImportCommands } from './editor/archive/import-command';
import { ReadOnlyTexts } from './editor/common/read-only-text';
import { registerExplain } from './editor/explain/register-explain';
import { registerGutter } from './editor/gutter';
import { registerHover } from './editor/hover/register-hover';
import { registerLessonsView } from './editor/lessons/lessons-view';
import { registerProposalsView } from './editor/lessons/proposals-view';
import { Memories } from './editor/memory/memories';
import { Workers } from './editor/memory/worker/workers';
import { registerNotes } from './editor/notes/register-notes';
import { registerConversationPage } from './editor/pages/conversation-page';
import { registerHistoryPage } from './editor/pages/history-page';
import { registerCoverageView } from './editor/reports/coverage-view';
import { registerDraft } from './editor/reports/draft';
import { registerSearch } from './editor/search/register-search';
import { registerTeam } from './editor/team/register-team';
import { registerTimeline } from './editor/timeline/register-timeline';
import { registerWindow } from './editor/window/register-window';

export function activate(context: vscode.ExtensionContext): void {
  const { extensionUri, globalStorageUri, subscriptions } = context;
  const log = vscode.window.createOutputChannel('Backstory', { log: true });
  const workers = new Workers(vscode.Uri.joinPath(extensionUri, 'dist', 'worker.js').fsPath);
  const memories = new Memories(workers, log, vscode.Uri.joinPath(globalStorageUri, '..', '..').fsPath);
  const texts = new ReadOnlyTexts();
  subscriptions.push(
    log,
    workers,
    memories,
    texts,
    registerHover(memories, log),
    registerExplain(memories, log, context),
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
    registerWindow(memories, log, context.extension.id),
    registerBackgroundImport(memories, log),
  );
}
