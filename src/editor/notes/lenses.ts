import * as vscode from 'vscode';
import { isInForce } from '../../core/notes/note';
import { marksOf, needsReview } from '../../core/notes/note-words';
import type { PlacedNote } from '../../core/notes/placed-note';
import { groupBy, unique } from '../../core/support/collections';
import { clip } from '../../core/text/excerpt';
import { noteLabelOf } from '../../core/why/note-rows';
import { isWorthReading, referenceWithSymbols } from '../common/documents';
import { asLabel } from '../common/escaping';
import { linkTo } from '../common/tree';
import type { Memories } from '../memory/memories';
import { iconOfKind } from './note-nodes';
import type { Overviews } from './overviews';

const MAX_TITLE = 70;
/** The editor trims ordinary spaces beside an icon. */
const GAP = '\u200b\u00a0';

function titleOf(first: PlacedNote, notes: readonly PlacedNote[]): string {
  const marks = unique(notes.flatMap(marksOf));
  return [
    `$(${iconOfKind(first.kind)})${GAP}${asLabel(`${noteLabelOf(first)}: ${clip(first.title, MAX_TITLE)}`)}`,
    ...(first.scope === 'file' ? ['on this file'] : []),
    ...(notes.length > 1 ? [`${notes.length - 1} more`] : []),
    ...(marks.length > 0 ? [`${notes.some(needsReview) ? `\u200b$(warning)${GAP}` : ''}${marks.join(', ')}`] : []),
  ].join(' · ');
}

async function lensesOf(
  memories: Memories,
  overviews: Overviews,
  document: vscode.TextDocument,
): Promise<vscode.CodeLens[]> {
  const isWanted = vscode.workspace.getConfiguration('backstory.notes', document).get('codeLens');
  const memory = isWanted && isWorthReading(document) ? await memories.of(document.uri) : undefined;
  if (!memory || !overviews.hasNotes) return [];
  const all = await memory.ask('notes.inFile', await referenceWithSymbols(document));
  const notes = all.filter((note) => isInForce(note) && note.scope !== 'folder');
  return [...groupBy(notes, ({ lines }) => lines?.start ?? 0)].flatMap(([start, own]) => {
    const [first] = own;
    if (!first) return [];
    const line = Math.max(0, start - 1);
    const command = linkTo('backstory.pickNote', { root: memory.root, notes: own.map(({ id }) => id) });
    return new vscode.CodeLens(new vscode.Range(line, 0, line, 0), { ...command, title: titleOf(first, own) });
  });
}

export function registerNoteLenses(memories: Memories, overviews: Overviews): vscode.Disposable {
  const changed = new vscode.EventEmitter<void>();
  return vscode.Disposable.from(
    changed,
    overviews.onDidChange(() => changed.fire()),
    vscode.workspace.onDidChangeConfiguration(
      (event) => event.affectsConfiguration('backstory.notes') && changed.fire(),
    ),
    vscode.languages.registerCodeLensProvider(
      { scheme: 'file' },
      {
        onDidChangeCodeLenses: changed.event,
        provideCodeLenses: (document) => lensesOf(memories, overviews, document),
      },
    ),
  );
}
