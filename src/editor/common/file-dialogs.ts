import { homedir } from 'node:os';
import { join } from 'node:path';
import * as vscode from 'vscode';

/** It begins outside the repository, where an export cannot be committed by accident. */
export async function askWhereToSave(title: string, name: string): Promise<string | undefined> {
  const defaultUri = vscode.Uri.file(join(homedir(), name));
  const target = await vscode.window.showSaveDialog({ defaultUri, title, saveLabel: 'Export' });
  if (target && target.scheme !== 'file') throw new Error('Choose a file on the machine that holds the workspace.');
  return target?.fsPath;
}

/** No paths, if the user leaves the search to Backstory. Undefined if the user cancels. */
export async function askWhatToImport(
  title: string,
  hints: { find: string; files: string; folders: string },
): Promise<string[] | undefined> {
  const sources = [
    { label: '$(search) Find Them for This Workspace', detail: hints.find },
    { label: '$(file) Choose Files…', detail: hints.files, dialog: { canSelectFiles: true } },
    {
      label: '$(folder) Choose Folders…',
      detail: hints.folders,
      dialog: { canSelectFiles: false, canSelectFolders: true },
    },
  ];
  const source = await vscode.window.showQuickPick(sources, { title });
  if (!source?.dialog) return source && [];
  const uris = await vscode.window.showOpenDialog({ ...source.dialog, canSelectMany: true, openLabel: 'Import' });
  return uris?.map(({ fsPath }) => fsPath);
}
