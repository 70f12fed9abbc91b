import { join } from 'node:path';
import { bytesOf, statOf } from '../support/files';
import { asText } from '../support/json';
import { decodeText } from '../text/decode';
import type { Environment } from '../transcripts/agent';
import type { Addition } from './editing/addition';
import { settingAt } from './editing/json-text';
import type { HookEvent } from './hooks/protocol';
import { INSTRUCTIONS } from './instruction-text';
import { quoted, type Shell } from './launcher-scripts';
import type { SetupAgent } from './results';

export interface Site {
  env: Environment;
  home: string;
  root: string;
  /** The main worktree. */
  main: string;
  launcher: string;
  isWindows: boolean;
}

/** Where an agent keeps its settings, and what goes into them. Only the instructions go into the repository. */
interface AgentSetup {
  name: string;
  /** Its names on the PATH. */
  commands: string[];
  folder: (site: Site) => string;
  additions: (site: Site, folder: string) => Addition[];
  notices: string[];
}

const HOOK_SECONDS = 15;
const EVERY_PROJECT = 'The server is in your user settings, so it serves whichever project the agent is started in.';

function serverOf({ launcher, isWindows }: Site, agent: SetupAgent, ...more: string[]): object {
  const [command, ...args] = [...(isWindows ? ['cmd', '/d', '/c', 'call'] : []), launcher, 'mcp', ...more];
  return { command, args, env: { BACKSTORY_AGENT: agent } };
}

/** It succeeds even if the launcher is gone: an agent may refuse an edit whose hook has failed. */
function hookCommand(site: Site, agent: SetupAgent, event: HookEvent, windowsShell: Shell = 'powershell'): string {
  const [shell, path] = site.isWindows
    ? [windowsShell, site.launcher.replaceAll('\\', '/')]
    : ['sh' as const, site.launcher];
  const command = `${quoted(path, shell)} hook ${agent} ${event}`;
  if (shell === 'sh') return `${command} || true`;
  return command.startsWith("'") ? `& ${command}` : command;
}

const server = (file: string, value: object, ...at: string[]): Addition => ({
  file,
  kind: file.endsWith('.toml') ? 'toml-server' : 'json-server',
  at: [...at, 'backstory'],
  value,
});

const hook = (file: string, event: string, value: object): Addition => ({
  file,
  kind: 'json-hook',
  at: ['hooks', event],
  value,
});
const formatVersion = (file: string): Addition => ({ file, kind: 'json-default', at: ['version'], value: 1 });

/** Claude Code's form, which Codex and Gemini CLI share. */
const group = (command: string, timeout: number, matcher?: string): object => ({
  matcher,
  hooks: [{ type: 'command', command, timeout }],
});

/** In the first of these files that exists, or else in a new one with the last name. */
function instructions({ root }: Site, ...names: string[]): Addition {
  const name = names.find((each) => statOf(join(root, each))) ?? names.at(-1) ?? '';
  return { file: join(root, name), kind: 'instructions', at: [], value: INSTRUCTIONS };
}

function claudeInstructions(site: Site): Addition {
  const own = instructions(site, 'CLAUDE.md', '.claude/CLAUDE.md', 'CLAUDE.md');
  const importsShared = /^@(?:\.\.?\/)?AGENTS\.md\s*$/m.test(decodeText(bytesOf(own.file) ?? Buffer.alloc(0)));
  return importsShared ? instructions(site, 'AGENTS.md') : own;
}

function geminiInstructions(site: Site, userSettings: string): Addition {
  const files = [join(site.root, '.gemini', 'settings.json'), userSettings];
  const named = files.map((file) => settingAt(file, ['context', 'fileName'])).find(Boolean);
  // A repository's settings must not lead setup to write elsewhere.
  const names = [named]
    .flat()
    .map(asText)
    .filter((name) => /^[\w .-]+\.md$/.test(name));
  return instructions(site, ...names, names[0] ?? 'GEMINI.md');
}

const copilotFolder = ({ env, home }: Site): string => env.COPILOT_HOME || join(home, '.copilot');

/** VS Code and Copilot CLI both read these. */
function copilotAdditions(site: Site, folder: string): Addition[] {
  const file = join(folder, 'hooks', 'backstory.json');
  const entry = (event: HookEvent): object => ({
    type: 'command',
    [site.isWindows ? 'powershell' : 'bash']: hookCommand(site, 'copilot', event),
    timeoutSec: HOOK_SECONDS,
  });
  return [
    instructions(site, '.github/copilot-instructions.md', 'AGENTS.md', '.github/copilot-instructions.md'),
    formatVersion(file),
    hook(file, 'sessionStart', entry('start')),
    hook(file, 'postToolUse', { ...entry('file'), matcher: 'view|create|edit|str_replace_editor|apply_patch' }),
  ];
}

