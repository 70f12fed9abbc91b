import { asList, asObject, asText, tellingArgument, type Json } from '../../../support/json';
import { resolvePath } from '../../../support/recorded-path';
import { additionHunk, isHunkLine, replacementHunk } from '../../edits/hunks';
import { shellEdits } from '../../edits/shell-edits';
import { shellTool, unfinishedShellTool } from '../../runs/run';
import type { Answer, Edit, Happening, Hunk } from '../../session';
import { refusalReason } from './prompts';

export interface FinishedCall {
  name: string;
  input: Json;
  folder: string;
  /** The result's text, if the call failed or was refused. */
  error?: string;
  output: string;
  /** The `toolUseResult` of the result's line. Subagents often have none. */
  details: Json;
}

const EDIT_TOOLS = new Set(['Edit', 'MultiEdit', 'Write', 'NotebookEdit']);
const IN_BACKGROUND = /^Command .{0,80}background/;
const PLAN_FILE = /\/\.claude\/plans\/[^/]+\.md$/;

export function readToolCall(call: FinishedCall): Happening[] {
  const said = call.error && refusalReason(call.error);
  return [...effectsOf(call), ...(said ? [{ kind: 'prompt', form: 'queued', text: said } as const] : [])];
}

function effectsOf(call: FinishedCall): Happening[] {
  const { name, input, folder, error, output, details } = call;
  if (name === 'Bash' || name === 'PowerShell') {
    const command = asText(input.command);
    if (error !== undefined && !error.startsWith('Exit code'))
      return [{ kind: 'tool', name: 'shell', detail: command, error }];
    const isRunning = error === undefined && IN_BACKGROUND.test(output);
    return [
      isRunning ? unfinishedShellTool(command) : shellTool(command, error, output),
      ...(name === 'Bash' ? shellEdits(command, folder, error) : []),
    ];
  }
  const plan = name === 'ExitPlanMode' && (asText(input.plan) || asText(details.plan));
  if (plan) return [{ kind: 'plan', text: plan, approved: error === undefined }];
  if (error === undefined && name === 'AskUserQuestion') return answersOf(details);
  if (error === undefined && EDIT_TOOLS.has(name)) {
    const edit = editOf(call);
    if (edit && !PLAN_FILE.test(edit.path)) return [edit];
  }
  return [{ kind: 'tool', name, detail: tellingArgument(input), error }];
}

function answersOf(details: Json): Answer[] {
  return Object.entries(asObject(details.answers)).map(([question, text]) => ({
    kind: 'answer',
    question,
    text: asText(text),
  }));
}

function editOf({ name, input, folder, details }: FinishedCall): Edit | undefined {
  const recordedPath = asText(input.file_path) || asText(input.notebook_path);
  if (!recordedPath) return undefined;
  const edit = { kind: 'edit', path: resolvePath(folder, recordedPath) } as const;
  const replacements = (name === 'MultiEdit' ? asList(input.edits) : [input]).map(asObject);
  const content = asText(input.content) || asText(input.new_source);
  const given =
    content + replacements.map((each) => `\n${asText(each.old_string)}\n${asText(each.new_string)}`).join('');

  if (name === 'Write' && details.type === 'create')
    return { ...edit, action: 'create', hunks: [additionHunk(content, 1)] };
  const hunks = recordedHunks(details, /^\t/m.test(given));
  if (hunks.length > 0) return { ...edit, action: 'update', hunks };
  if (name === 'NotebookEdit') return { ...edit, action: 'update', hunks: [additionHunk(content)] };
  if (name === 'Write') {
    const original = asText(details.originalFile);
    if (original) return { ...edit, action: 'update', hunks: [{ ...replacementHunk(original, content), line: 1 }] };
    return { ...edit, action: 'write', hunks: [additionHunk(content, 1)] };
  }
  const replaced = replacements.map((each) => replacementHunk(asText(each.old_string), asText(each.new_string)));
  return { ...edit, action: 'update', hunks: replaced, partial: true };
}

/** The recorded patch has whole lines and their places, but shows each leading tab as two spaces. */
function recordedHunks(details: Json, indentedWithTabs: boolean): Hunk[] {
  const withTabs = (line: string): string =>
    line.charAt(0) + line.slice(1).replace(/^(?: {2})+/, (spaces) => '\t'.repeat(spaces.length / 2));
  return asList(details.structuredPatch)
    .map(asObject)
    .map((hunk) => {
      const lines = asList(hunk.lines)
        .map((line) => asText(line).replace(/[\r\n]/g, ''))
        .filter(isHunkLine);
      const line = typeof hunk.newStart === 'number' ? hunk.newStart : undefined;
      return { line, lines: indentedWithTabs ? lines.map(withTabs) : lines };
    })
    .filter((hunk) => hunk.lines.length > 0);
}
