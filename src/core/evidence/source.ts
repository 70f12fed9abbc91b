/** A text in which the reason for some code may stand, with what its place in the record says about it. */

export type SourceKind =
  | 'prompt'
  | 'plan'
  | 'document'
  | 'reply'
  | 'thinking'
  | 'brief'
  | 'report'
  | 'task'
  | 'error'
  | 'commit'
  | 'merge'
  | 'design';

/** Where a source can be read. */
export interface SourcePlace {
  conversation?: { session: string; turn: number };
  commit?: { hash: string; author: string; time: string };
  /** Of a design document in the repository. */
  file?: string;
}

/** The features that all passages of a source share. A count is given as the logarithm of one more. */
export type SourceFeatures = Partial<{
  /** How many turns it lies before the edit, and how many of those worked on other files. */
  turnsBack: number;
  otherWorkBetween: number;
  afterTurn: number;
  /** It is from another turn that changed the same file. */
  turnEditedFile: number;
  /** Within the edit's turn. */
  justBeforeEdit: number;
  otherEditsBetween: number;
  editsInTurn: number;
  closesTurn: number;
  bySubagent: number;
  /** It is about a later change, which wrote this share of today's lines. */
  laterTurn: number;
  laterCommit: number;
  shareOfLater: number;
  /** It is the first commit, or a document that came with it. */
  firstCommit: number;
  /** It is a message that the agent typed, for a commit that may hold other code. */
  typedCommit: number;
}>;

export interface Source extends SourcePlace {
  kind: SourceKind;
  /** Markdown. */
  text: string;
  features: SourceFeatures;
  /** It is an offer that the user accepted, so the part of it that is the request was agreed to. */
  isAccepted?: boolean;
  /** When, if it is about a later change of the code. */
  changed?: number;
}
