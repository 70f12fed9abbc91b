import { randomBytes } from 'node:crypto';
import * as vscode from 'vscode';
import type { PageProtocol } from '../../../webview/protocol';
import { clip } from '../../core/text/excerpt';
import { reportError } from '../common/feedback';

const MAX_TAB_TITLE = 40;

function htmlOf(webview: vscode.Webview, folder: vscode.Uri, name: string): string {
  const nonce = randomBytes(18).toString('base64');
  const url = (file: string): string => webview.asWebviewUri(vscode.Uri.joinPath(folder, file)).toString();
  // The toolkit looks for the nonce in a meta element, and puts it on the one style element that it makes.
  const policy = `default-src 'none'; script-src 'nonce-${nonce}'; style-src ${webview.cspSource} 'nonce-${nonce}'; base-uri 'none'; form-action 'none'`;
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <title>Backstory: ${name.replace('-', ' ')}</title>
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <meta property="csp-nonce" content="${nonce}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <link rel="stylesheet" href="${url(`${name}.css`)}">
  </head>
  <body><script nonce="${nonce}" src="${url(`${name}.js`)}"></script></body>
</html>`;
}

/** A webview of which there is at most one. Its HTML is fixed; all content travels in messages. */
export class Page<Protocol extends PageProtocol> {
  private panel?: vscode.WebviewPanel;

  constructor(
    private readonly extensionUri: vscode.Uri,
    private readonly name: string,
    private readonly receive: (message: Protocol['fromPage']) => Promise<unknown>,
  ) {}

  get isOpen(): boolean {
    return this.panel !== undefined;
  }

  show(title: string, column: vscode.ViewColumn): void {
    if (this.panel) {
      this.panel.title = title;
      this.panel.reveal();
      return;
    }
    const options = { enableFindWidget: true, retainContextWhenHidden: true };
    this.adopt(vscode.window.createWebviewPanel(`backstory.${this.name}`, title, column, options));
  }

  /** Takes on a new panel, or one that the editor has restored. */
  adopt(panel: vscode.WebviewPanel): void {
    const folder = vscode.Uri.joinPath(this.extensionUri, 'dist', 'webview');
    this.panel?.dispose();
    this.panel = panel;
    panel.iconPath = vscode.Uri.joinPath(this.extensionUri, 'media', 'icon.png');
    panel.onDidDispose(() => (this.panel = undefined));
    panel.webview.options = { enableScripts: true, localResourceRoots: [folder] };
    panel.webview.onDidReceiveMessage((message: Protocol['fromPage']) => this.receive(message).catch(reportError));
    panel.webview.html = htmlOf(panel.webview, folder, this.name);
  }

  showBesideCode(title: string): void {
    // The hover whose link was followed would otherwise lie over the page.
    vscode.commands.executeCommand('editor.action.hideHover').then(undefined, () => undefined);
    const { activeTab, viewColumn } = vscode.window.tabGroups.activeTabGroup;
    const isOverCode = activeTab?.input instanceof vscode.TabInputText && viewColumn === vscode.ViewColumn.One;
    this.show(clip(title, MAX_TAB_TITLE), isOverCode ? vscode.ViewColumn.Beside : vscode.ViewColumn.Active);
  }

  post(message: Protocol['toPage']): void {
    void this.panel?.webview.postMessage(message);
  }

  dispose(): void {
    this.panel?.dispose();
  }
}
