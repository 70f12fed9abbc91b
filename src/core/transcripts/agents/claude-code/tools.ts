import { asList, asObject, asText, tellingArgument, textOfContent, type Json } from '../../../support/json';
import { resolvePath } from '../../../support/recorded-path';
import { commonEffectsOf, documentsShownBy } from '../../common-tools';
import { additionHunk, isHunkLine, replacementHunk } from '../../edits/hunks';
import { withRecordedEdits } from '../../edits/recorded-edits';
import { shellEdits, type Dialect } from '../../edits/shell-edits';
import { withoutInjectedText } from '../../injected-text';
import { shellTool, unfinishedShellTool } from '../../runs/run';
import type { Answer, Edit, Happening, Hunk, Prompt, Report } from '../../session';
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
const DELEGATING_TOOLS = new Set(['Task', 'Agent']);
/** An editor that hosts the agent, such as Zed, puts tools of its own in place of the built-in ones. */
const HOSTED_TOOL = /^mcp__acp__(?=(?:Read|Edit|MultiEdit|Write)$)/;
const IN_BACKGROUND = /^Command .{0,80}background/;
const PLAN_FILE = /\/\.claude\/plans\/[^/]+\.md$/;

export function readToolCall(call: FinishedCall): Happening[] {
  const said = call.error && refusalReason(call.error);
  return [...effectsOf(call), ...(said ? [{ kind: 'prompt', form: 'queued', text: said } as const] : [])];
}

/** What a call hands to a subagent or to another member of a team. */
export function briefIn(name: string, input: Json): Prompt | undefined {
  const given = DELEGATING_TOOLS.has(name) ? input.prompt : name === 'SendMessage' && (input.message ?? input.content);
  const text = withoutInjectedText(asText(given));
  return text ? { kind: 'prompt', form: 'brief', text } : undefined;
}

function effectsOf(call: FinishedCall): Happening[] {
  const { input, folder, error, output, details } = call;
  const name = call.name.replace(HOSTED_TOOL, '');
  if (name === 'Bash' || name === 'PowerShell') return shellEffectsOf(call, name === 'Bash' ? 'sh' : 'powershell');
  const plan = name === 'ExitPlanMode' && (asText(input.plan) || asText(details.plan));
  if (plan) return [{ kind: 'plan', text: plan, approved: error === undefined }];
  const tool = { kind: 'tool', name: call.name, detail: tellingArgument(input), error } as const;
  if (error !== undefined) return [tool];
  if (name === 'AskUserQuestion') return answersOf(details);
  const edit = EDIT_TOOLS.has(name) ? editOf({ ...call, name }) : undefined;
  // The call of a hosted tool stays beside its edit, as archives hold it from when that was all that was read.
  if (edit && !PLAN_FILE.test(edit.path)) return name === call.name ? [edit] : [tool, edit];
  if (DELEGATING_TOOLS.has(name)) return [tool, ...reportOf(call)];
  const shown = name === 'Read' ? asText(asObject(details.file).content) || output : output;
  return [tool, ...(edit ? [] : commonEffectsOf({ name, input, folder, output: shown }))];
}

function shellEffectsOf({ input, folder, error, output, details }: FinishedCall, dialect: Dialect): Happening[] {
  const command = asText(input.command);
  if (error !== undefined && !error.startsWith('Exit code'))
    return [{ kind: 'tool', name: 'shell', detail: command, error }];
  const isRunning = error === undefined && IN_BACKGROUND.test(output);
  const recorded = asList(asObject(details.bashEditDiff).files)
    .map(asObject)
    .map((file): Edit => {
      const action = file.deleted === true ? 'delete' : file.created === true ? 'create' : 'update';
      const hunks = action === 'delete' ? [] : recordedHunks(file.hunks, false);
      return { kind: 'edit', path: resolvePath(folder, asText(file.filePath)), action, hunks, viaShell: true };
    });
  return [
    isRunning ? unfinishedShellTool(command) : shellTool(command, error, output),
    ...withRecordedEdits(command, shellEdits(command, folder, error, dialect), recorded),
    ...(error === undefined ? documentsShownBy(command, folder, output) : []),
  ];
}

/** A subagent that goes on in the background reports later, in a message of its own. */
function reportOf({ input, output, details }: FinishedCall): Report[] {
  if ((details.status ?? 'completed') !== 'completed' || output.startsWith('Async agent launched')) return [];
  const text = (textOfContent(details.content) || output.replace(/\nagentId: \w+ \([^]*$/, '')).trim();
  return text ? [{ kind: 'report', text, from: asText(input.subagent_type) || undefined }] : [];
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
  const hunks = recordedHunks(details.structuredPatch, /^\t/m.test(given));
  if (hunks.length > 0) return { ...edit, action: 'update', hunks };
  if (name === 'NotebookEdit') {
    // A cell is written whole. Few versions record what it held before.
    const cell = replacementHunk(asText(details.old_source), input.edit_mode === 'delete' ? '' : content);
    return {
      ...edit,
      action: 'old_source' in details || input.edit_mode === 'insert' ? 'update' : 'write',
      hunks: [cell],
    };
  }
  if (name === 'Write') {
    const original = asText(details.originalFile);
    if (original) return { ...edit, action: 'update', hunks: [{ ...replacementHunk(original, content), line: 1 }] };
    return { ...edit, action: 'write', hunks: [additionHunk(content, 1)] };
  }
  const replaced = replacements.map((each) => replacementHunk(asText(each.old_string), asText(each.new_string)));
  return { ...edit, action: 'update', hunks: replaced, partial: true };
}

/** The recorded patch has whole lines and their places, but shows each leading tab as two spaces. */
function recordedHunks(patch: unknown, indentedWithTabs: boolean): Hunk[] {
  const withTabs = (line: string): string =>
    line.charAt(0) + line.slice(1).replace(/^(?: {2})+/, (spaces) => '\t'.repeat(spaces.length / 2));
  return asList(patch)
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
