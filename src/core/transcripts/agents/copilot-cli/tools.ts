import { asText, tellingArgument } from '../../../support/json';
import { resolvePath } from '../../../support/recorded-path';
import { otherCall, shellCall } from '../../common-tools';
import { diffEdit, replacementEdit, wholeFileEdit } from '../../edits/common-edits';
import { additionHunk } from '../../edits/hunks';
import { parsePatch } from '../../edits/patch-language';
import type { Edit, Happening } from '../../session';
import type { FinishedCall } from './event-log';

const NOT_WORTH_SHOWING = new Set(['report_intent', 'read_bash', 'read_powershell', 'read_agent']);
/** A command that exits with an error still counts as a success of the tool. */
const BAD_EXIT = /with exit code -?[1-9]\d*>\s*$/;
const ANSWER = /^User (?:selected|responded): /;
const FEEDBACK = 'User feedback: ';

export function readToolCall(call: FinishedCall): Happening[] {
  const { error = '', session } = call;
  const isOwnFile = (path: string): boolean =>
    path.includes('/.copilot/session-state/') || path.includes(`/session-state/${session}/`);
  const effects = effectsOf(call).flatMap((effect): Happening[] =>
    effect.kind === 'edit' && isOwnFile(effect.path) ? planIn(effect) : [effect],
  );
  const said = error.startsWith('The user rejected') ? error.split(FEEDBACK)[1]?.trim() : undefined;
  return said ? [...effects, { kind: 'prompt', form: 'queued', text: said }] : effects;
}

/** The agent keeps its plan and its scratch files beside the transcript. They are no part of the project. */
function planIn({ path, action, hunks }: Edit): Happening[] {
  if (!path.endsWith('/plan.md') || action === 'update') return [];
  const text = hunks.flatMap(({ lines }) => lines.map((line) => line.slice(1))).join('\n');
  return [{ kind: 'plan', text, approved: false }];
}

function effectsOf(call: FinishedCall): Happening[] {
  const { name, input, result, folder, error } = call;
  const output = asText(result.content);
  if (NOT_WORTH_SHOWING.has(name)) return [];
  if (name === 'bash' || name === 'powershell') {
    const command = asText(input.command);
    const failure = error ?? (BAD_EXIT.test(output.slice(-100)) ? output : undefined);
    if (error === undefined) return shellCall(command, folder, failure, output, name === 'bash' ? 'sh' : name);
    return [{ kind: 'tool', name: 'shell', detail: command, error: failure }];
  }
  if (name === 'exit_plan_mode') {
    const approved = error === undefined && /^Plan approved/i.test(output);
    return [{ kind: 'plan', text: asText(input.summary), approved }];
  }
  if (error === undefined && name === 'task_complete') return [{ kind: 'reply', text: asText(input.summary).trim() }];
  if (name === 'ask_user' && ANSWER.test(output)) {
    const question = asText(input.question) || asText(input.message);
    return [{ kind: 'answer', question, text: output.replace(ANSWER, '') }];
  }
  const edits = editsOf(call);
  if (error === undefined && edits.length > 0) return edits;
  const detail = edits.map(({ path }) => path).join(', ') || tellingArgument(input);
  return otherCall({ name, input, folder, output }, detail, error);
}

function editsOf({ name, input, result, folder }: FinishedCall): Edit[] {
  if (name === 'apply_patch') return parsePatch(asText(input.input) || asText(input.patch), folder);
  if (!asText(input.path)) return [];
  const path = resolvePath(folder, asText(input.path));
  // Early versions have one tool for viewing and for every kind of edit.
  const verb = name === 'str_replace_editor' ? asText(input.command) : name;
  // The tool refuses to overwrite a file.
  if (verb === 'create') return [wholeFileEdit(path, asText(input.file_text), 'create')];
  if (verb !== 'edit' && verb !== 'str_replace' && verb !== 'insert') return [];
  const recorded = diffEdit(path, asText(result.detailedContent));
  if (recorded.hunks.length > 0) return [recorded];
  if (verb !== 'insert') return [replacementEdit(path, [[asText(input.old_str), asText(input.new_str)]])];
  const line = typeof input.insert_line === 'number' ? input.insert_line + 1 : undefined;
  return [{ ...recorded, hunks: [additionHunk(asText(input.new_str), line)] }];
}
