import { asList, asObject, asText, tellingArgument } from '../../../support/json';
import { resolvePath } from '../../../support/recorded-path';
import { otherCall, shellCall } from '../../common-tools';
import type { Answer, Happening } from '../../session';
import { editsOf, pathIn } from './edits';
import type { ToolPart } from './messages';

const SHELL_TOOLS = new Set(['bash', 'shell']);
const PLAN_FILE = /[/\\]plans[/\\][^/\\]+\.md$/;
const REFUSAL = { opening: 'The user rejected permission', feedback: 'with the following feedback: ' };

function answersOf({ input, metadata }: ToolPart): Answer[] {
  return asList(input.questions).map((question, at) => ({
    kind: 'answer',
    question: asText(asObject(question).question),
    text: asList(asList(metadata.answers)[at]).map(asText).join(', '),
  }));
}

function shellOf({ input, metadata: { exit = 0 }, output }: ToolPart, folder: string): Happening[] {
  const workdir = asText(input.workdir);
  // The exit code is null for a command that was killed.
  const error = exit === 0 || exit === '0' ? undefined : output || 'The command failed.';
  return shellCall(asText(input.command), workdir ? resolvePath(folder, workdir) : folder, error, output);
}

/** The words that the user gave with a refusal. */
function feedbackIn(error: string): Happening[] {
  const said = error.includes(REFUSAL.opening) ? error.split(REFUSAL.feedback)[1] : undefined;
  return said ? [{ kind: 'prompt', form: 'queued', text: said.trim() }] : [];
}

/** Takes one session's calls in order. */
export class ToolReader {
  /** The call that asks for a plan's approval has no arguments: the plan is what was written to its file. */
  private plan = '';

  read(call: ToolPart, folder: string): Happening[] {
    const { name, status, input } = call;
    if (status !== 'completed' && status !== 'error') return [];
    if (name === 'plan_exit' && this.plan) return [{ kind: 'plan', text: this.plan, approved: status === 'completed' }];
    const isShell = SHELL_TOOLS.has(name);
    const detail = isShell ? asText(input.command) : asText(input.filePath) || tellingArgument(input);
    const tool = { kind: 'tool', name: isShell ? 'shell' : name, detail } as const;
    if (status === 'error') return [{ ...tool, error: call.error || 'The call failed.' }, ...feedbackIn(call.error)];
    if (isShell) return shellOf(call, folder);
    if (PLAN_FILE.test(pathIn(input))) this.notePlan(call);
    const effects = name === 'question' ? answersOf(call) : editsOf(call, folder);
    return effects.length > 0 ? effects : otherCall({ name, input, folder, output: call.output }, detail, undefined);
  }

  private notePlan({ name, input }: ToolPart): void {
    if (name === 'write') this.plan = asText(input.content);
    if (name === 'edit') this.plan = this.plan.replace(asText(input.oldString), () => asText(input.newString));
  }
}
