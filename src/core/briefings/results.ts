/** What briefings take and give. Free of code, so that a shell can import it at no cost. */

export const CHARACTERS_PER_TOKEN = 4;
export const DEFAULT_BUDGETS = { prime: 1000, context: 1500, handoff: 2000, beforeEdit: 500 } as const;
export const RECENT_LIMITS = { usual: 10, most: 50 } as const;

export interface Budgeted {
  /** In tokens of four characters. */
  budget?: number;
}

export interface ContextRequest extends Budgeted {
  query: string;
}

export interface HandoffRequest extends Budgeted {
  /** A session's id, or its beginning. */
  session: string;
}

export interface BeforeEditRequest extends Budgeted {
  /** Absolute, or relative to the workspace. They need not exist yet. Those outside the workspace have no notes. */
  paths: string[];
}

export interface BriefingSource {
  /** What `show` takes, or for a file its path. */
  id: string;
  kind: 'note' | 'session' | 'turn' | 'file';
  title: string;
}

export interface Briefing {
  /** Markdown, empty if there is nothing to say or no room to say it. */
  text: string;
  /** Exactly what the text draws on. */
  sources: BriefingSource[];
  budget: number;
  /** The text's length in tokens. Never more than the budget. */
  tokens: number;
  /** How many entries there was no room for. */
  omitted: number;
}

export interface RecentRequest {
  /** Of sessions, and of notes. */
  limit?: number;
  /** Milliseconds since 1970, both included. */
  since?: number;
  until?: number;
  /** Only the sessions that changed this file, and the notes on it. */
  file?: string;
}

/** `finished` says only that the agent had the last word and left nothing open in it. */
export type EndingKind = 'finished' | 'question' | 'next-steps' | 'interrupted' | 'unanswered' | 'failed' | 'cut-off';

export interface Ending {
  how: EndingKind;
  /** The turn's id. */
  turn: string;
  /** The question, the next steps, the request that was left undone, or else the closing words. */
  quote?: string;
}

export interface RecentSession {
  id: string;
  kind: 'session';
  agent: string;
  /** The teammate who shared it. */
  owner?: string;
  title: string;
  started: string;
  ended: string;
  turns: number;
  branch?: string;
  /** The first request, quoted. */
  goal?: string;
  /** The most edited first, and only the first few of `fileCount`. */
  files: string[];
  fileCount: number;
  ending?: Ending;
}

export interface RecentNote {
  id: string;
  kind: 'note';
  noteKind: string;
  title: string;
  /** Its beginning. */
  why: string;
  /** What it is on, as a TARGET, or "the project". */
  subject: string;
  created: string;
  /** Reasons to doubt it, in words. */
  cautions: string[];
}

export interface Recent {
  sessions: RecentSession[];
  /** Only those in force. */
  notes: RecentNote[];
  /** Before the limit. */
  total: { sessions: number; notes: number };
}
