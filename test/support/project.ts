import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { AGENT_VARIABLES } from '../../src/core/trust/calling-agent';
import { ClaudeCodeScript } from './claude-code-script';
import { CodexScript } from './codex-script';

const START = Date.parse('2026-03-12T09:00:00Z');
/** Variables that would lead a test to the real transcripts of whoever runs it. */
const OTHER_HOMES = `APPDATA XDG_CONFIG_HOME XDG_DATA_HOME VSCODE_PORTABLE COPILOT_HOME GEMINI_CLI_HOME OPENCODE_DB
  CURSOR_CONFIG_DIR CURSOR_DATA_DIR CLINE_DIR CLINE_DATA_DIR CLINE_SESSION_DATA_DIR AIDER_CHAT_HISTORY_FILE
  LOCALAPPDATA BACKSTORY_MODELS BACKSTORY_AGENTS_SEE_ALL BACKSTORY_TEAM_URL BACKSTORY_TEAM_REPOSITORY
  BACKSTORY_MODEL_COMMAND BACKSTORY_MODEL_URL BACKSTORY_MODEL BACKSTORY_MODEL_KEY BACKSTORY_MODEL_TIMEOUT
  PGSSLMODE PGPASSWORD CLAUDE_MEM_DATA_DIR OWN_YOUR_CODE_DB`.split(/\s+/);

/** A real folder, with git unless told otherwise, in which invented agent sessions edit real files on one clock. */
export class Project {
  private now = START;
  private sessions = 0;

  constructor(
    readonly root: string,
    /** Stands in for the user's home folder: the agents' transcripts go below it. */
    readonly home: string,
    { git = true } = {},
  ) {
    fs.mkdirSync(root, { recursive: true });
    fs.mkdirSync(home, { recursive: true });
    if (git && !fs.existsSync(path.join(root, '.git'))) this.git('init', '-q', '-b', 'main');
  }

  get env(): Record<string, string> {
    return {
      HOME: this.home,
      USERPROFILE: this.home,
      BACKSTORY_HOME: path.join(this.home, 'store'),
      CLAUDE_CONFIG_DIR: '',
      CODEX_HOME: '',
      ...Object.fromEntries([...OTHER_HOMES, ...AGENT_VARIABLES].map((name) => [name, ''])),
    };
  }

  /** Moves the clock on, and returns the time. */
  tick(seconds = 20): string {
    this.now += seconds * 1000;
    return new Date(this.now).toISOString();
  }

  path(file: string): string {
    return path.join(this.root, file);
  }

  read(file: string): string {
    return fs.readFileSync(this.path(file), 'utf8');
  }

  write(file: string, content: string | Buffer): this {
    fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
    fs.writeFileSync(this.path(file), content);
    return this;
  }

  replace(file: string, before: string, after: string): this {
    if (!this.read(file).includes(before)) throw new Error(`${file} does not hold ${before}`);
    return this.write(
      file,
      this.read(file).replace(before, () => after),
    );
  }

  git(...args: string[]): string {
    const date = new Date(this.now).toISOString();
    const settings = [
      'user.name=Example',
      'user.email=example@example.invalid',
      'commit.gpgsign=false',
      'core.autocrlf=false',
      'core.hooksPath=',
    ];
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('GIT_'));
    const env = { ...Object.fromEntries(inherited), GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date };
    return execFileSync('git', [...settings.flatMap((setting) => ['-c', setting]), ...args], {
      cwd: this.root,
      env,
      stdio: 'pipe',
    })
      .toString()
      .trim();
  }

  /** Commits everything, and returns the hash. */
  commit(message: string): string {
    this.tick(60);
    this.git('add', '-A');
    this.git('commit', '-q', '--allow-empty', '-m', message);
    this.tick(60);
    return this.git('rev-parse', 'HEAD');
  }

  /** `cwd` is where the session claims to have run. The files that it edits are this project's all the same. */
  claude(id = this.nextId(), cwd = this.root): ClaudeCodeScript {
    return new ClaudeCodeScript(this, id, cwd);
  }

  codex(id = this.nextId(), cwd = this.root, header: object = {}): CodexScript {
    return new CodexScript(this, id, cwd, header);
  }

  private nextId(): string {
    return `${path.basename(this.root)}-session-${++this.sessions}`;
  }
}
