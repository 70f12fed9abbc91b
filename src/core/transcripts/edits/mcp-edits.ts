import { asList, asObject, asText, type Json } from '../../support/json';
import { resolvePath } from '../../support/recorded-path';
import type { AnyCall } from '../common-tools';
import type { Edit } from '../session';
import { replacementEdit, wholeFileEdit } from './common-edits';
import { additionHunk } from './hunks';
import { patchEdits } from './unified-patch';

/**
 * The edit tools of MCP servers, such as Serena, the file system server, Desktop Commander and JetBrains' editors. There
 * are too many to list, so they are known by a verb in the name and by their arguments.
 */

const WRITING_TOOL = /(?:^|[_.-])(?:write|edit|replace|insert|create|append|apply|patch|move|multi-?edit)(?:$|[_.-])/i;
/** These write to a server's own notes or to a hosted repository, not to the working copy. */
const WRITES_ELSEWHERE = /memor(?:y|ies)|github|gitlab|obsidian|notion/i;
/** Some servers report a failure as an ordinary result. */
const FAILURE =
  /^\W{0,3}(?:error\b|failed\b|could not\b|no (?:occurrences|match)|search content not found|file not found)/i;

const ARGUMENTS = {
  path: ['relative_path', 'file_path', 'filePath', 'pathInProject', 'abs_path', 'path'],
  before: ['old_string', 'oldText', 'old_text', 'old_str', 'oldString', 'needle', 'regex'],
  after: ['new_string', 'newText', 'new_text', 'new_str', 'newString', 'repl'],
  content: ['content', 'body', 'text', 'contents', 'file_text', 'code_edit'],
};

const argumentOf = (input: Json, role: keyof typeof ARGUMENTS): string | undefined =>
  ARGUMENTS[role].map((name) => input[name]).find((value) => typeof value === 'string');

/** `call` is of a tool that the agent's own reader does not know. */
export function mcpEdits({ name, input, folder, output }: AnyCall): Edit[] {
  const isRehearsal = input.dryRun === true || input.dry_run === true;
  if (!WRITING_TOOL.test(name) || WRITES_ELSEWHERE.test(name) || 'repo' in input || isRehearsal || FAILURE.test(output))
    return [];
  const pathOf = (recorded: unknown): string => resolvePath(folder, asText(recorded));
  if (/move_file$/.test(name) && asText(input.source) && asText(input.destination))
    return [
      { kind: 'edit', path: pathOf(input.destination), movedFrom: pathOf(input.source), action: 'update', hunks: [] },
    ];
  const recorded = argumentOf(input, 'path');
  if (!recorded) return patchEdits(asText(input.patch) || asText(input.diff), folder);

  const path = pathOf(recorded);
  const pairs = [input, ...asList(input.edits).map(asObject)].flatMap((each) => {
    const after = argumentOf(each, 'after');
    return after === undefined ? [] : [[argumentOf(each, 'before') ?? '', after] as const];
  });
  if (pairs.length > 0) return [replacementEdit(path, pairs)];
  const content = argumentOf(input, 'content');
  if (!content) return [];
  if (/(?:write|create)[a-z_]*(?:file|_with_text)$|write$|replace_file_text/i.test(name) && input.mode !== 'append')
    return [wholeFileEdit(path, content)];
  // What a function's body replaced is not recorded, so it may repeat lines that were there, as a whole file may.
  return [{ kind: 'edit', path, action: /replace/i.test(name) ? 'write' : 'update', hunks: [additionHunk(content)] }];
}
