import * as v from 'valibot';
import * as vscode from 'vscode';
import { subjectOfNote } from '../../core/notes/note';
import { marksOf } from '../../core/notes/note-words';
import type { NoteRow } from '../../core/notes/overview';
import { asLabel } from '../common/escaping';
import { NoteLink } from '../common/links';
import { iconOfKind } from './note-nodes';
import type { Overviews } from './overviews';

/** Asks for one of the notes that `fits`. */
export async function pickNote(
  overviews: Overviews,
  placeHolder: string,
  fits: (row: NoteRow, root: string) => boolean,
): Promise<NoteLink | undefined> {
  const items = (await overviews.all()).flatMap(({ memory: { root }, notes }) =>
    notes
      .filter((row) => fits(row, root))
      .map((row) => ({
        label: `$(${iconOfKind(row.kind)}) ${asLabel(row.title)}`,
        description: asLabel([...marksOf(row), subjectOfNote(row)].join(' · ')),
        link: { root, note: row.id },
      })),
  );
  if (items.length === 0) throw new Error('There is no note that this applies to.');
  return (await vscode.window.showQuickPick(items, { placeHolder, matchOnDescription: true }))?.link;
}

/** The note that a command's argument names. From the palette there is none, so the user is asked. */
export async function noteOf(
  overviews: Overviews,
  argument: unknown,
  placeHolder: string,
  fits: (row: NoteRow) => boolean,
): Promise<NoteLink | undefined> {
  return v.is(NoteLink, argument)
    ? { root: argument.root, note: argument.note }
    : pickNote(overviews, placeHolder, fits);
}
