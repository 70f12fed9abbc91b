import { utimesSync } from 'node:fs';
import { posix } from 'node:path';
import * as v from 'valibot';
import { causeOf, usageError } from '../../errors';
import type { Parts } from '../../parts';
import { asText, type Json } from '../../support/json';
import { fileOfEntry } from '../entry-id';
import { formatEntry, parseEntry } from '../format/entry-file';
import { isCorrection, NOTE_STATES, NOTES_FOLDER, type Entry } from '../note';
import { digestOf, isPlainId } from './digest';
import { redactedFile } from './json-lines';
import type { Outcomes } from './outcomes';
import type { OwnRecord } from './reading';

const Text = v.string('must be text');
const Absent = v.optional(Text);
const Prose = v.optional(Text, '');
const listOf = <Item>(item: v.GenericSchema<unknown, Item>): v.GenericSchema<unknown, Item[]> =>
  v.optional(v.array(item, 'must be a list'), []);

const FILED = {
  ...{ id: Text, title: Text, why: Prose, created: Text, file: Prose },
  ...{ path: Absent, symbol: Absent, commit: Absent, code: Absent, anchor: Absent },
  ...{ author: Absent, agent: Absent, origin: Absent },
  lines: v.optional(v.object({ start: v.number(), end: v.number() }, 'must have a start and an end')),
  extra: v.optional(v.record(v.string(), v.unknown(), 'must be an object'), {}),
};
const CorrectionRecord = v.object(
  { ...FILED, action: Text, note: Text, other: Absent, undoes: listOf(Text) },
  'is missing',
);
const NoteRecord = v.object(
  {
    ...FILED,
    kind: v.optional(Text, 'decision'),
    state: v.optional(v.picklist(NOTE_STATES, `must be one of ${NOTE_STATES.join(', ')}`), 'active'),
    ...{ how: Prose, tags: listOf(Text), turn: Absent },
    rejected: listOf(v.object({ option: Text, reason: Prose }, 'must have an option')),
    dependsOn: listOf(v.object({ target: Absent, assumption: Prose }, 'must be an object')),
  },
  'is missing',
);
/** What an export says about an entry, and is no part of it. */
const ENVELOPE = ['schema', 'type', 'derived', 'text', 'checksum'];

const without = (record: Json, names: readonly string[]): Json =>
  Object.fromEntries(Object.entries(record).filter(([name]) => !names.includes(name)));

/** The file that a line stands for. Throws if it makes none. */
function fileOf(record: Json): { entry: Entry; text: string } {
  const schema = 'action' in record ? CorrectionRecord : NoteRecord;
  const parsed = v.safeParse(schema, record);
  if (!parsed.success) throw usageError(`${v.getDotPath(parsed.issues[0]) ?? 'it'} ${parsed.issues[0].message}`);
  const given = without(record, ENVELOPE);
  const fields = {
    ...parsed.output,
    extra: { ...parsed.output.extra, ...without(given, Object.keys(schema.entries)) },
  };
  const name = posix.basename(fields.file);
  const isPlain = fields.file === `${NOTES_FOLDER}/${name}` && /^(?!readme\.md$)[^.][^\\:\p{Cc}]*\.md$/iu.test(name);
  if (!isPlain && !isPlainId(fields.id)) throw usageError('its id cannot be the name of a file');
  // Where a script has changed the fields since the export, the file's old text no longer holds.
  const text = (record.checksum === digestOf(given) && asText(record.text)) || formatEntry(fields);
  const entry = parseEntry(text, isPlain ? fields.file : fileOfEntry(fields.id), Date.parse(fields.created) || 0);
  if ('problem' in entry) throw usageError(entry.problem);
  return { entry, text: redactedFile(text, entry) };
}

/** A file that does not date itself has another date in every clone. */
const substanceOf = (entry: Entry): string => digestOf({ ...entry, file: undefined, created: undefined });

/** Makes Backstory's own exported entries into the files that they were. An entry that is here is never replaced. */
export async function importOwnRecords(
  { workspace, notebook }: Pick<Parts, 'workspace' | 'notebook'>,
  records: readonly OwnRecord[],
  outcomes: Outcomes,
  dryRun: boolean,
): Promise<void> {
  const known = new Map((await notebook.folder.list()).entries.map((entry) => [entry.id, entry]));
  for (const { record, ...provenance } of records) {
    try {
      const { entry, text } = fileOf(record);
      const present = known.get(entry.id);
      if (present && substanceOf(present) !== substanceOf(entry))
        outcomes.tell('skipped', provenance, `${entry.id} differs from ${present.file}, which has been left as it is`);
      else if (present && !isCorrection(entry)) outcomes.count('backstory', 'unchanged');
      if (present) continue;
      if (!dryRun) {
        await notebook.folder.add(entry, text);
        if (!/^created:/m.test(text))
          utimesSync(workspace.absolutePath(entry.file), new Date(), new Date(entry.created));
      }
      known.set(entry.id, entry);
      if (isCorrection(entry)) outcomes.report.corrections++;
      else outcomes.written({ ...provenance, tool: 'backstory' }, entry);
    } catch (error) {
      outcomes.tell('failed', provenance, `${asText(record.id) || 'a record'}: ${causeOf(error)}`);
    }
  }
}
