import { isAbsolute, relative, sep } from 'node:path';
import * as vscode from 'vscode';
import { causeOf } from '../../core/errors';
import { asLabel } from '../common/escaping';
import { FolderMemory, type Changed } from './folder-memory';
import type { MemoryAddress } from './worker/protocol';
import type { Workers } from './worker/workers';

function addressOf({ uri }: vscode.WorkspaceFolder, editorFolder: string): MemoryAddress {
  const workspaceId = vscode.workspace.getConfiguration('backstory', uri).get<string>('workspaceId') || undefined;
  return { folder: uri.fsPath, trusted: vscode.workspace.isTrusted, workspaceId, editorFolder };
}

function holds(root: string, path: string): boolean {
  const inside = relative(root, path);
  return inside.split(sep)[0] !== '..' && !isAbsolute(inside);
}

/** One memory for each repository among the window's folders. */
export class Memories {
  private readonly content = new vscode.EventEmitter<Changed>();
  private readonly activity = new vscode.EventEmitter<void>();
  private readonly opening = new vscode.EventEmitter<void>();
  /** What a query would answer may have changed. */
  readonly onDidChange = this.content.event;
  readonly onDidChangeActivity = this.activity.event;
  readonly onDidChangeFolders = this.opening.event;
  /** Why a folder of the window has no memory. */
  failure?: string;
  private readonly subscriptions: vscode.Disposable;
  private readonly guests = new Map<string, FolderMemory>();
  private current: Promise<FolderMemory[]>;

  constructor(
    private readonly workers: Workers,
    private readonly log: vscode.LogOutputChannel,
    private readonly editorFolder: string,
  ) {
    this.current = this.open([]);
    const reopen = (): void => {
      this.current = this.current.then((before) => this.open(before));
      this.opening.fire();
      this.content.fire('anything');
    };
    this.subscriptions = vscode.Disposable.from(
      this.content,
      this.activity,
      this.opening,
      vscode.workspace.onDidChangeWorkspaceFolders(reopen),
      vscode.workspace.onDidGrantWorkspaceTrust(reopen),
      vscode.workspace.onDidChangeConfiguration(
        (event) => event.affectsConfiguration('backstory.workspaceId') && reopen(),
      ),
    );
  }

  all(): Promise<FolderMemory[]> {
    return this.current;
  }

  /** The innermost, where one repository lies in another. */
  async of(uri: vscode.Uri): Promise<FolderMemory | undefined> {
    const around = uri.scheme === 'file' ? (await this.current).filter(({ root }) => holds(root, uri.fsPath)) : [];
    return around.sort((a, b) => b.root.length - a.root.length)[0];
  }

  async at(root: string): Promise<FolderMemory> {
    const memory = (await this.current).find((each) => each.root === root) ?? this.guests.get(root);
    if (!memory) throw new Error(`${root} is no longer open in this window.`);
    return memory;
  }

  /** Lets links lead into a workspace that is not open in this window, as a hit from there does. */
  admit(root: string, workspaceId: string): void {
    const address = { folder: root, trusted: false, workspaceId };
    const deaf = { contentChanged: () => undefined, activityChanged: () => undefined };
    if (!this.guests.has(root)) this.guests.set(root, new FolderMemory(root, address, this.workers, deaf));
  }

  /** For what is the same in all. */
  async first(): Promise<FolderMemory> {
    const [memory] = await this.current;
    if (!memory) throw new Error(this.failure ?? 'Open a folder first.');
    return memory;
  }

  /** Asks which, if there are several. */
  async choose(): Promise<FolderMemory | undefined> {
    const all = await this.current;
    if (all.length <= 1) return this.first();
    const items = all.map((memory) => ({ label: asLabel(memory.name), description: asLabel(memory.root), memory }));
    return (await vscode.window.showQuickPick(items, { placeHolder: 'For which folder?' }))?.memory;
  }

  announceChange(what: Changed = 'anything'): void {
    this.content.fire(what);
  }

  dispose(): void {
    this.subscriptions.dispose();
    for (const guest of this.guests.values()) guest.close();
  }

  private async open(before: readonly FolderMemory[]): Promise<FolderMemory[]> {
    const listener = {
      contentChanged: (what: Changed) => this.content.fire(what),
      activityChanged: () => this.activity.fire(),
    };
    const opened: FolderMemory[] = [];
    this.failure = undefined;
    for (const address of (vscode.workspace.workspaceFolders ?? [])
      .filter(({ uri }) => uri.scheme === 'file')
      .map((folder) => addressOf(folder, this.editorFolder))) {
      try {
        const root = await this.workers.answering.ask(address, 'root');
        if (opened.some((memory) => memory.root === root)) continue;
        opened.push(
          before.find((memory) => memory.hasAddress(address)) ??
            new FolderMemory(root, address, this.workers, listener),
        );
      } catch (error) {
        this.failure = causeOf(error);
        this.log.error(`${address.folder}: ${this.failure}`);
      }
    }
    for (const memory of before) if (!opened.includes(memory)) memory.close();
    return opened;
  }
}
