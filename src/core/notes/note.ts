import type { LineRange } from '../code/symbols';

export const NOTE_FORMAT = 1;
export const NOTES_FOLDER = '.backstory/notes';
export const NOTE_KINDS = ['decision', 'intent', 'constraint', 'gotcha', 'rule', 'fact'] as const;
export const NOTE_STATES = ['active', 'flagged', 'proposed', 'superseded', 'retired'] as const;
export const ACTIONS = ['confirm', 'flag', 'retire', 'restore', 'supersede', 'contradict', 'move'] as const;

export type NoteState = (typeof NOTE_STATES)[number];
export type Action = (typeof ACTIONS)[number];
export type Scope = 'symbol' | 'lines' | 'file' | 'folder' | 'project';

export const PAST_TENSE: Record<Action, string> = {
  confirm: 'Confirmed',
  flag: 'Flagged',
  retire: 'Retired',
  restore: 'Restored',
  supersede: 'Superseded',
  contradict: 'Contradicted',
  move: 'Moved',
};

/** What a note was attached to, as it was then. With no path, the project. */
export interface Attachment {
  /** A folder's ends in a slash. */
  path?: string;
  symbol?: string;
  lines?: LineRange;
  /** HEAD at the time. The code itself may have been committed only later. */
  commit?: string;
  /** Fingerprints, which only `anchoring/` reads: one to notice changes, and some to find the code again. */
  code?: string;
  anchor?: string;
}

export interface Authorship {
  /** The person, who may have had an agent write it. */
  author?: string;
  /** Set if an agent wrote it. */
  agent?: string;
  created: string;
}

interface Filed extends Attachment, Authorship {
  id: string;
  why: string;
  /** Where an imported entry came from, as `tool:key`. */
  origin?: string;
  /** Front matter that this version does not know. */
  extra: Record<string, unknown>;
  /** Its own file, relative to the workspace. */
  file: string;
}

export interface Alternative {
  option: string;
  reason: string;
}

export interface Dependency {
  /** A path, `path#symbol` or a note's id. An assumption about the world has none. */
  target?: string;
  assumption: string;
}

/** A note as its file has it. */
export interface Note extends Filed {
  /** One of `NOTE_KINDS`, unless it was edited by hand or written by a later version. */
  kind: string;
  /** The state that it began in. */
  state: NoteState;
  title: string;
  how: string;
  rejected: Alternative[];
  dependsOn: Dependency[];
  tags: string[];
  /** The conversation that it came from: `SESSION:N`, or just a session. */
  turn?: string;
}

/** Something said later about a note. One that confirms or moves it also attaches it anew. */
export interface Correction extends Filed {
  /** One of `ACTIONS`, unless a later version wrote it. */
  action: string;
  note: string;
  /** The note that supersedes or contradicts it. */
  other?: string;
  /** The corrections that it takes back. The note's own id stands for the state that it began in. */
  undoes: string[];
  /** For the reader of a pull request. Nothing depends on it. */
  title: string;
}

/** One file of the notes folder. */
export type Entry = Note | Correction;

export const isCorrection = (entry: Entry): entry is Correction => 'action' in entry;

/** Only these notes show on hover. */
export const isInForce = ({ state }: { state: NoteState }): boolean => state === 'active' || state === 'flagged';
export const isClosed = ({ state }: { state: NoteState }): boolean => state === 'superseded' || state === 'retired';

/** All that a note says, its title first. */
export const wordingOf = ({ title, why, how, rejected, dependsOn, tags }: Note): string[] => [
  title,
  why,
  how,
  ...rejected.map(({ option, reason }) => `${option} ${reason}`),
  ...dependsOn.map(({ target = '', assumption }) => `${target} ${assumption}`),
  tags.join(' '),
];

export function scopeOf({ path, symbol, lines }: Attachment): Scope {
  if (path === undefined) return 'project';
  if (path.endsWith('/')) return 'folder';
  return symbol !== undefined ? 'symbol' : lines ? 'lines' : 'file';
}

/** As a command's TARGET would name it. */
export function subjectOfNote({ path, symbol, lines }: Attachment): string {
  if (path === undefined) return 'the project';
  return symbol !== undefined ? `${path}#${symbol}` : lines ? `${path}:${lines.start}-${lines.end}` : path;
}
