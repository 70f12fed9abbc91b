import * as v from 'valibot';
import { causeOf, usageError } from '../errors';
import { isObject, parseJson } from '../support/json';
import { decodeText } from '../text/decode';
import { isKnownField } from './format/front-matter';
import { parseAlternative, parseDependency } from './format/note-body';
import type { NewNote } from './new-note';
import type { Dependency } from './note';

/** A note as a program gives it. `target` is a TARGET, as on the command line. */
export interface NoteInput extends Partial<NewNote> {
  target?: string;
}

/** Also `path#symbol: assumption`, for a shell in which brackets need quoting. */
export function dependencyOf(text: string): Dependency {
  const [, target, assumption = ''] =
    /^([^\s[]\S*?(?:[/#]\S*?|\.[a-z]\w*)|\d{8}-[\w-]+)(?::\s+([^]*))?$/.exec(text.trim()) ?? [];
  return target && !target.includes('://') ? { target, assumption } : parseDependency(text.trim());
}

/** Programs write null for what they leave out. */
const optional = <Output>(schema: v.GenericSchema<unknown, Output>): v.GenericSchema<unknown, Output | undefined> =>
  v.optional(
    v.pipe(
      v.nullable(schema),
      v.transform((value) => value ?? undefined),
    ),
  );

const Text = v.string('must be text');
const Detail = v.nullish(Text, '');
const listOf = <Item>(item: v.GenericSchema<unknown, Item>): v.GenericSchema<unknown, Item[]> =>
  v.pipe(
    v.unknown(),
    v.transform((given) => [given].flat()),
    v.array(item),
  );

const Input = v.object({
  target: optional(Text),
  title: optional(Text),
  kind: optional(Text),
  why: optional(Text),
  how: optional(Text),
  rejected: optional(
    listOf(
      v.union(
        [v.pipe(Text, v.transform(parseAlternative)), v.strictObject({ option: Text, reason: Detail })],
        'must be text, or {"option": …, "reason": …}',
      ),
    ),
  ),
  dependsOn: optional(
    listOf<Dependency>(
      v.union(
        [v.pipe(Text, v.transform(dependencyOf)), v.strictObject({ target: optional(Text), assumption: Detail })],
        'must be text, or {"target": …, "assumption": …}',
      ),
    ),
  ),
  tags: optional(listOf(Text)),
  author: optional(Text),
  agent: optional(Text),
  proposed: optional(v.boolean('must be true or false')),
  turn: optional(Text),
  commit: optional(Text),
});

/** One JSON object, a list of them, or one a line. Fields that are not known are kept in the note. */
export function parseNoteInput(bytes: Uint8Array): NoteInput[] {
  const values = valuesIn(decodeText(bytes).trim());
  return values.map((value, at) => inputOf(value, values.length > 1 ? `note ${at + 1}` : 'the note'));
}

function valuesIn(text: string): unknown[] {
  if (!text) throw usageError('Standard input is empty; give a note as JSON, such as {"title": "…"}.');
  try {
    return [JSON.parse(text) as unknown].flat();
  } catch (error) {
    const lines = text.split('\n').map((line) => (line.trim() ? parseJson(line) : null));
    if (!isObject(lines[0])) throw usageError(`Standard input is not JSON: ${causeOf(error)}.`);
    if (lines.includes(undefined))
      throw usageError(`Line ${lines.indexOf(undefined) + 1} of standard input is not JSON.`);
    return lines.filter((line) => line !== null);
  }
}

function inputOf(value: unknown, which: string): NoteInput {
  if (!isObject(value)) throw usageError(`In standard input, ${which} is not a JSON object.`);
  const parsed = v.safeParse(Input, value);
  if (!parsed.success)
    throw usageError(`In ${which}, ${v.getDotPath(parsed.issues[0]) ?? ''} ${parsed.issues[0].message}.`);
  const extra = Object.entries(value).filter(([name]) => !Object.hasOwn(Input.entries, name));
  const [reserved] = extra.find(([name]) => isKnownField(name)) ?? [];
  if (reserved !== undefined) {
    const advice = /path|symbol|lines/.test(reserved)
      ? 'name the code with "target"'
      : 'an export goes to notes import';
    throw usageError(`In ${which}, "${reserved}" is for Backstory to set; ${advice}.`);
  }
  return { ...parsed.output, extra: extra.length > 0 ? Object.fromEntries(extra) : undefined };
}
