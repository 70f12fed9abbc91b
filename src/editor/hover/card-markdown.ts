import * as vscode from 'vscode';
import { isNotebook } from '../../core/code/notebook-text';
import { type CardRow } from '../../core/quoting/rows';
import { type Card } from '../../core/why/card';
import { hasRoomToSpare } from '../../core/why/card-room';
import { asMarkdown } from '../common/escaping';
import { commandUri, LINKED_COMMANDS, type CodeLink } from '../common/links';

function rowMarkdown({ label, text, isQuote, remark, note, hidden }: CardRow, root: string): string {
  const toNote = note && commandUri('backstory.openNote', { root, note: note.id });
  const heading = toNote ? `[${asMarkdown(label)}](${toNote} "Open the note")` : asMarkdown(label);
  const quote = isQuote ? `“${asMarkdown(text)}”` : asMarkdown(text);
  const body = hidden ? `[${quote}](${commandUri('backstory.pickNote', { root, notes: hidden })} "List them")` : quote;
  const review = note?.needsReview ? `&ensp;[Review](${toNote ?? ''} "Confirm, correct or retire the note")` : '';
  return `**${heading}**&ensp;${body}${remark ? `&ensp;*${asMarkdown(remark)}*` : ''}${review}`;
}

function trusted(text: string, hasIcons = false): vscode.MarkdownString {
  const markdown = new vscode.MarkdownString(text, hasIcons);
  markdown.isTrusted = { enabledCommands: LINKED_COMMANDS };
  return markdown;
}

function linksOf({ rows, conversation, path, symbol, start, end }: Card, root: string): string[] {
  const code: CodeLink = { root, path, [symbol === null ? 'lines' : 'around']: { start, end } };
  if (symbol !== null && isNotebook(path) && start === end) code.symbol = symbol;
  const link = (icon: string, label: string, uri: string, hint: string): string =>
    `[$(${icon}) ${label}](${uri} "${hint}")`;
  const toConversation = conversation && commandUri('backstory.openConversation', { root, ...conversation });
  return [
    toConversation && link('comment-discussion', 'Open conversation', toConversation, 'Open it at this turn'),
    link('history', 'History', commandUri('backstory.history', code), 'Every change, commit and note'),
    link('add', 'Record decision', commandUri('backstory.recordDecision', code), 'Add a note to this code'),
    rows.some(({ isQuote }) => isQuote) &&
      link('note', 'Keep as a note', commandUri('backstory.notes.keep', code), 'Make a note of what this card quotes'),
  ].filter((each) => typeof each === 'string');
}

/** Two parts, because only the links may draw icons: a quotation could hold `$(name)` too. */
export function cardMarkdown(card: Card, root: string): vscode.MarkdownString[] {
  const rows = card.rows.map((row) => rowMarkdown(row, root)).join(hasRoomToSpare(card.rows) ? '\n\n' : '  \n');
  return [trusted(`${rows}\n\n${asMarkdown(card.byline ?? '')}`), trusted(linksOf(card, root).join('&emsp;'), true)];
}
