import { asList, asObject, asText, tellingArgument, type Json } from '../../../support/json';
import { resolvePath } from '../../../support/recorded-path';
import { otherCall, shellCall } from '../../common-tools';
import type { Answer, Happening } from '../../session';
import { editsOf, isEditTool, pathOf, type Outcome } from './edits';

/** A finished call. The editor and the model have different names for the same tools and arguments. */
export interface Call extends Outcome {
  name: string;
  input: Json;
  /** Why it failed or did not run. */
  error?: string;
  /** The `error` is the output of a command that did run. */
  exited?: boolean;
  /** What a command printed, or the file that was read. */
  output?: string;
  answers?: unknown;
}

const SHELL = /^(?:Shell|run_terminal_(?:cmd|command(?:_v2)?))$/;
const PLAN_FILE = /\/\.cursor\/plans\/[^/]+\.md$/;
const OTHER_ARGUMENTS =
  `globPattern glob_pattern searchTerm search_term targetDirectory target_directory toolName`.split(' ');

/** A patch is given as plain text in place of arguments. */
export const inputOf = (given: unknown): Json => (typeof given === 'string' ? { patch: given } : asObject(given));

export const workingFolderOf = (input: Json): string =>
  asText(input.cwd) || asText(input.working_directory) || asText(input.workingDirectory);

function answersOf({ input, answers }: Call): Answer[] {
  const questions = asList(input.questions).map(asObject);
  return asList(answers)
    .map(asObject)
    .map(({ questionId, selectedOptionIds, freeformText }) => {
      const question = questions.find(({ id }) => id === questionId);
      const options = asList(question?.options).map(asObject);
      const chosen = asList(selectedOptionIds).map((id) => options.find((option) => option.id === id)?.label);
      const text = [...chosen, freeformText].map(asText).filter(Boolean).join('; ');
      return { kind: 'answer', question: asText(question?.prompt), text };
    });
}

export function happeningsOf(call: Call, folder: string): Happening[] {
  const { name, input, error } = call;
  if (SHELL.test(name)) {
    const [command, own] = [asText(input.command), workingFolderOf(input)];
    if (error !== undefined && !call.exited) return [{ kind: 'tool', name: 'shell', detail: command, error }];
    return shellCall(command, own ? resolvePath(folder, own) : folder, error, call.output);
  }
  // Its result says "rejected" even of plans that are then built.
  if (/^create_?plan$/i.test(name) && asText(input.plan))
    return [{ kind: 'plan', text: asText(input.plan), approved: false }];
  if (error === undefined) {
    const edits = isEditTool(name) ? editsOf(name, input, call, folder) : [];
    const effects = [...edits.filter(({ path }) => !PLAN_FILE.test(path)), ...answersOf(call)];
    if (effects.length > 0) return effects;
  }
  const detail =
    tellingArgument(input) || pathOf(input) || OTHER_ARGUMENTS.map((each) => asText(input[each])).find(Boolean);
  if (isEditTool(name)) return [{ kind: 'tool', name, detail: detail ?? '', error }];
  return otherCall({ name, input, folder, output: call.output ?? '' }, detail ?? '', error);
}
