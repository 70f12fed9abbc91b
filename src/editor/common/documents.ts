import * as v from 'valibot';
import * as vscode from 'vscode';
import { grammarFor } from '../../core/code/grammars';
import { isNotebook } from '../../core/code/notebook-text';
import type { FileReference } from '../../core/code/source-file';
import type { CodeSymbol, LineRange } from '../../core/code/symbols';
import type { Target } from '../../core/code/target';
import { RecentCache } from '../../core/support/recent-cache';
import type { FolderMemory } from '../memory/folder-memory';
import type { Memories } from '../memory/memories';
import { CodeLink } from './links';

/** Beyond this a file is data, and copying it to the worker would hold up the editor. */
const MAX_LINES = 50_000;

const { Class, Constructor, Enum, Function, Interface, Method, Module, Struct } = vscode.SymbolKind;
const KINDS = new Map<vscode.SymbolKind, CodeSymbol['kind']>([
  ...[Function, Method, Constructor].map((kind) => [kind, 'function'] as const),
  ...[Class, Interface, Struct, Enum, Module].map((kind) => [kind, 'class'] as const),
]);

const outlines = new RecentCache<Thenable<CodeSymbol[]>>(20);

export const isWorthReading = (document: vscode.TextDocument): boolean =>
  document.uri.scheme === 'file' && document.lineCount <= MAX_LINES;

export const CELL_SCHEME = 'vscode-notebook-cell';

/** The cell of a Jupyter notebook that a document is, if it is one. */
export function cellOf(uri: vscode.Uri): vscode.NotebookCell | undefined {
  const notebooks = uri.scheme === CELL_SCHEME ? vscode.workspace.notebookDocuments : [];
  return notebooks
    .filter((notebook) => isNotebook(notebook.uri.path))
    .flatMap((notebook) => notebook.getCells())
    .find(({ document }) => document.uri.toString() === uri.toString());
}

export const referenceTo = (document: vscode.TextDocument): FileReference => ({
  path: document.uri.fsPath,
  text: document.getText(),
});

/** Adds the editor's own symbols, where Backstory has no grammar. */
export async function referenceWithSymbols(document: vscode.TextDocument): Promise<FileReference> {
  if (grammarFor(document.uri.path, document.lineAt(0).text) || isNotebook(document.uri.path))
    return referenceTo(document);
  const outline = async (): Promise<CodeSymbol[]> => {
    const symbols = await vscode.commands.executeCommand<vscode.DocumentSymbol[] | undefined>(
      'vscode.executeDocumentSymbolProvider',
      document.uri,
    );
    return flattened(document, symbols ?? [], '');
  };
  const known = await outlines.get(document.uri.toString(), document.version, outline);
  // A language server that is still starting answers with nothing.
  return { ...referenceTo(document), symbols: known.length > 0 ? known : await outline() };
}

function flattened(
  document: vscode.TextDocument,
  symbols: readonly vscode.DocumentSymbol[],
  owner: string,
): CodeSymbol[] {
  return symbols.flatMap(({ name: label, kind: editorKind, range, selectionRange: { start }, children }) => {
    const kind = KINDS.get(editorKind);
    const name = /[^\s.:(]+(?=\s*(?:\(|$))/.exec(label)?.[0] ?? label;
    const nameColumn = Math.max(start.character, document.lineAt(start.line).text.indexOf(name, start.character));
    const place = { start: range.start.line + 1, end: range.end.line + 1, nameLine: start.line + 1, nameColumn };
    const own = kind ? [{ name, qualifiedName: owner + name, kind, ...place }] : [];
    return [...own, ...flattened(document, children, kind ? `${owner}${name}.` : owner)];
  });
}

export function linesOf({ start, end }: vscode.Range): LineRange {
  const endsBeforeLine = end.character === 0 && end.line > start.line;
  return { start: start.line + 1, end: end.line + (endsBeforeLine ? 0 : 1) };
}

export interface Subject {
  memory: FolderMemory;
  target: Target;
}

export async function activeFile(memories: Memories): Promise<{ editor: vscode.TextEditor; memory: FolderMemory }> {
  const editor = vscode.window.activeTextEditor;
  const memory = editor && (await memories.of(editor.document.uri));
  if (!editor || !memory) throw new Error(memories.failure ?? 'Open a file of this workspace first.');
  return { editor, memory };
}

/** What a command is about: what its link names, or else the function under the cursor, the selection or the file. */
export async function subjectOf(memories: Memories, argument: unknown): Promise<Subject> {
  if (v.is(CodeLink, argument)) {
    const memory = await memories.at(argument.root);
    const document = await vscode.workspace.openTextDocument(await memory.uriOf(argument.path));
    return {
      memory,
      target: {
        ...(await referenceWithSymbols(document)),
        around: argument.around,
        lines: argument.lines,
        symbol: argument.symbol,
      },
    };
  }
  const { editor, memory } = await activeFile(memories);
  return { memory, target: await subjectIn(memory, editor) };
}

export async function subjectIn(memory: FolderMemory, { document, selection }: vscode.TextEditor): Promise<Target> {
  const file = await referenceWithSymbols(document);
  const lines = linesOf(selection);
  const { symbol } = await memory.ask('resolve', { ...file, around: lines });
  return symbol !== null ? { ...file, around: lines } : selection.isEmpty ? file : { ...file, lines };
}
