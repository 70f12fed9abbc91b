import type { CodeCommit } from '../code/history/commit-history';
import type { Place } from '../code/target';
import type { SessionLog } from '../transcripts/session';
import type { Contribution, WrittenLine } from './contribution';
import type { RecordSource, Summary } from './record';

export interface Transcript {
  /** As recorded: nothing in it is redacted yet. */
  log: SessionLog;
  /** Each model, from the time that it took over. */
  models: { time: number; model: string }[];
}

/** A conversation that a record holds, not read yet. */
export interface HeldTranscript {
  /** The same for the same content. */
  key: string;
  bytes: number;
  read(): Promise<Transcript | undefined>;
}

/** One checkpoint, trace record or note. Its texts are redacted. */
export interface Entry {
  id?: string;
  time?: number;
  model?: string;
  summary?: Summary;
}

/** What one tool says of one session's part in a contribution. */
export interface Claim {
  /** `file` where it names only the file, and `commit` where not even that. A transcript may still show the lines. */
  covers: WrittenLine[] | 'file' | 'commit';
  agent?: string;
  session?: string;
  /** Oldest first. */
  entries: Entry[];
  /** The best first. */
  transcripts: HeldTranscript[];
}

/** Reads one tool's records where they lie. It never throws on bad content: it passes over it. */
export interface Reader {
  readonly source: RecordSource;
  /** Changes whenever the claims may. Empty if there can be none, which it must find out without running git. */
  versionFor(commits: readonly CodeCommit[]): string;
  claimsOn(contribution: Contribution, place: Place): Promise<Claim[]>;
}
