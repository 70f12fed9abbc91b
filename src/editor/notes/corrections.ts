import * as vscode from 'vscode';
import type { CorrectionRequest } from '../../core/notes/corrector';
import { ACTIONS, isClosed, PAST_TENSE, type Action } from '../../core/notes/note';
import { canBe } from '../../core/notes/note-words';
import { capitalised } from '../../core/text/excerpt';
import { labelOf } from '../../core/why/answers';
import { registerCommand } from '../common/commands';
import { subjectIn } from '../common/documents';
import { asLabel, asMessage } from '../common/escaping';
import { tellQuietly } from '../common/feedback';
import type { NoteLink } from '../common/links';
import type { FolderMemory } from '../memory/folder-memory';
import type { Memories } from '../memory/memories';
import type { Overviews } from './overviews';
import { noteOf, pickNote } from './pick-note';

const QUESTIONS = {
  flag: 'What is doubtful about it?',
  retire: 'Why does it no longer apply?',
  supersede: 'Why does the other note take its place?',
  contradict: 'How do the two disagree?',
};

function askWhy(action: keyof typeof QUESTIONS, title: string): Thenable<string | undefined> {
  return vscode.window.showInputBox({
    title: asMessage(`${capitalised(action)} “${title}”`),
    placeHolder: QUESTIONS[action],
    ignoreFocusOut: true,
    validateInput: (text) => (text.trim() ? undefined : 'The reason is kept with the note, so give one.'),
  });
}

/** The code under the cursor of an open editor, or anything that is typed. */
async function askForPlace(memory: FolderMemory, memories: Memories): Promise<CorrectionRequest | undefined> {
  const items: (vscode.QuickPickItem & { request?: CorrectionRequest })[] = [];
  for (const editor of vscode.window.visibleTextEditors) {
    if ((await memories.of(editor.document.uri)) !== memory) continue;
    const target = await subjectIn(memory, editor);
    const subject = await memory.ask('resolve', target);
    const label = asLabel(labelOf(subject, !target.around && !target.lines));
    items.push({
      label,
      description: `under the cursor in ${asLabel(subject.path)}`,
      request: { action: 'move', target },
    });
  }
  items.push({ label: 'The project', request: { action: 'move' } }, { label: 'Elsewhere…' });
  const picked = await vscode.window.showQuickPick(items, { placeHolder: 'What is the note about now?' });
  if (!picked || picked.request) return picked?.request;
  const text = await vscode.window.showInputBox({
    placeHolder: 'A folder, a file, file#symbol or file:10-20',
    ignoreFocusOut: true,
  });
  return text ? { action: 'move', target: await memory.ask('notes.parseTarget', text.trim()) } : undefined;
}

export function registerCorrections(memories: Memories, overviews: Overviews): vscode.Disposable {
  async function requestFor(
    action: Action,
    memory: FolderMemory,
    link: NoteLink,
  ): Promise<CorrectionRequest | undefined> {
    if (action === 'confirm' || action === 'restore') return { action };
    if (action === 'move') return askForPlace(memory, memories);
    const { id, title } = (await memory.ask('notes.review', link.note)).note;
    if (action === 'flag' || action === 'retire') {
      const why = await askWhy(action, title);
      return why === undefined ? undefined : { action, why };
    }
    const question = action === 'supersede' ? 'Which note takes its place?' : 'Which note does it contradict?';
    const other = await pickNote(
      overviews,
      question,
      (row, root) => root === link.root && row.id !== id && !isClosed(row),
    );
    const why = other && (await askWhy(action, title));
    return other && why !== undefined ? { action, other: other.note, why } : undefined;
  }

  async function correct(action: Action, argument: unknown): Promise<void> {
    const link = await noteOf(overviews, argument, `Which note do you want to ${action}?`, (row) => canBe(action, row));
    if (!link) return;
    const memory = await memories.at(link.root);
    const request = await requestFor(action, memory, link);
    if (!request) return;
    const { title } = await memory.ask('notes.correct', link.note, request);
    memories.announceChange();
    tellQuietly(`${PAST_TENSE[action]} “${title}”`);
  }

  return vscode.Disposable.from(
    ...ACTIONS.map((action) => registerCommand(`backstory.notes.${action}`, (argument) => correct(action, argument))),
  );
}
