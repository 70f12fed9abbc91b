import type { SearchMode } from '../semantic/modes';

export const HIT_KINDS = ['note', 'turn', 'symbol', 'commit'] as const;
export type HitKind = (typeof HIT_KINDS)[number];

/** A filter also leaves out the kinds that it cannot apply to: a commit has no tag, and a note no branch. */
export interface Filters {
  kind?: HitKind;
  agent?: string;
  /** Part of a path. */
  file?: string;
  tag?: string;
  branch?: string;
  /** Only this session's turns, and all of them. */
  session?: string;
  /** Milliseconds since 1970, both included. */
  since?: number;
  until?: number;
}

export interface SearchRequest extends Filters {
  query: string;
  limit?: number;
  /** By default hybrid, if semantic search is on. */
  mode?: SearchMode;
  /** False turns off the preference for recent work. */
  recency?: boolean;
  allWorkspaces?: boolean;
  /** The last word may be unfinished, and the answer should not wait for a model to load. */
  typing?: boolean;
  /** Quotes, dashes and filters in the query mean nothing, as in a task's description. */
  isPlain?: boolean;
  /** Adds `activity`, and lists the latest work for an empty query. */
  browsing?: boolean;
}

/** Start and end offsets in a text. */
export type Span = [start: number, end: number];

export interface Hit {
  id: string;
  kind: HitKind;
  title: string;
  snippet: string;
  /** The words in the snippet that matched. */
  highlights: Span[];
  score: number;
  time?: string;
  session?: string;
  agent?: string;
  /** The teammate who shared the session. */
  owner?: string;
  turn?: number;
  /** The user took that turn back. */
  abandoned?: true;
  /** How many turns of its session match well, shown or not. */
  matchesInSession?: number;
  /** A commit's. */
  author?: string;
  /** The code that a note or a symbol is about. */
  path?: string;
  line?: number;
  /** A note's kind, its state and its own file. */
  noteKind?: string;
  state?: string;
  /** An agent wrote the note, and no person has confirmed it. */
  unconfirmed?: boolean;
  file?: string;
  /** Set on a hit from another workspace. */
  workspace?: { id: string; name: string; folder: string };
}

/** For each day on which there were any, its start and how many things matched well, whatever dates were asked for. */
export type Activity = [day: number, count: number][];

export interface SearchResults {
  results: Hit[];
  /** The mode that was used. */
  mode: SearchMode;
  /** Why that is not the one that was wanted, or what is not covered yet. */
  caveat?: string;
  activity?: Activity;
}

export const matchesFile = ({ file }: Filters, path: string | undefined): boolean =>
  !file || (path?.toLowerCase().includes(file.replaceAll('\\', '/').toLowerCase()) ?? false);

const APPLICABLE: Record<HitKind, readonly (keyof Filters)[]> = {
  note: ['file', 'tag', 'since', 'until'],
  turn: ['agent', 'file', 'branch', 'session', 'since', 'until'],
  symbol: ['file'],
  commit: ['file', 'branch', 'since', 'until'],
};

export function admits(filters: Filters, kind: HitKind): boolean {
  const isSet = (name: keyof Filters): boolean => filters[name] !== undefined && filters[name] !== '';
  const inUse = Object.values(APPLICABLE).flat().filter(isSet);
  return (filters.kind ?? kind) === kind && inUse.every((name) => APPLICABLE[kind].includes(name));
}
