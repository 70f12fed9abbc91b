import * as vscode from 'vscode';
import { causeOf } from '../../core/errors';
import type { ImportReport } from '../../core/importing/importer';
import { problemLinesOf, summaryOfImport } from '../../core/importing/summary';
import type { FolderMemory } from '../memory/folder-memory';
import type { Memories } from '../memory/memories';
import { affectsImport, settingsFor } from '../memory/settings';
import type { Watch } from '../memory/worker/client';

/** Keeps each folder's memory up to date with what agents write. The watching itself happens in the worker. */
class BackgroundImport {
  private watches = Promise.resolve<Watch[]>([]);
  private lastProblems = '';

  constructor(
    private readonly memories: Memories,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  /** With the folders and settings as they are now. */
  restart(): void {
    this.watches = this.stop().then(async () =>
      (await Promise.all((await this.memories.all()).map((each) => this.start(each)))).flat(),
    );
  }

  async refresh(): Promise<void> {
    for (const watch of await this.watches) watch.refresh();
  }

  dispose(): void {
    void this.stop();
  }

  private async stop(): Promise<void> {
    for (const watch of await this.watches) watch.close();
  }

  private async start(memory: FolderMemory): Promise<Watch[]> {
    const onError = (error: unknown): void => this.log.error(`${memory.name}: ${causeOf(error)}`);
    try {
      const { poll, ...settings } = settingsFor(memory.root);
      await memory.ask('adoptEditorSettings', settings);
      this.memories.announceChange();
      return [memory.watch({ poll, onError, onImported: (report) => this.note(memory, report) })];
    } catch (error) {
      memory.fail(error);
      onError(error);
      return [];
    }
  }

  /** A session at work is updated every few seconds, which is no news. */
  private note(memory: FolderMemory, report: ImportReport): void {
    const problems = problemLinesOf(report).join('\n');
    const isNews = problems !== '' && problems !== this.lastProblems;
    this.lastProblems = problems;
    const summary = `${memory.name}: ${summaryOfImport(report)}`;
    if (isNews) this.log.warn(`${summary}\n${problems}`);
    else this.log[report.sessions.added > 0 ? 'info' : 'debug'](summary);
  }
}

export function registerBackgroundImport(memories: Memories, log: vscode.LogOutputChannel): vscode.Disposable {
  const importer = new BackgroundImport(memories, log);
  let wasFocused = vscode.window.state.focused;
  importer.restart();
  return vscode.Disposable.from(
    importer,
    memories.onDidChangeFolders(() => importer.restart()),
    vscode.workspace.onDidChangeConfiguration((event) => affectsImport(event) && importer.restart()),
    // The command line may have imported or forgotten something meanwhile.
    vscode.window.onDidChangeWindowState(({ focused }) => {
      if (focused && !wasFocused) void importer.refresh();
      wasFocused = focused;
    }),
  );
}