export const AGENT_SETUPS: Record<SetupAgent, AgentSetup> = {
  'claude-code': {
    name: 'Claude Code',
    commands: ['claude'],
    folder: ({ env, home }) => env.CLAUDE_CONFIG_DIR || join(home, '.claude'),
    additions(site, folder) {
      const state = join(site.env.CLAUDE_CONFIG_DIR || site.home, '.claude.json');
      const project = site.isWindows ? site.main.replaceAll('\\', '/') : site.main;
      const settings = join(folder, 'settings.json');
      const run = (event: HookEvent): string => hookCommand(site, 'claude-code', event, 'sh');
      return [
        claudeInstructions(site),
        server(state, { type: 'stdio', ...serverOf(site, 'claude-code') }, 'projects', project, 'mcpServers'),
        hook(settings, 'SessionStart', group(run('start'), HOOK_SECONDS)),
        hook(settings, 'PreToolUse', group(run('file'), HOOK_SECONDS, 'Read|Edit|MultiEdit|Write|NotebookEdit')),
      ];
    },
    notices: [],
  },

  codex: {
    name: 'Codex',
    commands: ['codex'],
    folder: ({ env, home }) => env.CODEX_HOME || join(home, '.codex'),
    additions(site, folder) {
      const hooks = join(folder, 'hooks.json');
      // Codex hides variables from a server, and these say where transcripts lie.
      const entry = { ...serverOf(site, 'codex'), env_vars: ['CODEX_HOME', 'CLAUDE_CONFIG_DIR'] };
      return [
        instructions(site, 'AGENTS.override.md', 'AGENTS.md'),
        server(join(folder, 'config.toml'), entry, 'mcp_servers'),
        hook(hooks, 'SessionStart', group(hookCommand(site, 'codex', 'start'), HOOK_SECONDS)),
        hook(hooks, 'PreToolUse', group(hookCommand(site, 'codex', 'file'), HOOK_SECONDS, 'apply_patch')),
      ];
    },
    notices: ['Codex runs a new hook only once you have trusted it: type /hooks there.', EVERY_PROJECT],
  },

  cursor: {
    name: 'Cursor',
    commands: ['cursor', 'cursor-agent'],
    folder: ({ home }) => join(home, '.cursor'),
    additions(site, folder) {
      const hooks = join(folder, 'hooks.json');
      // Cursor does not start a server in the project's folder.
      const entry = { type: 'stdio', ...serverOf(site, 'cursor', '--workspace', '${workspaceFolder}') };
      const run = (event: HookEvent): object => ({
        command: hookCommand(site, 'cursor', event),
        timeout: HOOK_SECONDS,
      });
      return [
        instructions(site, 'AGENTS.md'),
        server(join(folder, 'mcp.json'), entry, 'mcpServers'),
        formatVersion(hooks),
        hook(hooks, 'sessionStart', run('start')),
        hook(hooks, 'postToolUse', { ...run('file'), matcher: 'Read|Write' }),
      ];
    },
    notices: [EVERY_PROJECT],
  },

  'gemini-cli': {
    name: 'Gemini CLI',
    commands: ['gemini'],
    folder: ({ env, home }) => join(env.GEMINI_CLI_HOME || home, '.gemini'),
    additions(site, folder) {
      const settings = join(folder, 'settings.json');
      const run = (event: HookEvent, matcher?: string): object =>
        group(hookCommand(site, 'gemini-cli', event), HOOK_SECONDS * 1000, matcher);
      return [
        geminiInstructions(site, settings),
        server(settings, serverOf(site, 'gemini-cli'), 'mcpServers'),
        hook(settings, 'SessionStart', run('start')),
        hook(settings, 'AfterTool', run('file', '^(read_file|replace|write_file)$')),
      ];
    },
    notices: ['Gemini CLI starts servers only in a folder that you have trusted.', EVERY_PROJECT],
  },

  copilot: {
    name: 'Copilot in VS Code',
    commands: ['code', 'code-insiders'],
    folder: copilotFolder,
    additions: copilotAdditions,
    notices: ['No server is added, because the extension gives chat its tools. For Copilot CLI, set up copilot-cli.'],
  },

  'copilot-cli': {
    name: 'Copilot CLI',
    commands: ['copilot'],
    folder: copilotFolder,
    additions: (site, folder) => [
      ...copilotAdditions(site, folder),
      server(
        join(folder, 'mcp-config.json'),
        { type: 'stdio', ...serverOf(site, 'copilot-cli'), tools: ['*'] },
        'mcpServers',
      ),
    ],
    notices: [
      EVERY_PROJECT,
      "Copilot CLI sessions inside VS Code load this server too. If they list the tools twice, untick one set in chat's tool picker.",
    ],
  },
};
