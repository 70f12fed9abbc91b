import { groupBy } from '../../../support/collections';
import { asList, asObject, asText, isObject, type Json } from '../../../support/json';
import { argumentsOf } from '../copilot-cli/event-log';

/** A tool call as the model made it. A response's parts are what the user saw of it. */
export interface Call {
  id: string;
  name: string;
  input: Json;
  /** What the model was told. Often not kept. */
  output: string;
}

/** The tools that the editor knows under another name than the model, beyond the way that it is spelled. */
const MODEL_NAMES = new Map([
  ['replace_string', 'replace_string_in_file'],
  ['multi_replace_string', 'multi_replace_string_in_file'],
  ['insert_edit', 'insert_edit_into_file'],
  ['edit_notebook', 'edit_notebook_file'],
  ['find_files', 'file_search'],
  ['find_text_in_files', 'grep_search'],
  ['search_codebase', 'semantic_search'],
  ['list_directory', 'list_dir'],
  ['fetch_web_page', 'fetch_webpage'],
]);

export const metadataOf = ({ result }: Json): Json => asObject(asObject(result).metadata);

export const isOfSubagent = (part: Json): boolean => Boolean(part.subAgentInvocationId ?? part.fromSubAgent);

export function toolNameOf({ toolId }: Json): string {
  const id = asText(toolId);
  if (!id.startsWith('copilot_')) return id;
  const name = id
    .slice('copilot_'.length)
    .replace(/(?<=[a-z])[A-Z]/g, '_$&')
    .toLowerCase();
  return MODEL_NAMES.get(name) ?? name;
}

/** A result is a list of strings, or of trees with the text in their leaves. */
function outputOf(result: unknown): string {
  let output = '';
  const waiting = [asObject(result).content];
  while (waiting.length > 0) {
    const node = waiting.pop();
    if (typeof node === 'string') output += node;
    else if (isObject(node)) waiting.push(node.text ?? node.value ?? node.node ?? node.children);
    else for (const child of asList(node).toReversed()) waiting.push(child);
  }
  return output.trim();
}

export function callsOf(request: Json): Call[] {
  const { toolCallRounds, toolCallResults } = metadataOf(request);
  return asList(toolCallRounds)
    .flatMap((round) => asList(asObject(round).toolCalls).map(asObject))
    .map((call) => ({
      id: asText(call.id),
      name: asText(call.name),
      input: argumentsOf(call.arguments),
      output: outputOf(asObject(toolCallResults)[asText(call.id)]),
    }));
}

/** The calls by the positions of their parts. Only recent versions give both one id; else a tool's nth is its nth. */
export function pairWithCalls(parts: readonly Json[], calls: readonly Call[]): Map<number, Call> {
  const paired = new Map<number, Call>();
  const invocations = [...parts.entries()].filter(
    ([, part]) => part.kind === 'toolInvocationSerialized' && !isOfSubagent(part),
  );
  const callsByName = groupBy(calls, ({ name }) => name);
  for (const [name, shown] of groupBy(invocations, ([, part]) => toolNameOf(part))) {
    const made = callsByName.get(name) ?? [];
    const byId = new Map(made.map((call) => [call.id.split('__vscode-')[0], call]));
    const inOrder = made.length <= shown.length && !shown.some(([, part]) => byId.has(asText(part.toolCallId)));
    shown.forEach(([position, part], nth) => {
      const call = inOrder ? made[nth] : byId.get(asText(part.toolCallId));
      if (call) paired.set(position, call);
    });
  }
  return paired;
}
