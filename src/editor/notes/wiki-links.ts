import * as v from 'valibot';
import * as vscode from 'vscode';
import type { Suggestion } from '../../core/notes/links/suggestions';
import { linksIn, openLinkIn } from '../../core/notes/links/wiki-links';
import { registerCommand } from '../common/commands';
import { commandUri, follow, WikiLink } from '../common/links';
import type { Memories } from '../memory/memories';

const NOTE_FILES: vscode.DocumentSelector = { scheme: 'file', pattern: '**/.backstory/notes/*.md' };

const { File, Folder, Function, Reference } = vscode.CompletionItemKind;
const KINDS = { file: File, folder: Folder, symbol: Function, note: Reference };

async function linksOf(memories: Memories, document: vscode.TextDocument): Promise<vscode.DocumentLink[]> {
  const memory = await memories.of(document.uri);
  if (!memory) return [];
  return linksIn(document.getText()).map(({ target, start, end }) => ({
    range: new vscode.Range(document.positionAt(start + 2), document.positionAt(end - 2)),
    target: vscode.Uri.parse(
      commandUri('backstory.followLink', { root: memory.root, target, from: document.uri.fsPath }),
    ),
    tooltip: 'Follow link',
  }));
}

async function completionsAt(
  memories: Memories,
  document: vscode.TextDocument,
  position: vscode.Position,
): Promise<vscode.CompletionList | undefined> {
  const { text } = document.lineAt(position);
  const typed = openLinkIn(text.slice(0, position.character));
  const memory = typed === undefined ? undefined : await memories.of(document.uri);
  if (!memory || typed === undefined) return undefined;
  const range = new vscode.Range(position.translate(0, -typed.length), position);
  const closing = /^[^[]*\]\]/.test(text.slice(position.character)) ? '' : ']]';
  const itemOf = ({ type, target, detail }: Suggestion, at: number): vscode.CompletionItem => ({
    label: { label: detail ?? target, description: type },
    kind: KINDS[type],
    // The cursor stays inside the brackets, where a # leads on to the file's symbols.
    insertText: new vscode.SnippetString().appendText(target).appendTabstop(0).appendText(closing),
    // The core has filtered and ranked them already.
    filterText: typed,
    sortText: String(at).padStart(4, '0'),
    range,
  });
  return new vscode.CompletionList((await memory.ask('notes.suggest', typed)).map(itemOf), true);
}

async function followLink(memories: Memories, { root, target, from }: WikiLink): Promise<void> {
  const destination = await (await memories.at(root)).ask('notes.follow', target, from);
  if (!destination) throw new Error(`${target} is no file, symbol or note of this workspace.`);
  const { note, path, lines } = destination;
  if (note) await follow('backstory.openNote', { root, note: note.id });
  else if (!path.endsWith('/')) await follow('backstory.openCode', { root, path, lines });
  else
    await vscode.commands.executeCommand(
      'revealInExplorer',
      vscode.Uri.joinPath(vscode.Uri.file(root), path.slice(0, -1)),
    );
}

/** `[[links]]` in the notes' own files. */
export function registerWikiLinks(memories: Memories): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.languages.registerDocumentLinkProvider(NOTE_FILES, {
      provideDocumentLinks: (document) => linksOf(memories, document),
    }),
    vscode.languages.registerCompletionItemProvider(
      NOTE_FILES,
      { provideCompletionItems: (document, position) => completionsAt(memories, document, position) },
      ...['[', '#', '/', ' '],
    ),
    registerCommand('backstory.followLink', (argument) => followLink(memories, v.parse(WikiLink, argument))),
  );
}
