import { asList, asObject, asText, parseJson, tellingArgument, textOfContent, type Json } from '../../../support/json';
import { resolvePath } from '../../../support/recorded-path';
import { commonEffectsOf, documentsShownBy } from '../../common-tools';
import { additionHunk, parseUnifiedDiff } from '../../edits/hunks';
import { PATCH_START, parsePatch } from '../../edits/patch-language';
import { unescapeLiteral } from '../../edits/script-edits';
import { shellEdits, type Dialect } from '../../edits/shell-edits';
import { shellTool, unfinishedShellTool } from '../../runs/run';
import type { Edit, Happening } from '../../session';

const PATCH_APPLIED = 'Success. Updated the following files';
const NEVER_RAN = /^(?:\w+ failed|failed|aborted|Script (?:failed|error)|exec command rejected|rejected)/;
const POWERSHELL = /(?:powershell|pwsh)(?:\.exe)?$/i;
const NOT_WORTH_SHOWING = new Set(['write_stdin', 'wait', 'wait_agent']);

/**
 * The edits of a `patch_apply_end` event or a `FileChange` item. Where the patch comes back to a file, the event
 * keeps only its last part, so the patch itself is used.
 */
export function editsOfChanges(changes: Json, folder: string, patch: string): Edit[] {
  const sections = patch.startsWith(PATCH_START) ? (patch.match(/^\*\*\* \w+ File: .*/gm) ?? []) : [];
  if (sections.length > Object.keys(changes).length) return parsePatch(patch, folder);
  return Object.entries(changes).map(([recorded, value]): Edit => {
    const change = asObject(value);
    const path = resolvePath(folder, recorded);
    if (change.type === 'add')
      return { kind: 'edit', path, action: 'write', hunks: [additionHunk(asText(change.content), 1)] };
    if (change.type === 'delete') return { kind: 'edit', path, action: 'delete', hunks: [] };
    const edit: Edit = { kind: 'edit', path, action: 'update', hunks: parseUnifiedDiff(asText(change.unified_diff)) };
    const target = asText(change.move_path);
    return target ? { ...edit, path: resolvePath(folder, target), movedFrom: path } : edit;
  });
}

/** The lines before it may repeat the whole command. */
const OUTPUT_HEADER = /^(?:Command: [^]*?\nChunk ID: )?[^]{0,300}?\nOutput:\n/;

const headerOf = (text: string): string => OUTPUT_HEADER.exec(text)?.[0] ?? '';
const printedIn = (text: string): string => text.slice(headerOf(text).length);
const processIn = (text: string): string | undefined =>
  /^Process running with session ID (\d+)/m.exec(headerOf(text))?.[1];

/** An output is plain text, JSON inside a string, or a list of blocks. */
function readOutput(output: unknown): { text: string; failed: boolean } {
  const raw = textOfContent(output) || asText(asObject(output).content);
  const wrapped = raw.startsWith('{"output"') ? asObject(parseJson(raw)) : undefined;
  const text = wrapped ? asText(wrapped.output) : raw;
  const status = wrapped
    ? asObject(wrapped.metadata).exit_code
    : /(?:exited with code|Exit code:) (\d+)/.exec(raw.slice(0, 300))?.[1];
  return { text, failed: Number(status ?? 0) !== 0 || NEVER_RAN.test(text) };
}

function commandOf(input: Json): string {
  const command = input.cmd ?? input.command;
  const words = asList(command).map(asText);
  if (words.length === 0) return asText(command);
  if (POWERSHELL.test(words[0] ?? '')) return words.at(-1) ?? '';
  return /^-l?c$/.test(words[1] ?? '') ? (words[2] ?? '') : words.join(' ');
}

/** Undefined if the call does not name its shell. */
function dialectOf({ shell, command }: Json): Dialect | undefined {
  const program = asText(shell) || asText(asList(command)[0]);
  if (POWERSHELL.test(program)) return 'powershell';
  return /(?:^|[\\/])(?:ba|z)?sh(?:\.exe)?$/.test(program) ? 'sh' : undefined;
}

