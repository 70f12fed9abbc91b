import * as v from 'valibot';
import * as vscode from 'vscode';
import { isNotebook } from '../../core/code/notebook-text';
import type { CardRow } from '../../core/evidence/rows';
import type { Subject } from '../../core/why/answers';
import type { FolderMemory } from '../memory/folder-memory';

/** The arguments of the commands that hovers, pages and the timeline link to. Anyone can call a command, so they are checked. */

const Line = v.pipe(v.number(), v.integer(), v.minValue(1));
const Range = v.object({ start: Line, end: Line });

export const ConversationLink = v.object({
  root: v.string(),
  session: v.string(),
  turn: v.optional(Line),
  path: v.optional(v.string()),
  /** A passage of that turn, to scroll to and mark. */
  quote: v.optional(v.string()),
});
export type ConversationLink = v.InferOutput<typeof ConversationLink>;

export const CodeLink = v.object({
  root: v.string(),
  path: v.string(),
  /** The symbol around these lines, or exactly these lines. With neither, the file. */
  around: v.optional(Range),
  lines: v.optional(Range),
  /** Tells apart the symbols of a notebook's cell that is stored on one line. */
  symbol: v.optional(v.string()),
  /** Text to find the place by, which is surer than a line number from the past. */
  near: v.optional(v.array(v.string())),
  /** For the history: it opens with the evidence unfolded. */
  evidence: v.optional(v.boolean()),
});
export type CodeLink = v.InferOutput<typeof CodeLink>;

export const PassageLink = v.object({
  root: v.string(),
  session: v.string(),
  turn: Line,
  text: v.optional(v.string()),
});
export type PassageLink = v.InferOutput<typeof PassageLink>;

export const NoteLink = v.object({ root: v.string(), note: v.string() });
export type NoteLink = v.InferOutput<typeof NoteLink>;

export const CommitLink = v.object({ root: v.string(), commit: v.string() });
export type CommitLink = v.InferOutput<typeof CommitLink>;

export const ProposalLink = v.object({ root: v.string(), proposal: v.string() });
export type ProposalLink = v.InferOutput<typeof ProposalLink>;

export const NoteChoice = v.object({ root: v.string(), notes: v.array(v.string()) });
export type NoteChoice = v.InferOutput<typeof NoteChoice>;

/** A `[[link]]`, and the note that it stands in. */
export const WikiLink = v.object({ root: v.string(), target: v.string(), from: v.string() });
export type WikiLink = v.InferOutput<typeof WikiLink>;

export interface Links {
  'backstory.openConversation': ConversationLink;
  'backstory.openCode': CodeLink;
  'backstory.history': CodeLink;
  'backstory.explain': CodeLink;
  'backstory.explain.keep': CodeLink;
  'backstory.recordDecision': CodeLink;
  'backstory.notes.keep': CodeLink | PassageLink;
  'backstory.openNote': NoteLink;
  'backstory.openCommit': CommitLink;
  'backstory.pickNote': NoteChoice;
  'backstory.followLink': WikiLink;
  'backstory.proposals.edit': ProposalLink;
}

/** Those that a hover may link to. */
export const LINKED_COMMANDS: (keyof Links)[] = [
  'backstory.openConversation',
  'backstory.openCommit',
  'backstory.openCode',
  'backstory.history',
  'backstory.explain',
  'backstory.explain.keep',
  'backstory.recordDecision',
  'backstory.notes.keep',
  'backstory.openNote',
  'backstory.pickNote',
];

export function linkTo({ path, symbol, start, end }: Subject, root: string, isWholeFile = false): CodeLink {
  if (isWholeFile) return { root, path };
  const code: CodeLink = { root, path, [symbol === null ? 'lines' : 'around']: { start, end } };
  return symbol !== null && isNotebook(path) && start === end ? { ...code, symbol } : code;
}

/** The command that opens a quotation where it stands. */
export function linkToSource(
  { conversation, commit, file = '', quote }: NonNullable<CardRow['source']>,
  root: string,
): [keyof Links, Links[keyof Links]] {
  if (conversation) return ['backstory.openConversation', { root, ...conversation, quote }];
  if (commit) return ['backstory.openCommit', { root, commit: commit.hash }];
  // The file has Markdown's marks between some of the words.
  return ['backstory.openCode', { root, path: file, near: quote.match(/(?:\S+ ){4}\S+/g) ?? [quote] }];
}

export function follow<Id extends keyof Links>(id: Id, link: Links[Id]): Thenable<unknown> {
  return vscode.commands.executeCommand(id, link);
}

export function commandUri<Id extends keyof Links>(id: Id, link: Links[Id]): string {
  // The editor decodes the query twice, so a percent sign must not reach it as one.
  const json = JSON.stringify([link]).replaceAll('%', '\\u0025');
  return `command:${id}?${encodeURIComponent(json).replaceAll('(', '%28').replaceAll(')', '%29')}`;
}

export async function openCode(memory: FolderMemory, { path, around, lines, near = [] }: CodeLink): Promise<void> {
  const document = await vscode.workspace.openTextDocument(await memory.uriOf(path));
  const text = document.getText();
  const offset = near.map((line) => text.indexOf(line)).find((at) => at >= 0);
  const line = offset === undefined ? ((around ?? lines)?.start ?? 1) - 1 : document.positionAt(offset).line;
  const viewColumn = vscode.window.visibleTextEditors[0]?.viewColumn;
  await vscode.window.showTextDocument(document, { selection: new vscode.Range(line, 0, line, 0), viewColumn });
}
