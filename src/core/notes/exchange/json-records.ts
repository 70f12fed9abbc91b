import { causeOf } from '../../errors';
import { isObject, parseJson, type Json } from '../../support/json';

export interface Records {
  /** `where` tells one of several from the others. */
  records: { record: Json; where?: string }[];
  faults: string[];
}

/** Agents write JSON by hand, with raw line breaks in its strings. */
function withControlsEscaped(text: string): string {
  let isInString = false;
  return text.replace(/\\[^]|["\n\t]/g, (mark) => {
    if (mark === '"') isInString = !isInString;
    return isInString && (mark === '\n' || mark === '\t') ? JSON.stringify(mark).slice(1, -1) : mark;
  });
}

/** The objects of a JSON document, a JSON list or JSON Lines, and what could not be read. */
export function recordsIn(text: string): Records {
  const isJson = /^(?:\{|\[\s*[{\]])/.test(text.trimStart());
  const whole = isJson ? (parseJson(text) ?? parseJson(withControlsEscaped(text))) : undefined;
  if (isObject(whole)) return { records: [{ record: whole }], faults: [] };
  if (Array.isArray(whole)) return sorted(whole.map((value: unknown, at) => ({ value, where: `item ${at + 1}` })));
  // Files that were joined end to end have a byte-order mark in the middle, which trimming removes.
  const lines = text.split('\n').flatMap((line, at) => (line.trim() ? { line, where: `line ${at + 1}` } : []));
  // A document may quote a record or two.
  if (lines.filter(({ line }) => /^\ufeff?\{./.test(line)).length * 2 > lines.length && lines.length > 1)
    return sorted(lines.map(({ line, where }) => ({ value: parseJson(line.trim()), where })));
  return { records: [], faults: isJson ? [`it is not valid JSON${positionOfFault(text)}`] : [] };
}

const sorted = (items: readonly { value: unknown; where: string }[]): Records => ({
  records: items.flatMap(({ value, where }) => (isObject(value) ? { record: value, where } : [])),
  faults: items.flatMap(({ value, where }) => (isObject(value) ? [] : `${where} is not a valid JSON object`)),
});

/** The parser's own message quotes the text, which may hold a secret. */
function positionOfFault(text: string): string {
  try {
    JSON.parse(text);
    return '';
  } catch (error) {
    const position = /at position (\d+)/.exec(causeOf(error))?.[1];
    return position === undefined ? '' : ` at line ${text.slice(0, Number(position)).split('\n').length}`;
  }
}
