import * as vscode from 'vscode';

const SCHEME = 'backstory-text';

/** Reports as read-only documents, so that they can be searched and copied, and nothing in them is markup. */
export class ReadOnlyTexts {
  private readonly texts = new Map<string, string>();
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  private readonly provider = vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
    onDidChange: this.changed.event,
    provideTextDocumentContent: ({ path }) => this.texts.get(path) ?? '',
  });

  /** The name's ending chooses the colouring. */
  async show(name: string, text: string): Promise<void> {
    const uri = vscode.Uri.from({ scheme: SCHEME, path: `/${name}` });
    this.texts.set(uri.path, `${text}\n`);
    this.changed.fire(uri);
    await vscode.window.showTextDocument(uri);
  }

  dispose(): void {
    this.provider.dispose();
    this.changed.dispose();
  }
}
