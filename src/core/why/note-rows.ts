import type { Backlink } from '../notes/links/mentions';
import { withoutLinkMarks } from '../notes/links/wiki-links';
import { isInForce } from '../notes/note';
import { needsReview, UNCONFIRMED } from '../notes/note-words';
import type { PlacedNote } from '../notes/placed-note';
import type { CardRow } from '../evidence/rows';
import { capitalised, clip, plainText } from '../text/excerpt';

/** A note on the file or a folder shows on every function in it, so it must not crowd out what is said about this one. */
const ROOM = { notes: 3, broadNotes: 1, reliances: 2 };
const MAX_FLAG = 80;
const LABELS: Record<string, string> = { constraint: 'Must' };

/** The title of the note that a link's target names. */
export type TitleOf = (target: string) => string | undefined;

export const noteLabelOf = ({ kind }: { kind: string }): string =>
  (Object.hasOwn(LABELS, kind) ? LABELS[kind] : undefined) ?? capitalised(kind);

/** On one line, a heading or a list's item without a full stop would run into the next. */
const readable = (markdown: string, titleOf?: TitleOf): string =>
  plainText(withoutLinkMarks(markdown, titleOf).replace(/(?<=[a-z\d)])(?=\n(?:\n|\s*[-*+] ))/gi, '.'));

function remarksOn({ id, state, stale, scope, path, contradicts, history, unconfirmed, held }: PlacedNote): string[] {
  const flag = history.findLast(({ action, note, undone }) => action === 'flag' && note === id && !undone);
  const remarks = [
    state === 'flagged' && `⚠ flagged${flag?.why ? `: ${clip(readable(flag.why), MAX_FLAG)}` : ''}`,
    !isInForce({ state }) && state,
    stale && '⚠ the code has changed since this note',
    contradicts.length > 0 && '⚠ another note contradicts it',
    unconfirmed && UNCONFIRMED,
    held !== undefined && '⚠ held from agents',
    scope === 'file' && 'on the whole file',
    scope === 'folder' && `on ${path ?? ''}`,
  ];
  return remarks.filter((remark) => remark !== false);
}

export function noteRow(note: PlacedNote, limit: number, titleOf?: TitleOf): CardRow {
  const { id, file } = note;
  const [title, why] = [withoutLinkMarks(note.title, titleOf), readable(note.why, titleOf)];
  return {
    label: noteLabelOf(note),
    text: clip(why ? `${title}${/[.!?。]$/.test(title) ? '' : '.'} ${why}` : title, limit),
    isQuote: false,
    remark: remarksOn(note).join(' · ') || undefined,
    note: { id, file, needsReview: needsReview(note) },
  };
}

export function relianceRow(
  { id, file, title, subject, assumption = '' }: Backlink,
  limit: number,
  titleOf?: TitleOf,
): CardRow {
  return {
    label: 'Relied on',
    text: clip(readable(assumption || title, titleOf), limit),
    isQuote: false,
    remark: `by ${subject.replace(/^.*\/(?=[^/]+$)/, '')}`,
    note: { id, file, needsReview: false },
  };
}

/** The top of a card. `notes` come closest first. */
export function noteRowsOf(
  notes: readonly PlacedNote[],
  reliedOnBy: readonly Backlink[],
  limit: number,
  titleOf?: TitleOf,
): CardRow[] {
  const close = notes.filter(({ lines }) => lines).length;
  const shown = notes.slice(0, Math.min(ROOM.notes, close + ROOM.broadNotes));
  const reliances = reliedOnBy.filter(({ id }) => shown.every((note) => note.id !== id));
  const shownReliances = reliances.slice(0, ROOM.reliances);
  const hidden = [...notes.slice(shown.length), ...reliances.slice(ROOM.reliances)].map(({ id }) => id);
  return [
    ...shown.map((note) => noteRow(note, limit, titleOf)),
    ...shownReliances.map((link) => relianceRow(link, limit, titleOf)),
    ...(hidden.length > 0 ? [{ label: 'Notes', text: `${hidden.length} more`, isQuote: false, hidden }] : []),
  ];
}
