import { resolvePath } from '../../support/recorded-path';
import { splitLines } from '../../text/decode';
import type { Edit } from '../session';
import { isHunkLine } from './hunks';

export const PATCH_START = '*** Begin Patch';

/** "Add File" also overwrites, and says nothing of what was there. */
const ACTIONS: Record<string, Edit['action']> = { Add: 'write', Update: 'update', Delete: 'delete' };

/** Reads the `*** Begin Patch` language of Codex, which other agents have adopted. */
export function parsePatch(text: string, folder: string): Edit[] {
  const edits: Edit[] = [];
  let edit: Edit | undefined;
  for (const line of splitLines(text.slice(Math.max(0, text.indexOf(PATCH_START))))) {
    const [, verb = '', path = ''] = /^\*\*\* (Add|Update|Delete|Move) (?:File|to): (.+)$/.exec(line) ?? [];
    const action = ACTIONS[verb];
    if (action) {
      const resolved = resolvePath(folder, path.trim());
      // A patch may come back to a file, or delete one in order to add it anew.
      edit = edits.find((each) => each.path === resolved);
      if (!edit) edits.push((edit = { kind: 'edit', path: resolved, action, hunks: [] }));
      else if (action === 'update') edit.hunks.push({ lines: [] });
      else Object.assign(edit, { action, hunks: [] });
    } else if (!edit || line.startsWith('*** End Patch')) {
      edit = undefined;
    } else if (verb === 'Move') {
      edit.movedFrom = edit.path;
      edit.path = resolvePath(folder, path.trim());
    } else if (line.startsWith('@@')) {
      edit.hunks.push({ lines: [] });
    } else if (line === '' || isHunkLine(line)) {
      if (edit.hunks.length === 0) edit.hunks.push({ lines: [] });
      edit.hunks.at(-1)?.lines.push(line || ' ');
    }
  }
  return edits.map((each) => ({ ...each, hunks: each.hunks.filter((hunk) => hunk.lines.length > 0) }));
}
