import { asList, asObject, asText, parseJson, type Json } from '../../../support/json';
import { pathOfUri } from '../../editors/uri';
import { replacementEdit, wholeFileEdit } from '../../edits/common-edits';
import { parsePatch } from '../../edits/patch-language';
import type { Edit } from '../../session';

/** Their arguments say roughly what is wanted. The text is worked out afterwards. */
export const SKETCHING_TOOLS = new Set(['insert_edit_into_file', 'edit_notebook_file']);

export const EDIT_TOOLS = new Set([
  ...SKETCHING_TOOLS,
  'create_file',
  'replace_string_in_file',
  'multi_replace_string_in_file',
  'apply_patch',
]);

function replacementOf({ filePath, oldString, newString }: Json, folder: string): Edit {
  return replacementEdit(pathOfUri(filePath, folder), [[asText(oldString), asText(newString)]]);
}

function editsOf(name: string, input: Json, folder: string): Edit[] {
  switch (name) {
    case 'create_file':
      // The tool refuses a file that has content.
      return [wholeFileEdit(pathOfUri(input.filePath, folder), asText(input.content), 'create')];
    case 'replace_string_in_file':
      return [replacementOf(input, folder)];
    case 'multi_replace_string_in_file':
      // Some models send the list as a string.
      return asList(parseJson(asText(input.replacements)) ?? input.replacements).map((each) =>
        replacementOf(asObject(each), folder),
      );
    case 'apply_patch':
      return parsePatch(asText(input.input), folder);
    default:
      return [];
  }
}

/** The edits that a call's arguments spell out, whether or not they were made. */
export const intendedEdits = (name: string, input: Json, folder: string): Edit[] =>
  editsOf(name, input, folder).filter(({ path }) => path);
