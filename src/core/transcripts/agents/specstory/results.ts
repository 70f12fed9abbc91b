import type { Call } from './calls';
import { fencesIn } from './fences';

/** There is no flag for success, only what each agent's tools say. */
const FAILED =
  /^(?:<tool_use_error>|Error\b|ERROR\b|Failed\b|The user (?:doesn't want|chose to skip|rejected)|\[Request interrupted|\[Operation Cancelled|Permission (?:to use|for this)|Exit code:? [1-9]|apply_patch verification failed|patch rejected|exec(?:_command| command)? (?:failed|rejected)|aborted by user|Command rejected|String replacement failed|Applying patch failed|Rejected\b|Cancell?ed\b|An unknown error occurred)/;
const EXITED_BADLY = /^(?:Process exited with code|Exit Code:) -?[1-9]/m;
const NOT_COMPLETED =
  /^(?:Status: \*\*(?!completed)\w+\*\*|\*\*Apply failed\*\*|User decision: \*\*rejected\*\*|\*\*Error:\*\*)$/;
const RESULT_LABEL = /^(?:\*\*Result:\*\*|Result:)/;
const MAX_ERROR = 2000;

export interface Result {
  /** Undefined if none is shown. */
  text?: string;
  error?: string;
}

function unfenced(lines: readonly string[]): string {
  const text = lines.join('\n').trim();
  return text.startsWith('```') ? text.split('\n').slice(1, -1).join('\n').trim() : text;
}

/** `from` is the line of the body after the call's input, if it is known where that ends. */
export function resultOf({ body }: Call, from?: number): Result {
  const fences = fencesIn(body);
  const bare: (string | undefined)[] = [...body];
  for (const fence of fences) bare.fill(undefined, fence.from, fence.to);
  const label = bare.findLastIndex((line) => RESULT_LABEL.test(line ?? ''));
  const [first = '', ...rest] = body.slice(label >= 0 ? label : (from ?? fences.at(-1)?.from ?? 0));
  const lines = [label >= 0 ? first.replace(RESULT_LABEL, '') : first, ...rest];
  const text = lines.some((line) => line.trim()) ? unfenced(lines) : undefined;
  const status = bare.find((line) => NOT_COMPLETED.test(line ?? ''))?.replaceAll('*', '');
  const hasFailed = text !== undefined && (FAILED.test(text) || EXITED_BADLY.test(text));
  const error = hasFailed || status === 'Error:' ? (text ?? status) : status;
  return { text, error: error?.replace(/<\/?tool_use_error>/g, '').slice(0, MAX_ERROR) };
}
