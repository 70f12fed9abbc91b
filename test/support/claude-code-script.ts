import fs from 'node:fs';
import path from 'node:path';
import { structuredPatch } from 'diff';
import type { Project } from './project';
import { Script } from './script';

interface Outcome {
  error?: string;
  output?: string;
  details?: object;
}

const patchOf = (before: string, after: string): object[] =>
  structuredPatch('', '', before, after, '', '', { context: 3 }).hunks;

export class ClaudeCodeScript extends Script {
  private lastLine?: string;

  constructor(
    project: Project,
    id: string,
    cwd: string,
    private readonly subagentName?: string,
  ) {
    const folder = path.join(project.home, '.claude', 'projects', cwd.replace(/[^A-Za-z\d]/g, '-'));
    const name = id.replace(/[^\w-]/g, '_');
    super(
      project,
      id,
      cwd,
      path.join(folder, subagentName ? `${name}/subagents/agent-${subagentName}.jsonl` : `${name}.jsonl`),
    );
  }

  record(type: string, fields: object): this {
    const common = {
      uuid: this.nextId(`line${this.subagentName ?? ''}`),
      sessionId: this.id,
      cwd: this.cwd,
      parentUuid: this.lastLine,
      gitBranch: 'main',
    };
    this.lastLine = common.uuid;
    return this.append({
      type,
      ...common,
      isSidechain: this.subagentName !== undefined,
      timestamp: this.project.tick(),
      ...fields,
    });
  }

  user(content: string, fields: object = {}): this {
    return this.record('user', { message: { role: 'user', content }, ...fields });
  }

  say(text: string): this {
    return this.record('assistant', { message: { role: 'assistant', content: [{ type: 'text', text }] } });
  }

  think(thinking: string): this {
    return this.record('assistant', { message: { role: 'assistant', content: [{ type: 'thinking', thinking }] } });
  }

  /** Plays some turns, and then has the user take them back. */
  rewound(play: (script: this) => unknown): this {
    const fork = this.lastLine;
    play(this);
    this.lastLine = fork;
    return this;
  }

  command(name: string, args = ''): this {
    return this.user(`<command-name>/${name}</command-name>\n<command-args>${args}</command-args>`);
  }

  read(file: string, content: string): this {
    const output = content.replace(/^/gm, () => '     1\t');
    return this.tool('Read', { file_path: this.recordedPath(file) }, { output });
  }

  /** What the user types while the agent works. */
  queue(prompt: string): this {
    return this.record('attachment', { attachment: { type: 'queued_command', commandMode: 'prompt', prompt } });
  }

  title(aiTitle: string): this {
    return this.append({ type: 'ai-title', sessionId: this.id, aiTitle });
  }

  tool(name: string, input: object, { error, output = 'ok', details }: Outcome = {}): this {
    const id = this.nextId(`toolu${this.subagentName ?? ''}`);
    this.record('assistant', { message: { role: 'assistant', content: [{ type: 'tool_use', id, name, input }] } });
    const result = { type: 'tool_result', tool_use_id: id, content: error ?? output, is_error: error !== undefined };
    // Subagents' files often lack the details.
    const toolUseResult = this.subagentName ? undefined : (error ?? details);
    return this.record('user', { message: { role: 'user', content: [result] }, toolUseResult });
  }

  write(file: string, content: string): this {
    const originalFile = fs.existsSync(this.project.path(file)) ? this.project.read(file) : undefined;
    this.project.write(file, content);
    const details =
      originalFile === undefined
        ? { type: 'create' }
        : { type: 'update', originalFile, structuredPatch: patchOf(originalFile, content) };
    return this.tool('Write', { file_path: this.recordedPath(file), content }, { details });
  }

  edit(file: string, before: string, after: string): this {
    const original = this.project.read(file);
    const details = { structuredPatch: patchOf(original, this.project.replace(file, before, after).read(file)) };
    return this.tool(
      'Edit',
      { file_path: this.recordedPath(file), old_string: before, new_string: after },
      { details },
    );
  }

  /** Adds to the end of a file. */
  add(file: string, text: string): this {
    return this.edit(file, this.project.read(file), `${this.project.read(file)}\n${text}`);
  }

  /** The command is only recorded. The caller makes its changes to the files. */
  shell(command: string, error?: string): this {
    return this.tool('Bash', { command }, { error });
  }

  subagent(name: string, brief: string): ClaudeCodeScript {
    return new ClaudeCodeScript(this.project, this.id, this.cwd, name).user(brief);
  }
}
