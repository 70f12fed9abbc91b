import * as v from 'valibot';
import * as vscode from 'vscode';
import type { NotePage } from '../../../webview/protocol';
import { ACTIONS } from '../../core/notes/note';
import { parseTurnId } from '../../core/sessions/ids';
import { registerCommand } from '../common/commands';
import { follow, NoteChoice, type NoteLink } from '../common/links';
import type { Memories } from '../memory/memories';
import { Page } from '../pages/page';
import type { Overviews } from './overviews';
import { noteOf, pickNote } from './pick-note';

const PageAction = v.picklist([...ACTIONS, 'correct']);

/** One note with its standing, history and links, and if it is stale its code's diff, with what can be done about it. */
export function registerNotePage(
  memories: Memories,
  overviews: Overviews,
  extensionUri: vscode.Uri,
): vscode.Disposable {
  let shown: { link: NoteLink; content: NotePage['toPage'] } | undefined;

  const page: Page<NotePage> = new Page(extensionUri, 'note', async (message) => {
    if (!shown) return;
    const { link, content } = shown;
    const { root, note } = link;
    const { turn = '' } = content.note;
    if (message.type === 'ready') page.post(content);
    else if (message.type === 'openCode') await follow('backstory.openCode', { ...message.link, root });
    else if (message.type === 'follow')
      await follow('backstory.followLink', { root, target: message.target, from: note });
    else if (message.type === 'openTurn')
      await follow('backstory.openConversation', { root, session: turn, ...parseTurnId(turn) });
    else await vscode.commands.executeCommand(`backstory.notes.${v.parse(PageAction, message.action)}`, link);
  });

  async function open(link: NoteLink | undefined): Promise<void> {
    if (!link) return;
    shown = { link, content: await (await memories.at(link.root)).ask('notes.review', link.note) };
    page.post(shown.content);
    page.showBesideCode(shown.content.note.title);
  }

  async function refresh(): Promise<void> {
    const before = shown;
    if (!before || !page.isOpen) return;
    const content = await (await memories.at(before.link.root)).ask('notes.review', before.link.note);
    if (shown !== before || JSON.stringify(content) === JSON.stringify(before.content)) return;
    shown = { ...before, content };
    page.post(content);
  }

  // A note whose file is broken for the moment stays on the page as it last was.
  const refreshQuietly = (): Promise<void> => refresh().catch(() => undefined);
  return vscode.Disposable.from(
    page,
    ...[overviews.onDidChange, memories.onDidChange, vscode.workspace.onDidSaveTextDocument].map((event) =>
      event(refreshQuietly),
    ),
    registerCommand('backstory.openNote', async (argument) =>
      open(await noteOf(overviews, argument, 'Which note?', () => true)),
    ),
    registerCommand('backstory.pickNote', async (argument) => {
      const { root, notes } = v.parse(NoteChoice, argument);
      const [note] = notes;
      if (note !== undefined && notes.length === 1) await open({ root, note });
      else await open(await pickNote(overviews, 'Which note?', (row, its) => its === root && notes.includes(row.id)));
    }),
  );
}
