import { join } from 'node:path';
import { parse } from 'smol-toml';
import { textOf } from '../support/files';
import { asObject } from '../support/json';
import type { Environment } from '../transcripts/agent';
import { homeOf } from '../workspace/data-folder';
import type { Invocation } from './program';

/** How each coding agent's command line is made to answer one prompt from its standard input, with its tools off. */

export const MODEL_AGENTS = ['claude-code', 'codex', 'gemini-cli'] as const;
export type ModelAgent = (typeof MODEL_AGENTS)[number];

/** As settings, because Codex rejects `--disable` for a feature that its version does not know. */
const CODEX_FEATURES = `shell_tool unified_exec apps plugins hooks multi_agent goals image_generation view_image
  browser_use computer_use sleep_tool tool_suggest`.split(/\s+/);

/** Codex has no switch for all MCP servers, and ignoring its configuration would also drop the user's provider. */
function codexServersOff(env: Environment): string {
  const settings = textOf(join(env.CODEX_HOME || join(homeOf(env), '.codex'), 'config.toml')) ?? '';
  try {
    const names = Object.keys(asObject(parse(settings).mcp_servers));
    return `mcp_servers={${names.map((name) => `${JSON.stringify(name)}={enabled=false}`).join()}}`;
  } catch {
    // Codex itself refuses to start with such a file, and says why.
    return 'mcp_servers={}';
  }
}

export function invocationOf(agent: ModelAgent, env: Environment): Invocation {
  switch (agent) {
    case 'claude-code':
      return {
        program: 'claude',
        args: [
          ...['--print', '--tools', '', '--strict-mcp-config', '--disable-slash-commands', '--no-session-persistence'],
          ...['--settings', 'no-hooks.json'],
        ],
        files: { 'no-hooks.json': '{"disableAllHooks":true}' },
      };
    case 'codex': {
      const features = CODEX_FEATURES.map((name) => `features.${name}=false`);
      const settings = [...features, 'web_search="disabled"', codexServersOff(env)].flatMap((each) => ['-c', each]);
      return {
        program: 'codex',
        args: ['exec', '--ephemeral', '--skip-git-repo-check', '--sandbox', 'read-only', ...settings, '-'],
      };
    }
    case 'gemini-cli':
      return {
        program: 'gemini',
        args: [
          '--skip-trust',
          '--policy',
          'no-tools.toml',
          '--extensions',
          'none',
          '--allowed-mcp-server-names',
          'none',
        ],
        files: { 'no-tools.toml': '[[rule]]\ntoolName = "*"\ndecision = "deny"\npriority = 999\n' },
      };
  }
}
