import { asText, type Json } from '../support/json';
import { mcpEdits } from './edits/mcp-edits';
import { shellEdits, type Dialect } from './edits/shell-edits';
import { parseShell } from './edits/shell-syntax';
import { shellTool } from './runs/run';
import type { Document, Happening } from './session';
import { documentOf, tasksIn, thinkingOf } from './supplements';

/** What the tools that most agents have amount to, whatever each agent calls them. */

export interface AnyCall {
  name: string;
  input: Json;
  folder: string;
  output: string;
}

const READING_TOOL = /(?:^|[_.-])(?:read|view|read_?(?:text_)?file(?:_v2)?)$/i;
const PATH_ARGUMENTS = ['file_path', 'filePath', 'path', 'absolute_path', 'target_file', 'targetFile', 'relative_path'];
const READING_PROGRAM = /^(?:cat|nl|sed|head|bat|type|gc|get-content)$/i;
const MAX_READING_COMMAND = 500;

/** The to-do items, documents, thoughts and edits of a call that the agent's own reader makes nothing of. */
export function commonEffectsOf(call: AnyCall): Happening[] {
  const { name, input, folder, output } = call;
  if (READING_TOOL.test(name))
    return documentOf(folder, PATH_ARGUMENTS.map((each) => asText(input[each])).find(Boolean) ?? '', output);
  if (/think(?:ing)?$/i.test(name)) return thinkingOf(input.thought);
  return [...tasksIn(name, input), ...mcpEdits(call)];
}

/** A call of any such tool, with what came of it. */
export const otherCall = (call: AnyCall, detail: string, error: string | undefined): Happening[] => [
  { kind: 'tool', name: call.name, detail, error },
  ...(error === undefined ? commonEffectsOf(call) : []),
];

/** The document that a command printed, if it did nothing but print one file. */
export function documentsShownBy(command: string, folder: string, output: string): Document[] {
  if (command.length > MAX_READING_COMMAND || !/\.(?:md|markdown|txt|rst|adoc)/i.test(command)) return [];
  const calls = parseShell(command.replaceAll('\\', '/')).filter(({ pipedFrom }) => !pipedFrom);
  const [program = '', ...args] = calls[0]?.words ?? [];
  const files = args.filter((arg) => /\.[a-z]+$/i.test(arg));
  const onlyPrints = calls.length === 1 && READING_PROGRAM.test(program) && !calls[0]?.output && !args.includes('-i');
  return onlyPrints && files.length === 1 ? documentOf(folder, files[0] ?? '', output) : [];
}

/** A command that ran, and what it wrote or read. `error` is its output if it exited with one, and `output` otherwise. */
export function shellCall(
  command: string,
  folder: string,
  error?: string,
  output?: string,
  dialect?: Dialect,
): Happening[] {
  return [
    shellTool(command, error, output),
    ...shellEdits(command, folder, error, dialect),
    ...(error === undefined && output ? documentsShownBy(command, folder, output) : []),
  ];
}
