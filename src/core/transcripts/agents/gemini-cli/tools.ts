import { posix } from 'node:path';
import { asList, asObject, asText, parseJson, tellingArgument, type Json } from '../../../support/json';
import { normalizePath } from '../../../support/recorded-path';
import { otherCall, shellCall } from '../../common-tools';
import { diffEdit, replacementEdit, rewriteEdit, wholeFileEdit } from '../../edits/common-edits';
import type { Answer, Edit, Happening } from '../../session';

const FINISHED = new Set(['success', 'error', 'cancelled']);
const PLAN_FILE = /\/\.gemini\/tmp\/.{1,200}\/plans\/[^/]+\.md$/;
const WRITTEN_FILE = /^Successfully [a-z ]{1,40} file: (.+)/;
const CUT_SHORT = /^Command was (?:automatically )?cancelled/;
/** The exit code follows the command's own output, which could hold anything. */
const TRAILER_LENGTH = 300;

export const isFinished = ({ status }: Json): boolean => FINISHED.has(asText(status));

/** The result may hold those of the calls that ran beside this one. */
function responseTo({ id, result }: Json): Json {
  const responses = asList(result).map((part) => asObject(asObject(part).functionResponse));
  return asObject((responses.find((response) => response.id === id) ?? responses[0])?.response);
}

export function pathsIn(call: Json): string[] {
  const { file_path, absolute_path, dir_path, path } = asObject(call.args);
  // In older releases, only the result's words have the whole path of a file that was named by a relative one.
  const written = WRITTEN_FILE.exec(asText(responseTo(call).output))?.[1];
  const paths = [asObject(call.resultDisplay).filePath, file_path, absolute_path, dir_path, path, written];
  return paths.map(asText).filter(Boolean);
}

function errorOf(call: Json): string | undefined {
  const error = asText(responseTo(call).error);
  if (call.status === 'success') return error || undefined;
  return error || asText(call.resultDisplay) || `The call ${call.status === 'error' ? 'failed' : 'was cancelled'}.`;
}

function shellOf(args: Json, output: string, error: string | undefined): Happening[] {
  const command = asText(args.command);
  if (error !== undefined || CUT_SHORT.test(output))
    return [{ kind: 'tool', name: 'shell', detail: command, error: error ?? output }];
  const code = [...output.slice(-TRAILER_LENGTH).matchAll(/^Exit Code: (-?\d+)$/gm)].at(-1)?.[1] ?? '0';
  // Older releases repeat the command first, and its text would pass for an error message.
  const printed = output.slice(output.startsWith('Command: ') ? output.indexOf('\nOutput: ') + 1 : 0);
  const text = printed.replace(/^(?:<untrusted_context>\n)?Output: /, '');
  return shellCall(command, asText(args.dir_path) || asText(args.directory), code === '0' ? undefined : text, text);
}

/** What was shown to the user comes first: the tool matches loosely, and the user can alter an edit. */
function editOf(name: string, args: Json, shown: Json): Edit | undefined {
  const recorded = asText(shown.filePath) || asText(args.file_path);
  if (!recorded || (name !== 'replace' && name !== 'write_file')) return undefined;
  const path = normalizePath(recorded);
  const { originalContent, newContent } = shown;
  if (typeof newContent === 'string' && originalContent !== undefined)
    return rewriteEdit(path, asText(originalContent), newContent);
  const edit = diffEdit(path, asText(shown.fileDiff));
  if (edit.hunks.length > 0) return edit;
  if (name === 'write_file') return wholeFileEdit(path, asText(args.content));
  const [before, after] = [asText(args.old_string), asText(args.new_string)];
  return before ? replacementEdit(path, [[before, after]]) : wholeFileEdit(path, after, 'create');
}

function answersOf({ questions }: Json, output: string): Answer[] {
  const answers = asObject(asObject(parseJson(output)).answers);
  return asList(questions)
    .map((each, at): Answer => ({
      kind: 'answer',
      question: asText(asObject(each).question),
      text: asText(answers[at]),
    }))
    .filter(({ text }) => text);
}

/** Takes one file's finished calls in order. Paths stay as recorded, as the project's folder may not be known yet. */
export class ToolReader {
  /** By name. The call that asks for a plan's approval only names its file. */
  private readonly plans = new Map<string, string>();

  read(call: Json): Happening[] {
    const [name, args, error] = [asText(call.name), asObject(call.args), errorOf(call)];
    const output = asText(responseTo(call).output);
    if (name === 'run_shell_command') return shellOf(args, output, error);
    const effects = error === undefined ? this.effectsOf(name, args, asObject(call.resultDisplay), output) : [];
    const detail = tellingArgument(args) || (pathsIn(call)[0] ?? asText(args.agent_name));
    if (PLAN_FILE.test(normalizePath(detail)) && effects.length === 0) return [{ kind: 'tool', name, detail, error }];
    return effects.length > 0 ? effects : otherCall({ name, input: args, folder: '', output }, detail, error);
  }

  private effectsOf(name: string, args: Json, shown: Json, output: string): Happening[] {
    if (name === 'ask_user') return answersOf(args, output);
    if (name === 'exit_plan_mode') return this.planOf(args, output);
    const edit = editOf(name, args, shown);
    const text = asText(shown.newContent) || asText(args.content);
    if (edit?.path.endsWith('.md') && text) this.plans.set(posix.basename(edit.path), text);
    return edit && !PLAN_FILE.test(edit.path) ? [edit] : [];
  }

  private planOf(args: Json, output: string): Happening[] {
    const text = this.plans.get(posix.basename(normalizePath(asText(args.plan_filename) || asText(args.plan_path))));
    const feedback = output.split('Plan rejected. User feedback: ')[1]?.split('\n\nThe plan is stored at')[0];
    return [
      ...(text ? [{ kind: 'plan', text, approved: output.startsWith('Plan approved') } as const] : []),
      ...(feedback ? [{ kind: 'prompt', form: 'queued', text: feedback } as const] : []),
    ];
  }
}
