import * as vscode from 'vscode';
import { type CardRow } from '../../core/evidence/rows';
import { type Card } from '../../core/why/card';
import { hasRoomToSpare } from '../../core/why/card-room';
import { asMarkdown } from '../common/escaping';
import { commandUri, LINKED_COMMANDS, linkTo, linkToSource } from '../common/links';

function rowMarkdown({ label, text, isQuote, remark, note, hidden, source }: CardRow, root: string): string {
  const toNote = note && commandUri('backstory.openNote', { root, note: note.id });
  const toSource = source && commandUri(...linkToSource(source, root));
  const link = toNote ? `${toNote} "Open the note"` : toSource && `${toSource} "Read it where it stands"`;
  const heading = link ? `[${asMarkdown(label)}](${link})` : asMarkdown(label);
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

function linksOf(card: Card, root: string): string[] {
  const { rows, conversation } = card;
  const code = linkTo(card, root);
  const link = (icon: string, label: string, uri: string, hint: string): string =>
    `[$(${icon}) ${label}](${uri} "${hint}")`;
  const toConversation = conversation && commandUri('backstory.openConversation', { root, ...conversation });
  const isExplained = rows.some(({ isByModel }) => isByModel);
  const isQuoted = rows.some(({ isQuote }) => isQuote);
  return [
    toConversation && link('comment-discussion', 'Open conversation', toConversation, 'Open it at the edit'),
    link(
      'history',
      'More',
      commandUri('backstory.history', { ...code, evidence: true }),
      'All the evidence, and the history',
    ),
    !isExplained &&
      card.byline !== undefined &&
      link(
        'sparkle',
        'Explain',
        commandUri('backstory.explain', code),
        'Have your own model explain it from the evidence',
      ),
    link('add', 'Record decision', commandUri('backstory.recordDecision', code), 'Add a note to this code'),
    isExplained
      ? link('note', 'Keep as a note', commandUri('backstory.explain.keep', code), 'Make a note of the explanation')
      : isQuoted &&
        link(
          'note',
          'Keep as a note',
          commandUri('backstory.notes.keep', code),
          'Make a note of what this card quotes',
        ),
  ].filter((each) => typeof each === 'string');
}

/**
 * Two parts, because only the links may draw icons: a quotation could hold `$(name)` too. The links are a bar on top, as a
 * hover that is narrow, or shares its room with a long signature, scrolls and would hide its foot.
 */
export function cardMarkdown(card: Card, root: string): vscode.MarkdownString[] {
  const rows = card.rows.map((row) => rowMarkdown(row, root)).join(hasRoomToSpare(card.rows) ? '\n\n' : '  \n');
  return [trusted(linksOf(card, root).join('&emsp;'), true), trusted(`${rows}\n\n${asMarkdown(card.byline ?? '')}`)];
}
