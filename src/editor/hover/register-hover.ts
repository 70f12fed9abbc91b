import * as vscode from 'vscode';
import { labelOf } from '../../core/why/answers';
import { registerCommand } from '../common/commands';
import {
  activeFile,
  CELL_SCHEME,
  isWorthReading,
  linesOf,
  referenceTo,
  referenceWithSymbols,
} from '../common/documents';
import { tell } from '../common/feedback';
import type { Memories } from '../memory/memories';
import { cardMarkdown } from './card-markdown';
import { CardProvider } from './card-provider';

/** On a function's first line the question is about the function; anywhere else, about those lines. */
async function askWhy(memories: Memories, provider: CardProvider): Promise<void> {
  const { editor, memory } = await activeFile(memories);
  const { document, selection } = editor;
  const file = await referenceWithSymbols(document);
  const lines = linesOf(selection);
  const around = await memory.ask('resolve', { ...file, around: lines });
  const isAboutSymbol =
    around.symbol !== null && around.start === lines.start && (selection.isSingleLine || around.end === lines.end);
  const target = { ...file, [isAboutSymbol ? 'around' : 'lines']: lines };
  const card = await memory.ask('card', target);
  if (!card) {
    const subject = labelOf(await memory.ask('resolve', target), false);
    tell(`No note, transcript or commit explains ${subject}.`);
    return;
  }
  provider.pin(document, selection.active, cardMarkdown(card, memory.root));
  // With the focus, Tab reaches its links.
  await vscode.commands.executeCommand('editor.action.showHover', { focus: 'autoFocusImmediately' });
}

export function registerHover(memories: Memories, log: vscode.LogOutputChannel): vscode.Disposable {
  const provider = new CardProvider(memories, log);
  const prepare = (): void => {
    const { document, selection } = vscode.window.activeTextEditor ?? {};
    if (!document || !isWorthReading(document)) return;
    const isWanted = vscode.workspace.getConfiguration('backstory.hover', document).get('enabled');
    // If this fails, so will the hover, which then says why in the log.
    memories
      .of(document.uri)
      .then((memory) =>
        memory?.ask('prepare', referenceTo(document), isWanted ? (selection?.active.line ?? 0) + 1 : undefined),
      )
      .catch(() => undefined);
  };
  prepare();
  return vscode.Disposable.from(
    vscode.languages.registerHoverProvider(
      [{ scheme: 'file' }, { scheme: CELL_SCHEME }],
      provider.providerFor('declaration'),
    ),
    // At a call the signature matters most, and the vaguer selector puts the card below it.
    vscode.languages.registerHoverProvider('*', provider.providerFor('call')),
    vscode.window.onDidChangeActiveTextEditor(prepare),
    memories.onDidChange(prepare),
    registerCommand('backstory.why', () => askWhy(memories, provider)),
  );
}
