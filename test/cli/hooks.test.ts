import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { backstory, CLI, dataOf, pipedTo } from '../support/cli';
import { Project } from '../support/project';
import { inSandbox } from '../support/sandbox';
import { ASK_RETRY, RETRY } from '../support/snippets';

const CONSTRAINT = 'Three attempts at most';

function withMemory(project: Project): Project {
  project.claude().user(ASK_RETRY).write('a.js', RETRY).say('Done.');
  dataOf(project, 'record', 'a.js#retryUpload', '--kind', 'constraint', '--title', CONSTRAINT);
  return project;
}

/** Runs the commands that setup wrote into a file, as the agent would: the one for a session's start comes first. */
function hooksIn(project: Project, file: string): ((input: object) => string)[] {
  const settings = fs.readFileSync(path.join(project.home, file), 'utf8');
  return [...settings.matchAll(/"(?:command|bash)": (".* hook .*")/g)].map(([, command]) => (input) => {
    const options = { cwd: project.root, env: { ...process.env, ...project.env }, input: JSON.stringify(input) };
    const { status, stdout, stderr } = spawnSync('sh', ['-c', JSON.parse(command) as string], options);
    // A hook that ends without reading its input may break the pipe, so it is judged by its exit code alone.
    assert.equal(status, 0, stderr.toString());
    return stdout.toString();
  });
}

const editOf = (session_id: string, file_path = 'a.js'): object => ({
  session_id,
  tool_name: 'Edit',
  tool_input: { file_path },
});
const inHookOutput = (event: string): RegExp =>
  new RegExp(`^{"hookSpecificOutput":{"hookEventName":"${event}","additionalContext":".*${CONSTRAINT}`);

(process.platform === 'win32' ? describe.skip : describe)("An agent's hooks", () => {
  const patch = '*** Begin Patch\n*** Update File: a.js\n@@\n-a\n+b\n*** End Patch';
  for (const [agent, file, call, answer] of [
    ['claude-code', '.claude/settings.json', editOf('s'), inHookOutput('PreToolUse')],
    [
      'codex',
      '.codex/hooks.json',
      { tool_name: 'apply_patch', tool_input: { command: patch } },
      inHookOutput('PreToolUse'),
    ],
    [
      'gemini-cli',
      '.gemini/settings.json',
      { tool_name: 'read_file', tool_input: { file_path: 'a.js' } },
      inHookOutput('AfterTool'),
    ],
    [
      'cursor',
      '.cursor/hooks.json',
      { tool_name: 'Read', tool_input: { file_path: 'a.js' } },
      /^{"additional_context":".*Three attempts/,
    ],
    [
      'copilot',
      '.copilot/hooks/backstory.json',
      { hook_event_name: 'PostToolUse', tool_name: 'read_file', tool_input: { filePath: 'a.js' } },
      inHookOutput('PostToolUse'),
    ],
    [
      'copilot-cli',
      '.copilot/hooks/backstory.json',
      { toolName: 'view', toolArgs: '{"path":"a.js"}' },
      /^{"additionalContext":".*Three attempts/,
    ],
  ] as const)
    it(
      `tell ${agent} of recent work at the start, and of a file's constraints`,
      inSandbox((project) => {
        dataOf(withMemory(project), 'setup', agent);
        const [start, onFile] = hooksIn(project, file);
        assert.match(start({ cwd: project.root }), /uploads fail whenever/);
        assert.match(onFile({ cwd: project.root, ...call }), answer);
      }),
    );

  it(
    'tell a session of a file once, until there is news or it starts over, and log that',
    inSandbox((project) => {
      dataOf(withMemory(project), 'setup', 'claude-code');
      const [start, onFile] = hooksIn(project, '.claude/settings.json');
      const speaks = (input: object): boolean => onFile(input) !== '';
      assert.deepEqual([editOf('1'), editOf('1'), editOf('2'), editOf('3', 'new.js')].map(speaks), [
        true,
        false,
        true,
        false,
      ]);
      dataOf(project, 'record', 'a.js', '--kind', 'gotcha', '--title', 'The CDN lies');
      assert.match(onFile(editOf('1')), /The CDN lies/);
      start({ session_id: '1' });
      assert.ok(speaks(editOf('1')));
      assert.match(backstory(project, 'log').stdout, /served.*claude-code/i);
    }),
  );

  it(
    'are silent in a project that was not set up',
    inSandbox((project, sandbox) => {
      dataOf(project, 'setup', 'claude-code');
      const other = withMemory(sandbox.project('other'));
      const answers = hooksIn(other, '.claude/settings.json').map((hook) => hook(editOf('1')));
      assert.deepEqual(answers, ['', '']);
    }),
  );

  it(
    'outlive the installation that set them up, in a home folder with any name',
    inSandbox((_, { folder }) => {
      const project = withMemory(new Project(path.join(folder, 'site'), path.join(folder, "a b's $(家)")));
      const installed = path.join(folder, 'extension-1.0');
      fs.cpSync(path.dirname(CLI), installed, { recursive: true });
      const options = { cwd: project.root, env: { ...process.env, ...project.env } };
      assert.equal(spawnSync(process.execPath, [path.join(installed, 'cli.js'), 'setup', 'claude'], options).status, 0);
      fs.rmSync(installed, { recursive: true });
      const [, onFile] = hooksIn(project, '.claude/settings.json');
      assert.match(onFile(editOf('1')), inHookOutput('PreToolUse'));
      fs.rmSync(project.env.BACKSTORY_HOME, { recursive: true });
      assert.equal(onFile(editOf('1')), '');
    }),
  );

  it(
    'never stop the agent, whatever they are given',
    inSandbox((project) => {
      for (const [input, ...args] of [
        ['{', 'codex', 'file'],
        ['{}', 'nobody'],
        ['[]', 'codex', 'start', '--new'],
      ]) {
        const { status, stdout, stderr } = pipedTo(project, input, 'hook', ...args);
        assert.deepEqual([status, stdout], [0, '']);
        assert.match(stderr, /Name an agent|JSON object/);
      }
    }),
  );
});
