import * as vscode from 'vscode';
import { needsReview } from '../../core/notes/note-words';
import { sumOf } from '../../core/support/collections';
import { plural } from '../../core/text/excerpt';
import { registerCommand, setContext } from '../common/commands';
import { createTree, folderNode } from '../common/tree';
import { GROUPINGS, noteNodes, type Grouping } from './note-nodes';
import type { Overviews } from './overviews';

const GROUPING_KEY = 'notes.grouping';

export function registerNotesView(overviews: Overviews, state: vscode.Memento): vscode.Disposable {
  const changed = new vscode.EventEmitter<void>();
  const grouping = (): Grouping => GROUPINGS.find((each) => each === state.get(GROUPING_KEY)) ?? 'file';
  const view = createTree('backstory.notes', changed.event, async () => {
    const all = await overviews.all();
    const filled = all
      .map((each) => ({ ...each, nodes: noteNodes(each, grouping()) }))
      .filter(({ nodes }) => nodes.length > 0);
    view.description = filled.length > 0 ? `by ${grouping()}` : undefined;
    return filled.flatMap(({ memory, nodes }) => (all.length > 1 ? [folderNode(memory, nodes)] : nodes));
  });
  return vscode.Disposable.from(
    view,
    changed,
    overviews.onDidChange((all) => {
      const value = sumOf(all, ({ notes }) => notes.filter(needsReview).length);
      view.badge = value > 0 ? { value, tooltip: `${plural(value, 'note')} to review` } : undefined;
      setContext(
        'hasNotes',
        all.some(({ notes }) => notes.length > 0),
      );
      setContext('hasReadNotes', true);
      changed.fire();
    }),
    registerCommand('backstory.notes.group', async () => {
      const items = GROUPINGS.map((by) => ({
        by,
        label: `By ${by}`,
        description: by === grouping() ? 'current' : undefined,
      }));
      const picked = await vscode.window.showQuickPick(items, { placeHolder: 'How should the notes be grouped?' });
      if (picked) await state.update(GROUPING_KEY, picked.by);
      changed.fire();
    }),
  );
}
