import { asList, asObject, asText, type Json } from '../../../support/json';
import { resolvePath } from '../../../support/recorded-path';
import { diffEdit, replacementEdit, rewriteEdit, wholeFileEdit } from '../../edits/common-edits';
import { parsePatch } from '../../edits/patch-language';
import type { Edit } from '../../session';
import type { ToolPart } from './messages';

/** OpenCode 2 renamed the argument. */
export const pathIn = (input: Json): string => asText(input.filePath) || asText(input.path);

/** What was applied can differ from what was asked for, because the tools match loosely. */
function appliedEdit(path: string, { before, after, patch, diff }: Json): Edit | undefined {
  if (typeof before === 'string' && typeof after === 'string') return rewriteEdit(path, before, after);
  const edit = diffEdit(path, asText(patch) || asText(diff));
  return edit.hunks.length > 0 ? edit : undefined;
}

function requestedEdit(path: string, replacements: readonly unknown[]): Edit {
  const pairs = replacements
    .map(asObject)
    .map(({ oldString, newString }) => [asText(oldString), asText(newString)] as const)
    .filter(([before, after]) => before !== after);
  return replacementEdit(path, pairs);
}

function patchEdits({ input, metadata }: ToolPart, folder: string): Edit[] {
  const files = asList(metadata.files).map(asObject);
  return parsePatch(asText(input.patchText), folder).map((edit) => {
    const [file, ...again] = files.filter(
      (each) => resolvePath(folder, asText(each.movePath ?? each.filePath ?? each.file)) === edit.path,
    );
    const applied = edit.action === 'update' && file && again.length === 0 ? appliedEdit(edit.path, file) : undefined;
    return applied?.action === 'update' ? { ...edit, hunks: applied.hunks } : edit;
  });
}

/** Of a call that completed. */
export function editsOf(call: ToolPart, folder: string): Edit[] {
  const { name, input, metadata, output } = call;
  if (name === 'apply_patch' || name === 'patch') return patchEdits(call, folder);
  if (!pathIn(input)) return [];
  const path = resolvePath(folder, pathIn(input));
  if (name === 'write') {
    const isNew = metadata.exists === false || output.startsWith('Created file');
    return [wholeFileEdit(path, asText(input.content), isNew ? 'create' : 'write')];
  }
  if (name === 'edit') {
    const recorded = { diff: metadata.diff, ...asObject(metadata.filediff ?? asList(metadata.files)[0]) };
    return [appliedEdit(path, recorded) ?? requestedEdit(path, [input])];
  }
  if (name !== 'multiedit') return [];
  const steps = asList(metadata.results).map((result) => asObject(asObject(result).filediff));
  const recorded = { before: steps[0]?.before, after: steps.at(-1)?.after };
  return [appliedEdit(path, recorded) ?? requestedEdit(path, asList(input.edits))];
}
