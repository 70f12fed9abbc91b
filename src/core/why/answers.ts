import type { LineRange } from '../code/symbols';
import type { Quotation } from '../evidence/quotation';
import type { CardRow } from '../evidence/rows';
import type { Backlink } from '../notes/links/links';
import type { PlacedNote } from '../notes/placed-note';
import type { EditAccount, Provenance, Writer } from '../evidence/edit-reader';
import type { CodeRecord } from '../records/record';
import type { Hunk } from '../transcripts/session';

/** What the questions about code return. Plain data, which `--json` prints as it is. */

export interface BlameRange extends LineRange, Provenance {
  confidence: number;
}

export interface FileBlame {
  path: string;
  ranges: BlameRange[];
}

/** What one turn did to the code. */
export interface Change extends EditAccount {
  confidence: number;
  /** How many of today's lines it wrote. */
  lines: number;
}

/** Who made a change, without what was said about it. */
export type Author = Writer & Pick<Change, 'confidence' | 'lines'>;

export interface CommitSummary {
  hash: string;
  author: string;
  time: string;
  subject: string;
  body: string;
  introduced: boolean;
  /** The sessions whose edits it committed. */
  sessions: string[];
}

export interface Subject extends LineRange {
  path: string;
  symbol: string | null;
}

export interface Why extends Subject {
  notes: PlacedNote[];
  /** Notes elsewhere that depend on this code. */
  reliedOnBy: Backlink[];
  origin: Change | null;
  /** Oldest first. */
  changes: Change[];
  /** Newest first. */
  commits: CommitSummary[];
  /** What other tools recorded, oldest first. It has no bearing on `origin` and `changes`. */
  records: CodeRecord[];
  /** What the hover shows. */
  card: { rows: CardRow[]; byline: string | null } | null;
  /** If it was asked for. The best first. */
  evidence?: Quotation[];
}

export type HistoryEvent =
  | ({ type: 'created' | 'changed'; hunks: Hunk[] } & Change)
  | ({ type: 'commit'; hunks: Hunk[] } & CommitSummary)
  | ({ type: 'note'; time: string } & PlacedNote);

export interface History extends Subject {
  /** Oldest first. */
  events: HistoryEvent[];
  /** What other tools recorded, oldest first. */
  records: CodeRecord[];
}

/** Git rounds down to seconds, which can put a commit just before the edit that it holds. */
export function inOrder<Entry extends { type: string; time: string }>(entries: readonly Entry[]): Entry[] {
  const timeOf = ({ type, time }: Entry): number => Date.parse(time) + (type === 'commit' ? 999 : 0);
  return entries.toSorted((a, b) => timeOf(a) - timeOf(b));
}

/** A match below this is worded as a guess. */
export const SURE = 0.6;

export const rounded = (confidence: number): number => Math.floor(confidence * 100) / 100;

/** How a message names some code. */
export function labelOf({ path, symbol, start, end }: Subject, isWholeFile: boolean): string {
  const name = path.slice(path.lastIndexOf('/') + 1);
  return symbol ?? (isWholeFile ? name : `${start === end ? `line ${start}` : `lines ${start}–${end}`} of ${name}`);
}

/** The TARGET that names some code. */
export const targetTextOf = ({ path, symbol, start, end }: Subject, isWholeFile: boolean): string =>
  symbol === null ? (isWholeFile ? path : `${path}:${start}-${end}`) : `${path}#${symbol}`;
