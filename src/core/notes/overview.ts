import type { Parts } from '../parts';
import { mapPaced } from '../support/pacing';
import { hashOf } from '../text/hash';
import { checkNotes, type Finding } from './check';
import type { PlacedNote } from './placed-note';

const ROW_FIELDS = [
  ...(['id', 'kind', 'title', 'tags', 'state', 'stale', 'orphaned', 'contradicts', 'held', 'unconfirmed'] as const),
  ...(['path', 'symbol', 'lines', 'author', 'agent', 'created', 'file'] as const),
];

export type NoteRow = Pick<PlacedNote, (typeof ROW_FIELDS)[number]>;

/** What a view of all the notes needs, without their texts. */
export interface Overview {
  notes: NoteRow[];
  problems: Finding[];
}

/** Thousands of rows would stall the thread that receives them, so they cross as pages of JSON, and only when new. */
export interface PackedOverview {
  hash: number;
  pages: string[];
  problems: Finding[];
}

const ROWS_A_PAGE = 500;

/** Undefined if it still has the `known` hash. */
export async function overviewOf(
  parts: Pick<Parts, 'notebook' | 'links'>,
  known?: number,
): Promise<PackedOverview | undefined> {
  const notes = await parts.notebook.all();
  const rowOf = (note: PlacedNote): NoteRow =>
    Object.fromEntries(ROW_FIELDS.map((name) => [name, note[name]])) as NoteRow;
  const starts = Array.from({ length: Math.ceil(notes.length / ROWS_A_PAGE) }, (_, page) => page * ROWS_A_PAGE);
  const pages = await mapPaced(starts, (start) => JSON.stringify(notes.slice(start, start + ROWS_A_PAGE).map(rowOf)));
  const { problems } = await checkNotes(parts, notes);
  const hash = hashOf(JSON.stringify(problems), ...(await mapPaced(pages, (page) => String(hashOf(page)))));
  return hash === known ? undefined : { hash, pages, problems };
}