/** The commands that a script for the `exec` tool runs. */
function commandsOfScript(script: string): string {
  return [...script.matchAll(/\bcmd"?: ?"((?:[^"\\]|\\.){0,200000})"/g)]
    .map((match) => unescapeLiteral(match[1] ?? ''))
    .join('\n');
}

/** What a call did, given its output. The call's own `status` says "completed" for failed patches too. */
export function readToolCall(call: Json, output: unknown, turnFolder: string): Happening[] {
  const name = asText(call.name) || 'shell';
  if (NOT_WORTH_SHOWING.has(name)) return [];
  const input = asObject(call.action ?? parseJson(asText(call.arguments)));
  const folder = resolvePath(turnFolder, asText(input.workdir) || '.');
  const { text, failed } = readOutput(output);
  const error = failed ? printedIn(text) : undefined;
  const command = name === 'exec' ? commandsOfScript(asText(call.input)) : commandOf(input);

  const patch = name === 'apply_patch' ? asText(call.input) || asText(input.input) : command;
  if (name === 'apply_patch' || (command.startsWith('apply_patch') && command.includes(PATCH_START))) {
    const edits = parsePatch(patch, folder);
    if (text.includes(PATCH_APPLIED)) return edits;
    return [{ kind: 'tool', name: 'apply_patch', detail: edits.map((edit) => edit.path).join(', '), error }];
  }
  if (!command) {
    const effects = failed ? [] : commonEffectsOf({ name, input, folder, output: printedIn(text) });
    return [{ kind: 'tool', name, detail: tellingArgument(input), error }, ...effects];
  }
  const ran = !NEVER_RAN.test(text) && (!command.includes(PATCH_START) || text.includes(PATCH_APPLIED));
  if (!ran) return [{ kind: 'tool', name: 'shell', detail: command, error }];
  const tool = processIn(text) ? unfinishedShellTool(command) : shellTool(command, error, printedIn(text));
  const documents = failed ? [] : documentsShownBy(command, folder, printedIn(text));
  return [tool, ...shellEdits(command, folder, error, dialectOf(input)), ...documents];
}

/** An `mcp_tool_call_end` event or an `McpToolCall` item. Under `exec`, nothing else shows the call's arguments. */
export function readMcpCall(item: Json, folder: string): Happening[] {
  const { server, tool, arguments: input } = asObject(item.invocation ?? item);
  const result = asObject(asObject(item.result).Ok ?? item.result);
  if (!('content' in result) || result.isError === true || item.status === 'failed') return [];
  const name = `${asText(server)}__${asText(tool)}`;
  return commonEffectsOf({ name, input: asObject(input), folder, output: textOfContent(result.content) });
}

/** Commands that outlast their call. The agent polls them, and each poll brings more of the output. */
export class RunningCommands {
  private readonly byProcess = new Map<string, { command: string; printed: string }>();

  get count(): number {
    return this.byProcess.size;
  }

  /** The command's end, if this output brings it. It is an event of its own, as its start may be archived by now. */
  follow(call: Json, output: unknown): Happening[] {
    const input = asObject(parseJson(asText(call.arguments)));
    const { text, failed } = readOutput(output);
    const process = processIn(text);
    if (call.name !== 'write_stdin') {
      if (process) this.byProcess.set(process, { command: commandOf(input), printed: printedIn(text) });
      return [];
    }
    const polled = JSON.stringify(input.session_id ?? '');
    const running = this.byProcess.get(polled);
    if (!running || NEVER_RAN.test(text)) return [];
    running.printed += printedIn(text);
    if (process) return [];
    this.byProcess.delete(polled);
    const ended = shellTool(running.command, failed ? running.printed : undefined, running.printed);
    return ended.run ? [{ ...ended, name: 'wait' }] : [];
  }
}
