import type { Conversation } from '../transcripts/conversation';

/** What the team's commands return. Plain data, which `--json` prints as it is. */

export const ACCESS = ['read', 'write', 'admin'] as const;
export type Access = (typeof ACCESS)[number];

/** Only the turns that explain changes, or whole conversations. */
/** Each includes the one before it. */
export const SCOPES = ['changes', 'whole', 'thinking'] as const;
export type Scope = (typeof SCOPES)[number];

export interface Grant {
  role: string;
  access: Access;
}

export interface TeamRequest {
  /** The editor's, from its secret storage. It takes the place of `BACKSTORY_TEAM_URL`. */
  url?: string;
}

export interface TeamControl {
  onProgress?: (progress: { share: number }) => void;
  signal?: AbortSignal;
}

export interface Destination {
  /** The database and its host. Never to be logged. */
  server: string;
  tls: 'verified' | 'unverified' | 'off';
  role: string;
  repository: string;
  /** Null if it is not in the database yet, or was not given to this role. */
  access: Access | null;
  grants: Grant[];
}

export interface SessionName {
  agent: string;
  session: string;
}

export interface SessionProblem extends SessionName {
  reason: string;
}

export interface Outgoing extends SessionName {
  title: string;
  /** How many of its turns go, and how many it has. */
  turns: number;
  allTurns: number;
  files: string[];
  bytes: number;
  /** Of its content. */
  digest: string;
  conversation?: Conversation;
}

export interface PushPlan extends Destination {
  scope: Scope;
  /** The user has agreed before to send this much to this place. */
  isAgreed: boolean;
  send: Outgoing[];
  withdraw: SessionName[];
  skipped: SessionProblem[];
  unchanged: number;
}

export interface PushReport {
  sent: number;
  withdrawn: number;
  unchanged: number;
  skipped: SessionProblem[];
  failed: SessionProblem[];
  cancelled: boolean;
}

export interface PullReport {
  added: number;
  updated: number;
  removed: number;
  /** Sessions that are not what they should be. They are tried again when they change. */
  failed: SessionProblem[];
  cancelled: boolean;
}

export interface TeamStatus extends Destination {
  scope: Scope;
  isAgreed: boolean;
  /** How many sessions each role has shared. */
  shared: Record<string, number>;
  toPush: number;
  toPull: number;
  pulled: number;
  private: number;
}
