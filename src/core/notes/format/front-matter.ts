import { posix } from 'node:path';
import * as v from 'valibot';
import { Document, isSeq, parse, YAMLParseError } from 'yaml';
import { causeOf } from '../../errors';
import { redact } from '../../privacy/redact';
import { isObject } from '../../support/json';
import { NOTE_FORMAT, NOTE_STATES } from '../note';

/** What is wrong with a file, and on which line, from 1. */
export interface Fault {
  problem: string;
  line: number;
}

/** A field that is left empty is as good as absent. */
const field = <Output>(
  schema: v.GenericSchema<string, Output>,
): v.GenericSchema<string | undefined, Output | undefined> =>
  v.optional(
    v.pipe(
      v.string('must be text'),
      v.transform((text) => redact(text).trim() || undefined),
      v.optional(schema),
    ),
  );

const Text = field(v.string());
const Words = v.pipe(
  v.optional(v.union([v.array(v.string()), v.string()], 'must be a list, such as [one, two]'), ''),
  v.transform((words) => (typeof words === 'string' ? words.split(',') : words)),
  v.transform((words) => words.map((word) => redact(word).trim()).filter(Boolean)),
);
const Path = v.pipe(
  v.string(),
  v.transform((path) => posix.normalize(path.replaceAll('\\', '/')).normalize('NFC')),
  v.check(
    (path) => !/^(?:\.\.(?:\/|$)|\/|[a-z]:\/)/i.test(path),
    'must lie inside the workspace, and be relative to it',
  ),
  v.transform((path) => (/^\.\/?$/.test(path) ? undefined : path)),
);
const Lines = v.pipe(
  v.string(),
  v.regex(/^[1-9]\d{0,8}(?: ?[-–] ?\d{1,9})?$/, 'must be a line or a range, such as 10-20'),
  v.transform((text) => {
    const [start = 1, end = start] = text.split(/[-–]/).map(Number);
    return { start, end };
  }),
  v.check(({ start, end }) => start <= end, 'must go upwards, such as 10-20'),
);
const Lower = v.pipe(v.string(), v.toLowerCase());

/** In the order in which they are written. */
const Fields = v.object(
  {
    format: field(v.pipe(v.string(), v.digits('must be a number'))),
    id: Text,
    kind: field(Lower),
    state: field(v.pipe(Lower, v.picklist(NOTE_STATES, `must be one of ${NOTE_STATES.join(', ')}`))),
    title: Text,
    action: field(Lower),
    note: Text,
    other: Text,
    undoes: Words,
    path: field(Path),
    symbol: Text,
    lines: field(Lines),
    tags: Words,
    author: Text,
    agent: Text,
    created: field(
      v.pipe(
        v.string(),
        v.check((text) => /\d{4}/.test(text) && Date.parse(text) >= 0, 'must be a date, such as 2026-03-12'),
      ),
    ),
    commit: Text,
    turn: Text,
    origin: Text,
    code: Text,
    anchor: Text,
  },
  'must be a list of fields',
);

export type FrontMatter = v.InferOutput<typeof Fields> & { extra: Record<string, unknown> };
export const isKnownField = (name: string): boolean => Object.hasOwn(Fields.entries, name);

export function formatFrontMatter({ extra, lines, ...known }: Partial<FrontMatter>): string {
  const values: Record<string, unknown> = {
    ...known,
    format: NOTE_FORMAT,
    lines: lines && `${lines.start}-${lines.end}`,
  };
  const filled = Object.keys(Fields.entries)
    .map((name) => [name, values[name]] as const)
    .filter(([, value]) => value !== undefined && !(Array.isArray(value) && value.length === 0));
  const unknown = Object.entries(extra ?? {}).filter(([name]) => !isKnownField(name));
  const document = new Document(new Map([...filled, ...unknown]), { aliasDuplicateObjects: false });
  const tags = document.get('tags');
  if (isSeq(tags)) tags.flow = true;
  return `---\n${document.toString({ lineWidth: 0, flowCollectionPadding: false })}---\n`;
}

const MAX_DEPTH = 100;

/** Of brackets, and of lists or keys that begin on one line. Those in quotes count too, as no real note has so many. */
function depthOf(yaml: string): number {
  let [depth, deepest] = [0, 0];
  for (const [mark] of yaml.matchAll(/[[\]{}]|(?:[-?] ){50,101}/g)) {
    if (mark.length === 1) depth = Math.max(0, depth + ('[{'.includes(mark) ? 1 : -1));
    deepest = Math.max(deepest, depth, mark.length >> 1);
  }
  return deepest;
}

/** Lines count from the first of `yaml`. */
export function parseFrontMatter(yaml: string): FrontMatter | Fault {
  const lineOf = (name: string): number => yaml.split('\n').findIndex((line) => line.startsWith(`${name}:`)) + 1 || 1;
  if (depthOf(yaml) > MAX_DEPTH) return { problem: `its front matter is nested more than ${MAX_DEPTH} deep`, line: 1 };
  try {
    // Every value is read as text, so that a commit such as 123e4567 does not turn into a number.
    const given: unknown = parse(yaml, { schema: 'failsafe', logLevel: 'error' }) || {};
    if (!isObject(given)) return { problem: 'its front matter must be a list of fields', line: 1 };
    if (Number(given.format) > NOTE_FORMAT)
      return { problem: 'it was written by a newer Backstory; upgrade to read it', line: lineOf('format') };
    const parsed = v.safeParse(Fields, given);
    if (parsed.success) return { ...parsed.output, extra: Object.keys(given).every(isKnownField) ? {} : extraIn(yaml) };
    const name = v.getDotPath(parsed.issues[0]) ?? 'its front matter';
    return { problem: `${name} ${parsed.issues[0].message}`, line: lineOf(name) };
  } catch (error) {
    const cause = causeOf(error).replace(/(?: at line \d+, column \d+)?:?\n[^]*/, '');
    const line = error instanceof YAMLParseError ? error.linePos?.[0].line : undefined;
    return { problem: `its front matter is not YAML: ${cause}`, line: line ?? 1 };
  }
}

function extraIn(yaml: string): Record<string, unknown> {
  const typed: unknown = parse(yaml, { logLevel: 'error' });
  return redactedFields(Object.entries(isObject(typed) ? typed : {}).filter(([name]) => !isKnownField(name)));
}

/** A value can be a secret by its shape, or by the name of its field. */
export function redactedFields(fields: readonly [string, unknown][]): Record<string, unknown> {
  const redacted = (name: string, value: unknown): unknown => {
    if (Array.isArray(value)) return value.map((item) => redacted(name, item));
    if (isObject(value)) return redactedFields(Object.entries(value));
    if (typeof value !== 'string') return value;
    const named = `"${name}": "${redact(value)}"`;
    return redact(named) === named ? redact(value) : '[redacted]';
  };
  return Object.fromEntries(fields.map(([name, value]) => [name, redacted(name, value)]));
}
