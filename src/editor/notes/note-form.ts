import * as v from 'valibot';
import * as vscode from 'vscode';
import type { FormContent, FormPage, FormValues } from '../../../webview/protocol';
import type { Target } from '../../core/code/target';
import { causeOf } from '../../core/errors';
import type { NewNote } from '../../core/notes/new-note';
import { isClosed, subjectOfNote } from '../../core/notes/note';
import type { Recorded } from '../../core/notes/scribe';
import { registerCommand } from '../common/commands';
import { subjectOf } from '../common/documents';
import { CodeLink, follow, PassageLink, ProposalLink } from '../common/links';
import type { FolderMemory } from '../memory/folder-memory';
import type { Memories } from '../memory/memories';
import { Page } from '../pages/page';
import type { Overviews } from './overviews';
import { noteOf } from './pick-note';

interface Form extends Partial<Omit<FormContent, 'values'>> {
  memory: FolderMemory;
  heading: string;
  note: Partial<NewNote>;
  /** How the form names the note's place. */
  place: string;
  /** `target` is given only if the user named another place. */
  save: (note: NewNote, reason: string, target?: Target) => Promise<Recorded>;
}

function valuesOf({ note, place }: Form): FormValues {
  const { kind = 'decision', title = '', why = '', how = '', rejected = [], dependsOn = [], tags = [] } = note;
  return { kind, title, why, how, rejected, dependsOn, tags, place, proposed: false, reason: '' };
}

async function placeOf(memory: FolderMemory, target: Target): Promise<string> {
  const { path, symbol, start, end } = await memory.ask('resolve', target);
  return subjectOfNote({ path, symbol: symbol ?? undefined, lines: (target.around ?? target.lines) && { start, end } });
}

export function registerNoteForm(
  memories: Memories,
  overviews: Overviews,
  extensionUri: vscode.Uri,
): vscode.Disposable {
  /** Each form has a tab of its own, so that opening another loses nothing that was typed. */
  function open(form: Form): void {
    const { memory, heading, places = [], isCorrection = false } = form;
    const page: Page<FormPage> = new Page(extensionUri, 'note-form', async (message) => {
      if (message.type === 'ready') page.post({ type: 'form', heading, places, isCorrection, values: valuesOf(form) });
      else if (message.type === 'cancel') page.dispose();
      else if (message.type === 'save') await save(message.values);
      else page.post({ ...message, type: 'suggestions', items: await memory.ask('notes.suggest', message.typed) });
    });
    async function save({ place, reason, ...note }: FormValues): Promise<void> {
      try {
        const target = place === form.place ? undefined : await memory.ask('notes.parseTarget', place || '.');
        const { id } = await form.save({ ...note, turn: form.note.turn }, reason, target);
        memories.announceChange();
        await follow('backstory.openNote', { root: memory.root, note: id });
        page.dispose();
      } catch (error) {
        page.post({ type: 'failed', message: causeOf(error) });
      }
    }
    page.showBesideCode(heading);
  }

  const openNew = (
    memory: FolderMemory,
    target: Target | undefined,
    form: Pick<Form, 'heading' | 'note' | 'place' | 'places'>,
  ): void => open({ ...form, memory, save: (note, _, other) => memory.ask('notes.record', other ?? target, note) });

  /** From the explorer, the argument is the file or folder. From an editor's context menu it is too, but the cursor says more. */
  async function newNote(argument: unknown, isFromExplorer: boolean): Promise<void> {
    const form = { heading: 'New note', note: {} };
    const chosen = isFromExplorer && argument instanceof vscode.Uri ? argument : undefined;
    const uri = chosen ?? vscode.window.activeTextEditor?.document.uri;
    const around = uri && (await memories.of(uri));
    if (v.is(CodeLink, argument) || (around && !chosen && !uri.path.includes('/.backstory/'))) {
      const { memory, target } = await subjectOf(memories, argument);
      return openNew(memory, target, { ...form, place: await placeOf(memory, target) });
    }
    const memory = around ?? (await memories.choose());
    if (memory)
      openNew(memory, chosen && { path: chosen.fsPath }, { ...form, place: chosen ? memory.pathOf(chosen) : '' });
  }

  async function keep(argument: unknown): Promise<void> {
    const heading = 'Keep as a note';
    if (v.is(PassageLink, argument)) {
      const memory = await memories.at(argument.root);
      const { note, files } = await memory.ask('notes.keepPassage', argument);
      const [place = ''] = files.length === 1 ? files : [];
      return openNew(memory, place ? { path: place } : undefined, { heading, note, place, places: files });
    }
    const { memory, target } = await subjectOf(memories, argument);
    const { note } = await memory.ask('notes.keepCard', target);
    openNew(memory, target, { heading, note, place: await placeOf(memory, target) });
  }

  async function correct(argument: unknown): Promise<void> {
    const link = await noteOf(overviews, argument, 'Which note do you want to correct?', (row) => !isClosed(row));
    if (!link) return;
    const memory = await memories.at(link.root);
    const { note } = await memory.ask('notes.review', link.note);
    const place = note.path === undefined ? '' : subjectOfNote(note);
    const save: Form['save'] = (changes, reason, target) =>
      memory.ask('notes.replace', note.id, changes, reason, target);
    open({ memory, heading: 'Correct note', note, place, isCorrection: true, save });
  }

  async function editProposal({ root, proposal }: ProposalLink): Promise<void> {
    const memory = await memories.at(root);
    const { note, target: place = '' } = await memory.ask('proposals.get', proposal);
    const save: Form['save'] = (changes, _, target) => memory.ask('proposals.accept', proposal, changes, target);
    open({ memory, heading: 'Proposed note', note, place, save });
  }

  return vscode.Disposable.from(
    registerCommand('backstory.proposals.edit', (argument) => editProposal(v.parse(ProposalLink, argument))),
    registerCommand('backstory.notes.new', (argument) => newNote(argument, false)),
    registerCommand('backstory.notes.newOnPath', (argument) => newNote(argument, true)),
    registerCommand('backstory.notes.keep', keep),
    registerCommand('backstory.notes.correct', correct),
  );
}
