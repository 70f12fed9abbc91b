import { asList, asObject, asText, parseJson, type Json } from '../../src/core/support/json';

/** A crude second reading of a transcript, so that the answer key owes nothing to the product's readers. */
export interface Survey {
  ids: Set<string>;
  calls: Set<string>;
  /** All the text that its successful calls put into source files. */
  typed: string;
  /** In seconds. */
  start: number;
}

export const SOURCE = /\.(?:go|rs|tsx?|py|js)$/;

function stringsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return value && typeof value === 'object' ? Object.values(value).flatMap(stringsIn) : [];
}

function addedBy(tool: string, given: unknown): string[] {
  if (tool === 'apply_patch')
    return stringsIn(given).flatMap((text) =>
      text.split('\n').flatMap((row) => (row.startsWith('+') ? [row.slice(1)] : [])),
    );
  if (['Bash', 'shell', 'exec', 'exec_command'].includes(tool)) return stringsIn(given);
  const input = asObject(given);
  if (!['Edit', 'MultiEdit', 'Write'].includes(tool) || !SOURCE.test(asText(input.file_path))) return [];
  return (asList(input.edits).length > 0 ? asList(input.edits).map(asObject) : [input]).flatMap((edit) => {
    const before = new Set(
      asText(edit.old_string)
        .split('\n')
        .map((row) => row.trim()),
    );
    return asText(edit.new_string ?? edit.content)
      .split('\n')
      .filter((row) => !before.has(row.trim()));
  });
}

function blocksOf(record: Json): Json[] {
  const holder = record.type === 'progress' ? asObject(asObject(record.data).message) : record;
  return asList(asObject(holder.message).content).map(asObject);
}

export function survey(transcript: Buffer): Survey {
  const ids = new Set<string>();
  const calls: [id: string, added: string[]][] = [];
  const failed = new Set<string>();
  let start = Infinity;
  for (const record of transcript.toString().split('\n').map(parseJson).map(asObject)) {
    const payload = asObject(record.payload);
    start = Math.min(start, Date.parse(asText(record.timestamp)) / 1000 || Infinity);
    if (record.type === 'user' || record.type === 'assistant') ids.add(asText(record.sessionId));
    if (record.type === 'session_meta') ids.add(asText(payload.id));
    if (payload.type === 'function_call' || payload.type === 'custom_tool_call')
      calls.push([asText(payload.call_id), addedBy(asText(payload.name), [payload.input, payload.arguments])]);
    if (asText(payload.output).startsWith('apply_patch verification failed')) failed.add(asText(payload.call_id));
    for (const block of blocksOf(record)) {
      if (block.type === 'tool_use') calls.push([asText(block.id), addedBy(asText(block.name), block.input)]);
      if (block.type === 'tool_result' && block.is_error) failed.add(asText(block.tool_use_id));
    }
  }
  ids.delete('');
  return {
    ids,
    calls: new Set(calls.map(([id]) => id).filter((id) => id && id !== 'REDACTED')),
    typed: calls.flatMap(([id, added]) => (failed.has(id) ? [] : added)).join('\n'),
    start,
  };
}
