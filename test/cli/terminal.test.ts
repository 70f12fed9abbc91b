import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { CLI, dataOf, type Ran } from '../support/cli';
import type { Project } from '../support/project';
import { inSandbox } from '../support/sandbox';
import { ASK_RETRY, RETRY } from '../support/snippets';

const COMMAND = `"${process.execPath}" "${CLI}"`;
const ESCAPE = '\u001b';

/** Only what the project sets, as Node takes a CI's variables to mean a terminal without colours. */
const run = (project: Project, program: string, args: string[], env = {}): Ran =>
  spawnSync(program, args, {
    cwd: project.root,
    env: { PATH: process.env.PATH, TERM: 'xterm-256color', ...project.env, ...env },
    encoding: 'utf8',
  });

const onTerminal = (project: Project, line: string, env = {}): string =>
  run(project, 'script', ['-qec', `${COMMAND} ${line}`, '/dev/null'], env).stdout;

(process.platform === 'linux' ? describe : describe.skip)('On a terminal', () => {
  it(
    'there is colour, but not with NO_COLOR, in a pipe, in JSON or from a transcript',
    inSandbox((project) => {
      project.claude().user(`${ASK_RETRY} ${ESCAPE}[35m`).write('upload.js', RETRY);
      dataOf(project, 'import');
      const coloured = onTerminal(project, 'why upload.js');
      assert.ok(coloured.includes(`${ESCAPE}[36mAsked${ESCAPE}[39m`) && !coloured.includes(`${ESCAPE}[35m`));
      assert.ok(onTerminal(project, '--help').includes(`${ESCAPE}[1mUsage:`));
      for (const plain of [
        onTerminal(project, 'why upload.js', { NO_COLOR: '1' }),
        onTerminal(project, 'why upload.js | cat'),
        onTerminal(project, 'why upload.js --json'),
      ]) {
        assert.match(plain, /uploads/);
        assert.ok(!plain.includes(ESCAPE) && !plain.includes('\ufdd0'), plain);
      }
    }),
  );

  it(
    'a question before the first import says so, and an import shows its progress; a script sees neither',
    inSandbox((project) => {
      project.claude().user(ASK_RETRY).write('upload.js', RETRY);
      const piped = (...args: string[]): string => run(project, process.execPath, [CLI, ...args]).stderr;
      assert.match(onTerminal(project, 'why upload.js'), /run backstory import/);
      assert.deepEqual([piped('why', 'upload.js'), piped('import', '--dry-run')], ['', '']);
      assert.doesNotMatch(onTerminal(project, 'import --dry-run', { TERM: 'dumb' }), /%/);
      assert.match(onTerminal(project, 'import'), /\d% .*\.jsonl/);
      assert.doesNotMatch(onTerminal(project, 'why upload.js'), /run backstory import/);
    }),
  );

  it(
    'a pipe that is closed ends a command quietly, with its own exit code',
    inSandbox((project) => {
      const closed = (line: string): Ran => run(project, 'bash', ['-c', `set -o pipefail; ${COMMAND} ${line} | true`]);
      for (const [line, code] of [['status', 0] as const, ['--help', 0] as const, ['show nothing 2>&1', 3] as const]) {
        const { status, stderr } = closed(line);
        assert.deepEqual([status, stderr], [code, ''], line);
      }
    }),
  );
});
