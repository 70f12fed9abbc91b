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
  /** It is from another turn that changed the same file. */
  turnEditedFile: number;
  /** Within the edit's turn. */
  justBeforeEdit: number;
  otherEditsBetween: number;
  editsInTurn: number;
  closesTurn: number;
  /** It is about a later change, which wrote this share of today's lines. */
  laterTurn: number;
  laterCommit: number;
  shareOfLater: number;
  /** It is a message that the agent typed, for a commit that may hold other code. */
  typedCommit: number;
}>;

export interface Source extends SourcePlace {
  kind: SourceKind;
  /** Markdown. */
  text: string;
  features: SourceFeatures;
  /** If it is an offer, the user's words that accepted the part of it which is the request. */
  acceptedWith?: string;
  /** When, if it is about a later change of the code. */
  changed?: number;
}
