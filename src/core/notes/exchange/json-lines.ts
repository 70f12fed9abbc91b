import { isDeepStrictEqual } from 'node:util';
import { parse } from 'yaml';
import type { PathProblem } from '../../errors';
import type { Parts } from '../../parts';
import { redact } from '../../privacy/redact';
import { asObject } from '../../support/json';
import { unicodeEscaped } from '../../text/escapes';
import { formatEntry, parseEntry } from '../format/entry-file';
import { redactedFields } from '../format/front-matter';
import { isCorrection, type Entry } from '../note';
import type { BrokenFile } from '../note-folder';
import { digestOf } from './digest';

export const JSON_LINES_SCHEMA = 'backstory/1';

export interface Exported {
  text: string;
  notes: number;
  /** Note files that are broken. */
  leftOut: PathProblem[];
}

export const leftOutOf = (broken: readonly BrokenFile[]): PathProblem[] =>
  broken.map(({ path, reason }) => ({ path, reason }));

/** One note or correction a line, oldest first. `notes import` makes the same files from it. */
export async function jsonLinesOf({ notebook }: Pick<Parts, 'notebook'>): Promise<Exported> {
  const { entries, broken } = await notebook.folder.list();
  const { accounts } = await notebook.ledger();
  const lines = entries.map((entry) => {
    const fields = JSON.parse(JSON.stringify(entry)) as Entry;
    const text = redactedFile(notebook.folder.textOf(entry.file), entry);
    const state = accounts.get(entry.id)?.state;
    return JSON.stringify({
      schema: JSON_LINES_SCHEMA,
      type: isCorrection(entry) ? 'correction' : 'note',
      ...fields,
      derived: state && { state },
      // The fields alone make the file again, unless someone has laid it out by hand.
      text: text === formatEntry(fields) ? undefined : text,
      checksum: digestOf(fields),
    });
  });
  // Some readers of lines take these for line breaks.
  const text = lines
    .map((line) => `${line}\n`)
    .join('')
    .replace(/[\u0085\u2028\u2029]/g, unicodeEscaped);
  return { text, notes: accounts.size, leftOut: leftOutOf(broken) };
}

/** An entry's file without secrets. It keeps its layout, unless they cannot be taken out of the text as it stands. */
export function redactedFile(text: string, entry: Entry): string {
  const redacted = redact(text);
  const read = parseEntry(redacted, entry.file, 0);
  if ('problem' in read || read.id !== entry.id || read.title !== entry.title) return formatEntry(entry);
  const [, yaml = ''] = redacted.split(/^\s*---[ \t]*$/m, 2);
  const fields = asObject(parse(yaml, { logLevel: 'error' }));
  return isDeepStrictEqual(redactedFields(Object.entries(fields)), fields) ? redacted : formatEntry(entry);
}
