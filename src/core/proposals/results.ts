import type { Target } from '../code/target';
import type { NewNote } from '../notes/new-note';

/** What the review queue takes and returns. Plain data, which `--json` prints as it is. */

export const PROPOSAL_SOURCES = ['conversation', 'commit', 'capture'] as const;
export type ProposalSource = (typeof PROPOSAL_SOURCES)[number];

interface Quoted {
  /** A turn's `SESSION:N`, a commit's hash, or a capture's id. */
  id: string;
  /** The session's title, the commit's subject, or the capture's name. */
  label: string;
  /** Milliseconds since 1970. */
  time: number;
  /** The passage, word for word, without Markdown's marks. */
  quote: string;
}

export type Evidence =
  | (Quoted & { kind: 'turn'; session: string; turn: number; agent: string; speaker: 'user' | 'agent' })
  | (Quoted & { kind: 'commit'; author: string })
  | (Quoted & { kind: 'capture' });

export interface Proposal {
  /** Made from the quoted words, so it is the same after a rebuild and on another machine. */
  id: string;
  /** A kind of note. */
  kind: string;
  title: string;
  /** Plain text. */
  why: string;
  /** `FILE` or `FILE#SYMBOL`, relative to the workspace, which exists today. Without it, the project. */
  target?: string;
  source: ProposalSource;
  evidence: Evidence;
  /** Orders the queue, and means nothing else. */
  score: number;
  /** Why it is kept from agents, if it is. */
  held?: string;
}

export interface ProposalDetail extends Proposal {
  /** What accepting it would write, and where. */
  note: NewNote;
  place?: Target;
}

export interface ProposalsRequest {
  limit?: number;
  source?: ProposalSource;
  /** Those that were dismissed, in place of those that wait. */
  dismissed?: boolean;
}

export interface ProposalList {
  proposals: Proposal[];
  total: number;
}

export interface BackfillRequest {
  /** Milliseconds since 1970. */
  since?: number;
  until?: number;
  /** `A..B`. With no range and no dates, all of HEAD's history. */
  range?: string;
  dryRun?: boolean;
}

export interface Backfilled {
  /** How many were read. */
  commits: number;
  /** What is new in the queue, best first. */
  proposals: Proposal[];
}

export interface CaptureRequest {
  /** One of the two. Bytes may be in any usual encoding. */
  text?: string | Uint8Array;
  /** Absolute, or relative to the workspace. */
  file?: string;
  /** What to call it in the evidence. Defaults to the file's name. */
  name?: string;
  dryRun?: boolean;
}

export interface Captured {
  id: string;
  name: string;
  /** What waits in the queue from it, best first. */
  proposals: Proposal[];
  /** Set if the encoding had to be guessed. */
  warning?: string;
}
