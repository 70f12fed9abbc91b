import type { Background, Reason, ReasonFrom } from '../evidence/account';
import type { AskedFrom } from '../quoting/request';

export type RecordSource = 'git-ai' | 'entire' | 'agent-trace';

export const SOURCE_NAMES: Record<RecordSource, string> = {
  'git-ai': 'git-ai',
  entire: 'Entire',
  'agent-trace': 'Agent Trace',
};

/** What is quoted from a recorded conversation. */
export interface Quotes {
  asked?: string;
  askedFrom?: AskedFrom;
  said?: string;
  /** The request is one of the session's, and the record does not show that it led to this code. */
  askedIsUntraced?: true;
  askedIsDoubtful?: true;
  reason?: string;
  reasonFrom?: ReasonFrom;
  context?: Reason;
  background?: Background;
}

/** What Entire had a model write about a session. */
export interface Summary {
  intent?: string;
  outcome?: string;
  /** Its findings about this code. */
  learnings: string[];
}

/** What another tool recorded of one session's part in some code. Plain data, which `--json` prints as it is. */
export interface CodeRecord extends Quotes {
  source: RecordSource;
  /** The checkpoint or the trace record. A git-ai note goes by its commit. */
  id?: string;
  /** `file` where the record says only that the session worked on the file, which a person may have done too. */
  scope: 'lines' | 'file';
  /** Backstory's id for it, or the tool's own name for one that Backstory does not read. */
  agent: string | null;
  model: string | null;
  session: string | null;
  /** Of the edit if the record tells, or else of the record or the commit. */
  time: string;
  /** Null for code that is not committed. */
  commit: string | null;
  /** What the file was called then. */
  path: string;
  /** How many of today's lines it wrote. Zero where the scope is the file. */
  lines: number;
  /** It wrote the first version of the code. */
  introduced: boolean;
  summary?: Summary;
  /** The origin or a change in the same answer has the same quotations. */
  isRepeat?: true;
  /** Set if the edit is in the archive. */
  conversation?: { session: string; turn: number; path: string };
}
