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
}

/**
 * `queued` was typed while the agent worked, `command` is a slash command, `plan` was handed over from an earlier
 * session, and `brief` is one model's instruction to another. `unshared` holds the place of a turn that a teammate kept back.
 */
export type PromptForm = 'typed' | 'queued' | 'command' | 'plan' | 'brief' | 'unshared';

export interface Prompt {
  kind: 'prompt';
  form: PromptForm;
  text: string;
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
  /** `write` sets a whole file whose earlier content, if it had any, is unknown. */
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

export type Happening = Prompt | Reply | Plan | Answer | Edit | ToolCall | Marker | Title;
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
  /** The role that shared it, on a session that was pulled from the team. */
  owner?: string;
  events: SessionEvent[];
}
