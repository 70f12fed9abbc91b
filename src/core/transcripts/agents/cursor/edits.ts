import { asList, asObject, asText, type Json } from '../../../support/json';
import { resolvePath } from '../../../support/recorded-path';
import { replacementEdit, rewriteEdit, wholeFileEdit } from '../../edits/common-edits';
import { parsePatch } from '../../edits/patch-language';
import type { Edit, Hunk } from '../../session';

/** What a store recorded of an edit's effect, beside its arguments. */
export interface Outcome {
  /** The whole file. */
  before?: string;
  after?: string;
  hunks?: Hunk[];
}

const EDIT_TOOL =
  /^(?:edit_file(?:_v2)?|search_replace|StrReplace|write|MultiEdit|apply_?patch|reapply|edit_?notebook|delete(?:_file)?)$/i;
const PATH_ARGUMENTS = ['relativeWorkspacePath', 'path', 'file_path', 'target_file', 'targetFile', 'target_notebook'];

export const isEditTool = (name: string): boolean => EDIT_TOOL.test(name);

export const pathOf = (input: Json): string => PATH_ARGUMENTS.map((name) => asText(input[name])).find(Boolean) ?? '';

function replacementsIn(input: Json): [string, string][] {
  return [input, ...asList(input.edits).map(asObject)].flatMap((each) => {
    const [before, after] = [each.old_string ?? each.oldString, each.new_string ?? each.newString];
    return typeof after === 'string' && before !== after ? [[asText(before), after] as [string, string]] : [];
  });
}

/**
 * From the best evidence that there is. The `code_edit` of `edit_file` is none: it is a sketch for another model to
 * apply, in which old and new lines look alike.
 */
export function editsOf(name: string, input: Json, { before, after, hunks }: Outcome, folder: string): Edit[] {
  const patched = parsePatch(asText(input.patch), folder);
  const path = pathOf(input) ? resolvePath(folder, pathOf(input)) : patched[0]?.path;
  if (!path || patched.length > 1 || patched.some(({ action, movedFrom }) => action === 'delete' || movedFrom))
    return patched;
  if (/^delete/i.test(name)) return [{ kind: 'edit', path, action: 'delete', hunks: [] }];
  if (before !== undefined && after !== undefined) return before === after ? [] : [rewriteEdit(path, before, after)];
  if (hunks?.length) return [{ kind: 'edit', path, action: 'update', hunks }];
  if (patched.length > 0) return patched;
  const replacements = replacementsIn(input);
  if (replacements.length > 0) return [replacementEdit(path, replacements)];
  const content = after ?? input.contents ?? input.content;
  return typeof content === 'string' ? [wholeFileEdit(path, content)] : [];
}
