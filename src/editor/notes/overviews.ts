import * as vscode from 'vscode';
import { causeOf } from '../../core/errors';
import type { NoteRow, Overview } from '../../core/notes/overview';
import { mapPaced } from '../../core/support/pacing';
import { debounced } from '../common/debounce';
import type { FolderMemory } from '../memory/folder-memory';
import type { Memories } from '../memory/memories';

export interface FolderOverview extends Overview {
  memory: FolderMemory;
  hash?: number;
}

const SETTLE_MS = { notes: 100, code: 1500 };
const NOT_CODE = /\/(?:\.git|\.backstory|node_modules)\//;

/** Every folder's notes as they stand, worked out anew when a note or the code changes, in the editor or outside it. */
export class Overviews {
  private readonly changed = new vscode.EventEmitter<readonly FolderOverview[]>();
  readonly onDidChange = this.changed.event;
  hasNotes = false;
  private readonly subscriptions: vscode.Disposable;
  private latest: Promise<FolderOverview[]> = Promise.resolve([]);
  private isQueued = false;

  constructor(
    private readonly memories: Memories,
    private readonly log: vscode.LogOutputChannel,
  ) {
    const notesChanged = debounced(SETTLE_MS.notes, () => this.refresh());
    const codeChanged = debounced(SETTLE_MS.code, () => this.refresh());
    const files = vscode.workspace.createFileSystemWatcher('**');
    this.subscriptions = vscode.Disposable.from(
      ...[this.changed, notesChanged, codeChanged, files],
      memories.onDidChange((what) => what !== 'history' && notesChanged.trigger()),
      ...[files.onDidCreate, files.onDidChange, files.onDidDelete].map((event) =>
        event(({ path }) => this.hasNotes && !NOT_CODE.test(path) && codeChanged.trigger()),
      ),
    );
    this.refresh();
  }

  all(): Promise<FolderOverview[]> {
    return this.latest;
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  /** One at a time, and at most one waiting. */
  private refresh(): void {
    if (this.isQueued) return;
    this.isQueued = true;
    this.latest = this.latest.then(async (before) => {
      this.isQueued = false;
      const all = await Promise.all((await this.memories.all()).map((memory) => this.overviewOf(memory, before)));
      this.hasNotes = all.some(({ notes }) => notes.length > 0);
      if (all.length !== before.length || all.some((each, at) => each !== before[at])) this.changed.fire(all);
      return all;
    });
  }

  private async overviewOf(memory: FolderMemory, before: readonly FolderOverview[]): Promise<FolderOverview> {
    const known = before.find((each) => each.memory === memory) ?? { memory, notes: [], problems: [] };
    try {
      const packed = await memory.ask('notes.overview', known.hash);
      if (!packed) return known;
      const pages = await mapPaced(packed.pages, (page) => JSON.parse(page) as NoteRow[]);
      return { memory, hash: packed.hash, notes: pages.flat(), problems: packed.problems };
    } catch (error) {
      this.log.error(`${memory.name}: ${causeOf(error)}`);
      return { memory, notes: [], problems: [] };
    }
  }
}
