export const SETUP_AGENTS = ['claude-code', 'codex', 'cursor', 'gemini-cli', 'copilot', 'copilot-cli'] as const;
export type SetupAgent = (typeof SETUP_AGENTS)[number];

export interface SetupRequest {
  agent: SetupAgent;
}

export interface FileChange {
  /** Absolute. */
  path: string;
  /** What Backstory keeps in this file, in a few words. */
  purpose: string;
  /** Null if there is no such file. */
  before: string | null;
  /** Null if the file is removed. */
  after: string | null;
}

/** A file's whole text stays in the core, and its diff is redacted, since settings hold keys. */
export interface FileDiff extends Pick<FileChange, 'path' | 'purpose'> {
  action: 'create' | 'change' | 'remove';
  diff: string;
}

export interface SetupPlan<Change = FileDiff> {
  agent: SetupAgent;
  name: string;
  /** Empty if all is as it should be. */
  files: Change[];
  /** What the user should know or must still do, a sentence each. */
  notices: string[];
}

export interface AgentStatus {
  agent: SetupAgent;
  name: string;
  /** Its settings folder exists, or its command is on the PATH. */
  installed: boolean;
  /** Setup was run for this workspace, and all that it added is in place. */
  setUp: boolean;
  /** Why its settings cannot be read. */
  problem?: string;
}

export interface SetupStatus {
  agents: AgentStatus[];
  /** A config that VS Code reads names a Backstory server, so chat has the tools already. */
  serverInEditor: boolean;
}

export const textOfChanges = ({ files }: SetupPlan): string =>
  files.map(({ path, purpose, action, diff }) => `${action} ${path} (${purpose})\n${diff}\n`).join('\n');
