import * as vscode from 'vscode';
import { DEFAULT_MODEL, isHubName } from '../../core/semantic/default-model';
import { registerCommand } from '../common/commands';
import { asMessage } from '../common/escaping';
import { workingCancellably } from '../common/feedback';
import type { Memories } from '../memory/memories';

async function askForName(): Promise<string | undefined> {
  const validateInput = (name: string): string | undefined =>
    isHubName(name.trim()) ? undefined : 'Give it as owner/name.';
  const prompt = 'A sentence-embedding model with ONNX weights';
  return (await vscode.window.showInputBox({ prompt, placeHolder: DEFAULT_MODEL.name, validateInput }))?.trim();
}

async function askForFolder(): Promise<string | undefined> {
  const options = {
    canSelectFiles: false,
    canSelectFolders: true,
    title: 'The folder with tokenizer.json and the ONNX weights',
  };
  return (await vscode.window.showOpenDialog(options))?.[0]?.fsPath;
}

async function chooseModel(): Promise<string | undefined> {
  const description = `Recommended · English · ${DEFAULT_MODEL.megabytes} MB`;
  const choice = await vscode.window.showQuickPick(
    [
      { label: DEFAULT_MODEL.name, description, ask: () => Promise.resolve(DEFAULT_MODEL.name) },
      { label: 'Another model from huggingface.co…', ask: askForName },
      { label: 'A model in a folder…', description: 'Nothing is downloaded', ask: askForFolder },
    ],
    { placeHolder: 'Which model should search by meaning? It runs on this machine.' },
  );
  return choice?.ask();
}

async function consentsToDownload(name: string): Promise<boolean> {
  const detail =
    'It is fetched once, checked, and kept for all your workspaces. None of your text leaves this machine. Embedding then runs in the background on one core, the newest work first.';
  const question = asMessage(`Download ${name} from huggingface.co?`);
  return (await vscode.window.showInformationMessage(question, { modal: true, detail }, 'Download')) !== undefined;
}

async function enable(memories: Memories): Promise<void> {
  const memory = await memories.first();
  const name = await chooseModel();
  if (name === undefined || (isHubName(name) && !(await consentsToDownload(name)))) return;
  await workingCancellably('Getting the model ready', (signal, show) =>
    memory
      .run('semantic.enable', [name], { signal, onProgress: ({ share }) => show(share) })
      .catch((error: unknown) => {
        if (!signal.aborted) throw error;
      }),
  );
  memories.announceChange();
}

async function disable(memories: Memories): Promise<void> {
  const choice = await vscode.window.showQuickPick([
    { label: 'Turn it off', description: 'The model and the vectors stay for the next time', purge: false },
    { label: 'Turn it off, and delete the model and the vectors', purge: true },
  ]);
  if (!choice) return;
  await (await memories.first()).ask('semantic.disable', { purge: choice.purge });
  memories.announceChange();
}

export function registerSemanticCommands(memories: Memories): vscode.Disposable {
  return vscode.Disposable.from(
    registerCommand('backstory.semantic.enable', () => enable(memories)),
    registerCommand('backstory.semantic.disable', () => disable(memories)),
  );
}
