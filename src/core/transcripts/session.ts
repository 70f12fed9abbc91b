/** The agent-neutral model that every reader produces and the archive stores. */

export interface Stamp {
  /** The same in every copy of this event, in whichever file, so that nothing is stored twice. */
  key: number;
  /** Milliseconds since 1970. */
  time: number;
  /** Set when a subagent did this on the session's behalf. */
  subagent?: true;
  /** The transcript has no times, so `time` is when the file last changed, which may be long after. */
  undated?: true;
  /** From a poorer record of the session, which a better one replaces: the agent's own (1) or another program's (2). */
  secondHand?: 1 | 2;
  /** The key of the prompt or brief that led to this event. It then belongs to that one's turn, wherever it was recorded. */
  cause?: number;
}

export const stampOf = ({ key, time, subagent, undated, secondHand, cause }: Stamp): Stamp => ({
  key,
  time,
  subagent,
  undated,
  secondHand,
  cause,
});

/**
 * `queued` was typed while the agent worked, `command` is a slash command, `plan` was handed over from an earlier
 * session, and `brief` is one model's instruction to another. `unshared` holds the place of a turn that a teammate kept back.
 */
export type PromptForm = 'typed' | 'queued' | 'command' | 'plan' | 'brief' | 'unshared';

export interface Prompt {
  kind: 'prompt';
  form: PromptForm;
  /** Empty if the user only attached files. */
  text: string;
  /** The names of the attached files. */
  attachments?: string[];
  /** Its place in the agent's record, for an agent whose rewinds name such a place. */
  position?: number;
}

export interface Reply {
  kind: 'reply';
  text: string;
}

export interface Plan {
  kind: 'plan';
  text: string;
  approved: boolean;
}

/** The human's answer to a question that the agent put through a tool. */
export interface Answer {
  kind: 'answer';
  question: string;
  text: string;
}

export interface Hunk {
  /** The first line's number in the edited file, where the agent recorded it. */
  line?: number;
  /** Each begins with `+`, `-` or a space. */
  lines: string[];
}

/** A change that landed. Failed and refused ones are tool calls with an error. */
export interface Edit {
  kind: 'edit';
  /** As recorded when a reader returns it; relative to the workspace once archived, unless it lies outside. */
  path: string;
  /** `write` sets a whole file, function or notebook cell whose earlier content, if it had any, is unknown. */
  action: 'create' | 'update' | 'write' | 'delete';
  movedFrom?: string;
  hunks: Hunk[];
  /** A hunk's first and last lines may be only parts of lines. */
  partial?: true;
  viaShell?: true;
}

/** A line of output that says what went wrong. */
export interface Problem {
  text: string;
  /** `path` or `path:line`, as the output spells it. */
  place?: string;
}

/** How a command fared, judged by its output as well as its exit code. */
export interface Run {
  outcome: 'passed' | 'failed' | 'unknown';
  /** The programs in it that can pass or fail, each with its arguments. */
  checks: string[];
  problems?: Problem[];
}

export interface ToolCall {
  kind: 'tool';
  /** `shell` for a command, whatever the agent calls it. */
  name: string;
  detail: string;
  error?: string;
  run?: Run;
}

export interface Marker {
  kind: 'marker';
  what: 'interrupted' | 'compacted';
}

export interface Title {
  kind: 'title';
  text: string;
  byUser: boolean;
}

/** The user took turns back. It has one of the three fields, according to what the agent recorded. */
export interface Rewind {
  kind: 'rewind';
  /** The key of the prompt after whose turn the conversation goes on. Any other number stands for the beginning. */
  to?: number;
  /** How many turns were taken back. */
  turns?: number;
  /** The turns from this position on were taken back. */
  position?: number;
}

export interface Thinking {
  kind: 'thinking';
  text: string;
}

/** What a subagent, a teammate agent or a reviewing model told this session's agent. */
export interface Report {
  kind: 'report';
  text: string;
  from?: string;
  /** The key of the brief that it answers, if the report came later and set the agent working again. */
  brief?: number;
}

/** A plan, specification or story that was attached, or that the agent read to learn its task. */
export interface Document {
  kind: 'document';
  /** Spelled like an edit's. */
  path: string;
  text: string;
}

/** An item on the agent's to-do list. It comes again, as `active`, when the agent takes it up. */
export interface Task {
  kind: 'task';
  text: string;
  active?: true;
}

/** Evidence that was neither said to the user nor done to the code. */
export type Supplement = Thinking | Report | Document | Task;

export const isSupplement = <Event extends Happening>(event: Event): event is Event & Supplement =>
  event.kind === 'thinking' || event.kind === 'report' || event.kind === 'document' || event.kind === 'task';

export type Happening = Prompt | Reply | Plan | Answer | Edit | ToolCall | Marker | Title | Rewind | Supplement;
export type Stamped<T extends Happening> = T & Stamp;
export type SessionEvent = Stamped<Happening>;

export interface SessionLog {
  agent: string;
  /** The agent's own id. */
  session: string;
  /** The folders that the agent worked in, beginning with the one it was started in. */
  folders: string[];
  branch?: string;
  remote?: string;
  /** The session that this one was forked or resumed from. */
  continues?: string;
  /** Whose it is, if it came from elsewhere: the role that shared it, or the author of the record that holds it. */
  owner?: string;
  /** The tool that keeps it in the repository, if it was imported from there. */
  keptBy?: 'entire' | 'git-ai';
  events: SessionEvent[];
  /** The keys of events that an earlier version of the reader made by mistake. The archive no longer shows them. */
  retracted?: number[];
  /** The keys of events that the agent copied from the session that this one `continues`. They are not stored beside that. */
  copied?: number[];
  /** For an archived event that was read after later ones: its key, and that of the event that it stands before. */
  insertions?: [key: number, before: number][];
  /** When a better reading changed the turns' numbers, and the new number of each old turn. Notes name turns by number. */
  renumberings?: { time: number; turns: number[] }[];
}
