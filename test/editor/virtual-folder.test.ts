import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { until } from '../support/until';

const SCHEME = 'mirror';

/** Shows the disk under another scheme, so that a virtual file has the very path of one with a history. */
function mirror(): vscode.FileSystemProvider {
  const { fs } = vscode.workspace;
  const real = (uri: vscode.Uri): vscode.Uri => vscode.Uri.file(uri.path);
  const refuse = (): never => {
    throw vscode.FileSystemError.NoPermissions();
  };
  return {
    onDidChangeFile: new vscode.EventEmitter<vscode.FileChangeEvent[]>().event,
    watch: () => vscode.Disposable.from(),
    stat: (uri) => fs.stat(real(uri)),
    readDirectory: (uri) => fs.readDirectory(real(uri)),
    readFile: (uri) => fs.readFile(real(uri)),
    ...{ createDirectory: refuse, writeFile: refuse, delete: refuse, rename: refuse },
  };
}

async function hasCard(uri: vscode.Uri): Promise<boolean> {
  const document = await vscode.workspace.openTextDocument(uri);
  const position = document.positionAt(document.getText().indexOf('isRetryable'));
  const hovers = await vscode.commands.executeCommand<vscode.Hover[]>('vscode.executeHoverProvider', uri, position);
  return hovers.some(({ contents }) =>
    contents.some((content) => (content as vscode.MarkdownString).value.includes('command:backstory.')),
  );
}

describe('A virtual folder beside real ones', () => {
  it('is left out, while the others go on working', async () => {
    const folders = vscode.workspace.workspaceFolders ?? [];
    const photos = folders.find(({ name }) => name === 'photos')?.uri;
    assert.ok(photos);
    const virtual = photos.with({ scheme: SCHEME });
    const provider = vscode.workspace.registerFileSystemProvider(SCHEME, mirror(), { isReadonly: true });
    try {
      vscode.workspace.updateWorkspaceFolders(folders.length, 0, { uri: virtual, name: 'virtual' });
      await until('the virtual folder', () => vscode.workspace.getWorkspaceFolder(virtual));
      await until('a card on the real file', () => hasCard(vscode.Uri.joinPath(photos, 'src/upload.ts')));
      assert.equal(await hasCard(vscode.Uri.joinPath(virtual, 'src/upload.ts')), false);
    } finally {
      provider.dispose();
    }
  });
});
