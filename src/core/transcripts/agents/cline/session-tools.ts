import {
  asList,
  asObject,
  asText,
  isObject,
  parseJson,
  tellingArgument,
  textOfContent,
  type Json,
} from '../../../support/json';
import { resolvePath } from '../../../support/recorded-path';
import { shellCall } from '../../common-tools';
import { replacementEdit, wholeFileEdit } from '../../edits/common-edits';
import { additionHunk } from '../../edits/hunks';
import { parsePatch } from '../../edits/patch-language';
import type { Edit, Happening } from '../../session';

const listOf = (value: unknown): readonly unknown[] => (Array.isArray(value) ? asList(value) : [value]);

/** One `{query, result, success, error}` for each thing that a call did, as they are or as JSON text. */
function outcomesOf(content: unknown): Json[] {
  const text = textOfContent(content);
  return listOf(text ? parseJson(text) : content)
    .filter(isObject)
    .filter((outcome) => 'success' in outcome || 'error' in outcome);
}

function errorOf(outcome: Json): string | undefined {
  if (outcome.success === true) return undefined;
  return asText(outcome.error) || asText(outcome.result) || 'It failed.';
}

/** Cline takes commands in whatever shape a model gives them. */
function commandsOf(input: unknown): string[] {
  return listOf(asObject(input).commands ?? input).map((each) => {
    const { command, cmd, args } = asObject(each);
    return asText(each) || [asText(command ?? cmd), ...asList(args).map(asText)].join(' ');
  });
}

/** The diff in the result is not used: it is cut short, and some versions show every line that merely moved. */
function editOf(input: Json, result: string, folder: string): Edit {
  const path = resolvePath(folder, asText(input.path));
  const text = asText(input.new_text);
  if (result.startsWith('File created')) return wholeFileEdit(path, text, 'create');
  if (!result.startsWith('Inserted')) return replacementEdit(path, [[asText(input.old_text), text]]);
  return { kind: 'edit', path, action: 'update', hunks: [additionHunk(text, Number(input.insert_line) || undefined)] };
}

function detailOf(input: Json): string {
  const [first] = listOf(input.files ?? input.file_paths ?? input.queries ?? input.requests ?? input);
  return asText(first) || tellingArgument(asObject(first)) || asText(input.task);
}

export function effectsOfSessionCall(call: Json, result: Json, folder: string): Happening[] {
  const name = asText(call.name);
  const input = asObject(call.input);
  const outcomes = outcomesOf(result.content);
  const text = textOfContent(result.content);
  const error = outcomes.map(errorOf).find(Boolean) ?? (result.is_error === true ? text || 'It failed.' : undefined);

  if (name === 'run_commands') {
    return commandsOf(call.input).flatMap((command, at): Happening[] => {
      const outcome = outcomes[at];
      if (outcome?.success === true) return shellCall(command, folder, undefined, asText(outcome.result));
      const failure = outcome ? errorOf(outcome) : error;
      if (failure?.includes('exited with code')) return shellCall(command, folder, asText(outcome?.result) || failure);
      return [{ kind: 'tool', name: 'shell', detail: command, error: failure }];
    });
  }
  if (error === undefined) {
    const [done] = outcomes;
    if (done && name === 'editor' && asText(input.path)) return [editOf(input, asText(done.result), folder)];
    if (done && name === 'apply_patch') return parsePatch(asText(call.input) || asText(input.input), folder);
    if (name === 'ask_question') return [{ kind: 'answer', question: asText(input.question), text }];
    if (name === 'submit_and_exit') return [{ kind: 'reply', text: asText(input.summary) }];
  }
  return [{ kind: 'tool', name, detail: detailOf(input), error }];
}
