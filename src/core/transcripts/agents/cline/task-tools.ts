import { asObject, asText, parseJson, tellingArgument, type Json } from '../../../support/json';
import { resolvePath } from '../../../support/recorded-path';
import { commonEffectsOf, shellCall } from '../../common-tools';
import type { LogBuilder } from '../../log-builder';
import type { Edit, Happening } from '../../session';
import { EDIT_TOOLS, editsAskedFor, editShown, pathIn } from './file-edits';
import { asFormatted } from './formatting';
import type { FinishedCall } from './results';

export interface TaskContext {
  builder: LogBuilder;
  /** Where the task runs now. It can be resumed elsewhere. */
  folder: string;
  subagent: boolean;
  report: (problem: string) => void;
}

/** Tools through which the model only talks. */
export const TALKING_TOOLS = new Set([
  'attempt_completion',
  'ask_followup_question',
  'plan_mode_respond',
  'plan_mode_response',
  'act_mode_respond',
]);
export const PLAN_APPROVAL = '[The user has switched to ACT MODE';

/** Only a result's opening counts, as a failure goes on to quote the file. */
const SAVED =
  /^(?:The content was successfully|Changes successfully applied|The user made the following updates|Successfully (?:applied patch|deleted)|<file_write_result>|\{"path":.{1,1000},"operation":"|(?:But u|U)nable to apply all diff parts)/;
const SAVED_FILE = /^<file_write_result>\s{0,9}<path>(.{1,1000})<\/path>|^\{"path":"(.{1,1000}?)","operation":"/gm;
const PARTLY_SAVED = /^(?:But u|U)nable to apply all diff parts/m;
const REFUSED = /^(?:The user denied|Changes were rejected|\{"status":"denied")/;
const FAILED = /^(?:The tool execution failed|Error\b|Access to .{1,1000} is blocked|\{"status":"error")/;
const RAN = /^Command (?:executed|failed|is still running|was |cancelled|(?:execution )?timed out)/;
const BAD_EXIT = /^Command failed|Exit code: -?[1-9]|terminated by signal/;
const MAX_ERROR = 1000;

const errorIn = (result: string): string =>
  (result.slice(0, MAX_ERROR).split(/<file_content|<feedback>|\nDebug Info:/, 1)[0] ?? '').trim() || 'It failed.';

function commandOf({ input, result }: FinishedCall, folder: string): Happening[] {
  const command = asText(input.command);
  if (!RAN.test(result)) return [{ kind: 'tool', name: 'shell', detail: command, error: errorIn(result) }];
  const [status = ''] = result.slice(0, MAX_ERROR).split(/\nOutput:|\nHere's the output/, 1);
  const within = asText(input.cwd) && input.cwd !== 'null' ? resolvePath(folder, asText(input.cwd)) : folder;
  return shellCall(command, within, BAD_EXIT.test(status) ? result : undefined, result);
}

/** Each file of an `apply_diff` succeeds or fails by itself. */
function savedOf(edits: readonly Edit[], { name, result }: FinishedCall, folder: string): readonly Edit[] {
  if (name !== 'apply_diff' || edits.length === 1) return SAVED.test(result) ? edits : [];
  const saved = [...result.matchAll(SAVED_FILE)].map(([, xml, json]) => resolvePath(folder, xml ?? json ?? ''));
  return edits.filter(({ path }) => saved.includes(path));
}

function editsOf(call: FinishedCall, proposals: Json[], { folder, report }: TaskContext): Edit[] {
  const { name, result } = call;
  const pathOf = (proposal: Json): string => resolvePath(folder, asText(proposal.path));
  let asked = editsAskedFor(call, folder);
  // The heading of a result for several files names none of them.
  if (asked.length === 0) asked = proposals.flatMap((proposal) => editShown(proposal, name, folder) ?? []);
  const saved = savedOf(asked, call, folder);
  return (REFUSED.test(result) ? asked : saved).flatMap((edit) => {
    const at = proposals.findIndex((proposal) => pathOf(proposal) === edit.path);
    const [proposal] = at < 0 ? [] : proposals.splice(at, 1);
    if (!saved.includes(edit)) return [];
    const shown = proposal && editShown(proposal, name, folder);
    const best = shown?.hunks.length ? { ...edit, partial: undefined, ...shown, path: edit.path } : edit;
    if (best.partial && name === 'apply_diff' && PARTLY_SAVED.test(result)) {
      report(`the lines of a change to ${edit.path} were left out, as only some of them were applied`);
      return [{ ...best, hunks: [] }];
    }
    const isNew = /"operation":"created"|<operation>created/.test(result) && best.action === 'write';
    return [asFormatted(isNew ? { ...best, action: 'create' } : best, result)];
  });
}

/** `shown` holds what the UI file says of the same calls. */
export function effectsOf(calls: readonly FinishedCall[], shown: readonly Json[], context: TaskContext): Happening[] {
  const proposals = shown.filter(
    ({ path, tool }) => asText(path) && !/^(?:read|list|searchFiles|codebase|web)/.test(asText(tool)),
  );
  return calls.flatMap((call): Happening[] => {
    const { name, input, result, isError } = call;
    if (TALKING_TOOLS.has(name)) return [];
    if (name === 'execute_command') return commandOf(call, context.folder);
    const edits = EDIT_TOOLS.has(name) ? editsOf(call, proposals, context) : [];
    if (edits.length > 0) return edits;
    const failed = EDIT_TOOLS.has(name) || isError === true || REFUSED.test(result) || FAILED.test(result);
    const detail = asText(input.regex) || tellingArgument(input) || pathIn(input) || asText(input.tool_name);
    const error = failed ? errorIn(result) : undefined;
    const tool = { kind: 'tool', name, detail, error } as const;
    if (failed) return [tool];
    // An MCP server's tool is called through one of Cline's own, with its arguments as JSON.
    const inner = name === 'use_mcp_tool' && {
      name: `${asText(input.server_name)}__${asText(input.tool_name)}`,
      input: asObject(parseJson(asText(input.arguments)) ?? input.arguments),
    };
    return [tool, ...commonEffectsOf({ name, input, ...inner, folder: context.folder, output: result })];
  });
}
