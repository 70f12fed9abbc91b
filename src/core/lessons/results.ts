import type { Hunk } from '../transcripts/session';
import type { Trouble } from '../troubles/mishap';
import type { ErrorOutcome } from '../troubles/spells';

/** The turn in which something happened. `show` takes its `id`. */
export interface Evidence {
  id: string;
  kind: 'turn';
  session: string;
  turn: number;
  agent: string;
  /** The teammate whose session it is. */
  owner?: string;
  /** ISO 8601. */
  time: string;
  /** The transcript's own words, bounded. */
  quote: string;
}

export interface ErrorsRequest {
  /** A line or a whole log. Without it, the errors that recurred most. */
  text?: string;
  /** At most this many errors. The default is 5, or 10 without `text`. */
  limit?: number;
}

export interface ChangedFile {
  path: string;
  /** Bounded. `omittedLines` counts the rest. */
  hunks: Hunk[];
  omittedLines: number;
}

/** What was done between the last time that a command failed so and the first time that it passed. */
export interface Fix {
  /** Those that the error names come first. */
  files: ChangedFile[];
  omittedFiles: number;
  /** Commands that change something, such as an install, or the other way in which the command was then called. */
  commands: string[];
  /** False if turns went by or many files changed, so that the real fix may not be among those shown. */
  direct: boolean;
  /** What the agent said between the failure and the change. */
  said?: string;
  /** Quotes the command as it passed. */
  passed: Evidence;
}

/** One spell of an error, from the first run that showed it until the command passed. */
export interface Occurrence {
  command: string;
  /** Quotes the error. */
  failed: Evidence;
  /** How many runs showed it. */
  runs: number;
  outcome: ErrorOutcome;
  /** Set unless the outcome is `never-passed`. */
  fix?: Fix;
}

export interface KnownError {
  /** The error's line, as the first of `occurrences` printed it. */
  message: string;
  /** How many spells there were, and in how many sessions. */
  times: number;
  sessions: number;
  /** At most three: those with a fix first, then the latest. */
  occurrences: Occurrence[];
}

export interface KnownErrors {
  errors: KnownError[];
  total: number;
}

export interface DangersRequest {
  /** Files and folders, absolute or relative to the workspace. The default is all of it. */
  paths?: string[];
  /** At most this many zones. The default is 10. */
  limit?: number;
}

/** Quotes the error, what undid the edit, or the user's words. */
export interface Incident extends Evidence {
  trouble: Trouble;
}

export interface DangerZone {
  path: string;
  /** Set for a function: its qualified name, and its lines today. */
  symbol?: string;
  start?: number;
  end?: number;
  /** In how many turns it was edited, and how many of those were followed by trouble. */
  edits: number;
  troubled: number;
  failures: number;
  reverts: number;
  corrections: number;
  /** The smoothed share of troubled edits, from 0 to 1. Zones are ordered by it. */
  score: number;
  /** The latest three. */
  incidents: Incident[];
}

export interface Dangers {
  zones: DangerZone[];
  total: number;
  /** The share of the workspace's edits, other than of tests and prose, that were followed by trouble. */
  usualRate: number;
}
