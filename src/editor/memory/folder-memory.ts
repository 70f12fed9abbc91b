import { basename, relative, sep } from 'node:path';
import * as vscode from 'vscode';
import { causeOf } from '../../core/errors';
import type { ImportReport, ImportRequest, WatchControl } from '../../core/importing/importer';
import { watchNotes } from '../../core/notes/note-watch';
import { debounced } from '../common/debounce';
import type { Watch } from './worker/client';
import type { Answer, Job, JobArguments, JobControl, MemoryAddress, Query, Question } from './worker/protocol';
import type { Workers } from './worker/workers';

export type Activity = { state: 'importing'; share: number } | { state: 'idle' } | { state: 'failed'; message: string };

/** An import in the background shows no progress unless it takes longer than this. */
const QUIET_MS = 1000;
const NOTES_SETTLE_MS = 300;

/** An import changes only the history, and no note. */
export type Changed = 'history' | 'anything';

export interface MemoryListener {
  contentChanged(what: Changed): void;
  activityChanged(): void;
}

/** The memory of one repository that is open in the window. The work itself happens in the workers. */
export class FolderMemory {
  /** It begins as importing, so that nothing says "none found" before the first look. */
  activity: Activity = { state: 'importing', share: 0 };
  /** While passages are being embedded, the share that is done. */
  embedded?: number;
  private readonly notesChanged = debounced(NOTES_SETTLE_MS, () => this.listener.contentChanged('anything'));
  private readonly notesWatch: { close: () => void };

  constructor(
    readonly root: string,
    private readonly address: MemoryAddress,
    private readonly workers: Workers,
    private readonly listener: MemoryListener,
  ) {
    this.notesWatch = watchNotes(root, this.notesChanged.trigger);
  }

  get name(): string {
    return basename(this.root);
  }

  ask<Name extends Query>(name: Name, ...args: Question<Name>): Promise<Answer<Name>> {
    return this.workers[name.startsWith('team') ? 'importing' : 'answering'].ask(this.address, name, ...args);
  }

  run<Name extends Job>(name: Name, args: JobArguments<Name>, control: JobControl): Promise<Answer<Name>> {
    return this.workers[/^(?:semantic|explanations)\./.test(name) ? 'answering' : 'importing'].run(
      this.address,
      name,
      args,
      control,
    );
  }

  /** Embeds what is new, if semantic search is on. */
  async embed(signal: AbortSignal): Promise<void> {
    const show = (share?: number): void => {
      this.embedded = share;
      this.listener.activityChanged();
    };
    try {
      await this.run('semantic.catchUp', [], { signal, onProgress: ({ share }) => show(share) });
    } finally {
      if (this.embedded !== undefined) show();
    }
  }

  async import(request: ImportRequest, { onProgress, signal }: JobControl = {}): Promise<ImportReport> {
    try {
      const report = await this.run('import', [request], {
        signal,
        onProgress: (progress) => {
          this.setActivity({ state: 'importing', share: progress.share });
          onProgress?.(progress);
        },
      });
      this.setActivity({ state: 'idle' });
      return report;
    } catch (error) {
      this.fail(error);
      throw error;
    } finally {
      this.listener.contentChanged('history');
    }
  }

  watch({ poll, onImported, onError }: WatchControl): Watch {
    let began: number | undefined;
    return this.workers.importing.watch(this.address, {
      poll,
      onProgress: ({ share }) => {
        if (Date.now() - (began ??= Date.now()) > QUIET_MS || this.activity.state === 'importing')
          this.setActivity({ state: 'importing', share });
      },
      onImported: (report, hasChanged) => {
        const wasIdle = this.activity.state === 'idle';
        began = undefined;
        if (!wasIdle) this.setActivity({ state: 'idle' });
        if (hasChanged || !wasIdle) this.listener.contentChanged('history');
        onImported(report, hasChanged);
      },
      onError: (error) => {
        this.fail(error);
        onError(error);
      },
    });
  }

  fail(error: unknown): void {
    this.setActivity({ state: 'failed', message: causeOf(error) });
    this.listener.contentChanged('history');
  }

  /** Rejects a path that is not a file of this workspace, whoever supplied it. */
  async uriOf(path: string): Promise<vscode.Uri> {
    const inside = await this.ask('resolve', { path });
    return vscode.Uri.joinPath(vscode.Uri.file(this.root), inside.path);
  }

  /** Relative to the root, with forward slashes. */
  pathOf(uri: vscode.Uri): string {
    return relative(this.root, uri.fsPath).replaceAll(sep, '/');
  }

  hasAddress(address: MemoryAddress): boolean {
    return JSON.stringify(address) === JSON.stringify(this.address);
  }

  close(): void {
    this.notesWatch.close();
    this.notesChanged.dispose();
    this.workers.answering.close(this.address);
    this.workers.importing.close(this.address);
  }

  private setActivity(activity: Activity): void {
    this.activity = activity;
    this.listener.activityChanged();
  }
}
