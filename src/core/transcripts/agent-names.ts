/** Apart from the readers, so that showing a name loads none of them. */
const NAMES = new Map([
  ['claude-code', 'Claude Code'],
  ['codex', 'Codex'],
  ['copilot-chat', 'Copilot Chat'],
  ['copilot-cli', 'Copilot CLI'],
  ['cursor', 'Cursor'],
  ['gemini-cli', 'Gemini CLI'],
  ['cline', 'Cline'],
  ['roo-code', 'Roo Code'],
  ['opencode', 'OpenCode'],
  ['aider', 'Aider'],
  ['specstory', 'SpecStory'],
]);

export const agentName = (id: string): string => NAMES.get(id) ?? id;

/** With whose it was, for a teammate's. */
export const agentOf = ({ agent = '', owner }: { agent?: string; owner?: string | null }): string =>
  owner ? `${owner}'s ${agentName(agent)}` : agentName(agent);
