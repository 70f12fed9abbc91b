import { asList, asObject, asText, parseJson, type Json } from '../../../support/json';
import { resolvePath } from '../../../support/recorded-path';
import { splitLines } from '../../../text/decode';
import { diffEdit, replacementEdit, wholeFileEdit } from '../../edits/common-edits';
import { additionHunk } from '../../edits/hunks';
import { parsePatch } from '../../edits/patch-language';
import type { Edit } from '../../session';
import { hasSearchBlocks, searchBlocksOf, withoutLineNumbers } from './search-blocks';
import { parametersOf, type Call } from './xml-calls';

/** What a call of version 3, or of Roo Code, sets out to change. Whether it did is for its result to say. */

const WRITING_TOOLS = new Set(['write_to_file', 'new_rule']);
const DIFF_TOOLS = new Set(['replace_in_file', 'apply_diff']);
const REPLACING_TOOLS = new Set(['edit', 'edit_file', 'search_replace', 'search_and_replace']);
export const EDIT_TOOLS = new Set([
  ...WRITING_TOOLS,
  ...DIFF_TOOLS,
  ...REPLACING_TOOLS,
  'insert_content',
  'apply_patch',
]);

export const pathIn = (input: Json): string =>
  asText(input.path) || asText(input.absolutePath) || asText(input.file_path);

/** Both agents take off a code fence that a model put around a file. */
function fileTextOf(content: string): string {
  const lines = splitLines(content);
  const isFenced = lines[0]?.startsWith('```') && lines.at(-1)?.trim() === '```';
  return withoutLineNumbers(isFenced ? lines.slice(1, -1) : lines).join('\n');
}

const editOfDiff = (path: string, diff: string): Edit =>
  hasSearchBlocks(diff) ? replacementEdit(path, searchBlocksOf(diff)) : diffEdit(path, diff);

/** Some versions take a list of operations, others one. */
function operationsOf(input: Json): Json[] {
  const listed = typeof input.operations === 'string' ? parseJson(input.operations) : input.operations;
  return Array.isArray(listed) ? asList(listed).map(asObject) : [input];
}

function editOfFile(name: string, input: Json, path: string): Edit {
  if (WRITING_TOOLS.has(name)) return wholeFileEdit(path, fileTextOf(asText(input.content)));
  if (DIFF_TOOLS.has(name)) return editOfDiff(path, asText(input.diff));
  if (name === 'insert_content') {
    const hunks = operationsOf(input).map(({ content, line, start_line }) =>
      additionHunk(asText(content), Number(line ?? start_line) || undefined),
    );
    return { kind: 'edit', path, action: 'update', hunks };
  }
  if (input.old_string === '') return wholeFileEdit(path, asText(input.new_string), 'create');
  // A pattern does not say what text it matched.
  const literal = operationsOf(input).filter(({ use_regex }) => use_regex !== true && use_regex !== 'true');
  return replacementEdit(
    path,
    literal.map((each) => [asText(each.old_string ?? each.search), asText(each.new_string ?? each.replace)]),
  );
}

/** For a time, Roo Code's `apply_diff` took several files in `args`. */
function filesIn(input: Json): Json[] {
  if (typeof input.args !== 'string') return Array.isArray(input.files) ? asList(input.files).map(asObject) : [input];
  return input.args
    .split(/<file>(?=\s{0,40}<path>)/)
    .map(parametersOf)
    .map(({ path, diff }) => ({
      path,
      diff: diff?.replace(/<\/?content>|<!\[CDATA\[|\]\]>(?=\s{0,40}<\/content>)/g, '\n'),
    }));
}

export function editsAskedFor({ name, input }: Call, folder: string): Edit[] {
  if (name === 'apply_patch') return parsePatch(asText(input.input) || asText(input.patch), folder);
  return filesIn(input).flatMap((file) =>
    pathIn(file) ? [editOfFile(name, file, resolvePath(folder, pathIn(file)))] : [],
  );
}

/** The change as the human was shown it, after the agent had mended the model's text. Often a real diff of the file. */
export function editShown(proposal: Json, tool: string, folder: string): Edit | undefined {
  const path = resolvePath(folder, asText(proposal.path));
  const [content, diff] = [asText(proposal.content), asText(proposal.diff)];
  const isNew = proposal.tool === 'newFileCreated';
  if (proposal.tool === 'fileDeleted') return { kind: 'edit', path, action: 'delete', hunks: [] };
  if (!content && !diff) return undefined;
  if ('diffStats' in proposal) return { ...diffEdit(path, content || diff), action: isNew ? 'create' : 'update' };
  // Cline shows the whole patch for each of its files.
  if (tool === 'apply_patch' && !diff) return parsePatch(content, folder).find((edit) => edit.path === path);
  if (diff || DIFF_TOOLS.has(tool)) return editOfDiff(path, diff || content);
  return isNew || WRITING_TOOLS.has(tool)
    ? wholeFileEdit(path, fileTextOf(content), isNew ? 'create' : 'write')
    : undefined;
}
