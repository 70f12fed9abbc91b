import { usageError } from '../../errors';
import { isCommitHash } from '../../git/objects';
import { isObject } from '../../support/json';
import { fileOfEntry } from '../entry-id';
import { formatEntry, parseEntry } from '../format/entry-file';
import { isKnownField, redactedFields } from '../format/front-matter';
import type { Account } from '../ledger';
import { cleanLine, type Content } from '../new-note';
import { isCorrection, type Entry, type Note } from '../note';
import type { Arrival } from './arrivals';
import { digestOf } from './digest';
import { labelled, paragraphs } from './draft';
import type { Placement } from './placer';

const MAX_LISTED_FILES = 8;

const wordsOf = ({ kind, title, why, how, rejected, dependsOn, tags }: Content): string =>
  digestOf(kind, title, why, how, rejected, dependsOn, tags);

/** Whether someone here has edited or corrected a note since it was imported. */
export const isWorkedOn = ({ note, history }: Account): boolean =>
  note.extra.imported !== wordsOf(note) || history.some(({ origin }) => origin === undefined);

/** The entry as its file would be read, which checks it and redacts every field. */
export function asFiled(entry: Entry): Entry {
  const read = parseEntry(formatEntry(entry), entry.file, 0);
  if ('problem' in read) throw usageError(read.problem);
  return read;
}

const isFilled = (value: unknown): boolean =>
  Array.isArray(value) || isObject(value) ? Object.keys(value).length > 0 : (value ?? '') !== '';

export function noteOf(
  { id, origin, draft }: Arrival,
  content: Content,
  placement: Placement,
  isProposed: boolean,
): Note {
  const { attachment, others } = placement;
  const listed = others.slice(0, MAX_LISTED_FILES).map((path) => `[[${path}]]`);
  const more = others.length > listed.length ? ` and ${others.length - listed.length} more` : '';
  const updated = draft.updated === draft.created ? undefined : draft.updated;
  const extra = Object.entries({ ...draft.extra, updated })
    .filter(([, value]) => isFilled(value))
    .map(([name, value]): [string, unknown] => [isKnownField(name) ? `source-${name}` : name, value]);
  const note = asFiled({
    ...{ ...attachment, ...content, id, origin, file: fileOfEntry(id) },
    how: paragraphs(content.how, labelled(attachment.path ? 'Other files' : 'Files', listed.join(', ') + more)),
    state: isProposed ? 'proposed' : 'active',
    author: cleanLine(draft.author) || undefined,
    agent: cleanLine(draft.agent) || undefined,
    created: draft.created ?? '',
    commit: isCommitHash(draft.commit) ? draft.commit : undefined,
    turn: cleanLine(draft.turn) || undefined,
    extra: redactedFields(extra),
  });
  if (isCorrection(note)) throw usageError('it reads as a correction');
  return { ...note, extra: { ...note.extra, imported: wordsOf(note) } };
}
