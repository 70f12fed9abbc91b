import { excessOf } from './json-bounds';

/** Tolerant access to records of unknown shape: a field of the wrong type reads as empty. */

export type Json = Readonly<Record<string, unknown>>;

const NOTHING: Json = Object.freeze({});

export const isObject = (value: unknown): value is Json =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const asObject = (value: unknown): Json => (isObject(value) ? value : NOTHING);
export const asText = (value: unknown): string => (typeof value === 'string' ? value : '');
export const asList = (value: unknown): readonly unknown[] => (Array.isArray(value) ? value : []);

export function asTime(value: unknown): number | undefined {
  const time = typeof value === 'number' ? new Date(value).getTime() : Date.parse(asText(value));
  return time > 0 ? time : undefined;
}

/** Undefined for what is no JSON, or past the bounds. */
export function parseJson(text: string): unknown {
  try {
    return excessOf(text) ? undefined : JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The text of a message whose content is a string or a list of blocks. */
export function textOfContent(content: unknown): string {
  if (typeof content === 'string') return content;
  return asList(content)
    .map((block) => asText(asObject(block).text))
    .filter(Boolean)
    .join('\n');
}

const TELLING_ARGUMENTS = [
  'file_path',
  'pattern',
  'query',
  'url',
  'description',
  'subject',
  'skill',
  'path',
  'message',
];

/** The one argument that says most about a tool call. */
export function tellingArgument(input: Json): string {
  return TELLING_ARGUMENTS.map((name) => asText(input[name])).find(Boolean) ?? '';
}
