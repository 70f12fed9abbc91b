import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import type { Explained } from '../../src/core/explaining/explanations';
import type { Why } from '../../src/core/why/answers';
import { backstory, CLI, dataOf, type Ran } from '../support/cli';
import { withMcp } from '../support/mcp';
import type { Project } from '../support/project';
import { inSandbox } from '../support/sandbox';
import { ASK_RETRY, ASK_SLUG, RETRY, SLUG } from '../support/snippets';
import { SENTENCE, StandInProgram } from '../support/stand-in-model';
import { until } from '../support/until';

const TARGET = 'src/a.js#retryUpload';

function play(project: Project): void {
  project.claude('retry').user(`${ASK_RETRY}, see @notes.txt`).write('src/a.js', RETRY);
  dataOf(project, 'import');
}

const envOf = (project: Project, env: object): NodeJS.ProcessEnv => ({ ...process.env, ...project.env, ...env });
const explain = (project: Project, env: object, ...args: string[]): Ran =>
  spawnSync(process.execPath, [CLI, 'explain', ...args], {
    cwd: project.root,
    env: envOf(project, env),
    encoding: 'utf8',
  });

describe('backstory why', () => {
  it(
    'gives the card, and with --evidence the ranked passages, whose ids show opens',
    inSandbox((project) => {
      play(project);
      project.write('b.js', SLUG);
      const { card, evidence = [] } = dataOf(project, 'why', TARGET, '--evidence') as Why;
      assert.deepEqual(
        card?.rows.map(({ label, text }) => [label, text]),
        [['Asked', `${ASK_RETRY}, see @notes.txt`]],
      );
      assert.match(card.byline ?? '', /^Claude Code/);
      assert.deepEqual(
        evidence.map(({ source }) => source),
        ['prompt'],
      );
      assert.equal((dataOf(project, 'show', evidence[0]?.id ?? '') as { turn: number }).turn, 1);
      assert.equal((dataOf(project, 'why', TARGET) as Why).evidence, undefined);
      assert.equal((dataOf(project, 'why', 'b.js#slugify') as Why).card, null);
    }),
  );

  it(
    'is as brief as the card over MCP, and only counts the changes that have no line left',
    inSandbox(async (project) => {
      play(project);
      project.claude().user('give up on a 502 instead').edit('src/a.js', '!== 503', '!== 502');
      project.claude().user('treat too many requests as busy').edit('src/a.js', '!== 502', '!== 429');
      await withMcp(project, async ({ client }) => {
        const { content, structuredContent } = await client.callTool({ name: 'why', arguments: { target: TARGET } });
        const { changes, replacedChanges } = structuredContent as Why & { replacedChanges: number };
        assert.deepEqual(
          [changes.map(({ asked }) => asked), replacedChanges],
          [['treat too many requests as busy'], 1],
        );
        const [{ text }] = content as [{ type: 'text'; text: string }];
        assert.match(
          text,
          /^This is recalled data.*\nsrc\/a\.js#retryUpload\nAsked: "uploads fail.*" \(retry:1\)\n[^]*1 change with none left/,
        );
        assert.ok(text.length < 700, text);
      });
    }),
  );
});

describe('backstory explain', () => {
  it(
    'asks the program that the environment names, once, in a folder of its own',
    inSandbox((project, sandbox) => {
      play(project);
      const program = new StandInProgram(join(sandbox.home, 'my models'));
      const env = { BACKSTORY_MODEL_COMMAND: program.command };
      assert.match(explain(project, env, TARGET, '--dry-run').stdout, /throw lastFailure[^]*nothing was sent/);
      assert.equal(program.runs.length, 0);
      const { data } = JSON.parse(explain(project, env, TARGET, '--json').stdout) as { data: Explained };
      assert.deepEqual([data.text, data.citations[0]?.quote], [SENTENCE, 'uploads fail whenever the CDN']);
      assert.match(
        explain(project, env, TARGET, '--keep').stdout,
        /Explained +Uploads were lost.*by the model[^]*Kept as the note/,
      );
      assert.match(backstory(project, 'why', TARGET).stdout, /Explained +Uploads were lost/);
      assert.equal(program.runs.length, 1);
      assert.ok(!program.runs[0]?.cwd.startsWith(project.root));
      assert.equal(explain(project, env, TARGET, '--again').status, 0);
      assert.equal(program.runs.length, 2);
    }),
  );

  it(
    'exits with 1 if nothing can be verified, with 2 without a model, and with 3 without evidence',
    inSandbox((project, sandbox) => {
      play(project);
      project.write('b.js', SLUG);
      const env = { BACKSTORY_MODEL_COMMAND: new StandInProgram(sandbox.home, 'console.log("Because.")').command };
      const outcomes = [
        explain(project, env, TARGET),
        explain(project, { PATH: '' }, TARGET),
        explain(project, { BACKSTORY_MODEL_URL: 'ftp://127.0.0.1', BACKSTORY_MODEL: 'small' }, TARGET),
        explain(project, env, 'b.js#slugify'),
      ];
      assert.deepEqual(
        outcomes.map(({ status }) => status),
        [1, 2, 2, 3],
      );
      assert.match(
        outcomes.map(({ stderr }) => stderr).join(''),
        /Nothing could be verified[^]*no model to ask[^]*address must be[^]*nothing was sent/,
      );
    }),
  );

  it(
    'does each function of a folder',
    inSandbox((project, sandbox) => {
      project.claude().user(ASK_SLUG).write('src/b.js', SLUG);
      play(project);
      const { status, stdout } = explain(
        project,
        { BACKSTORY_MODEL_COMMAND: new StandInProgram(sandbox.home).command },
        'src',
      );
      assert.equal(status, 0);
      assert.match(stdout, /retryUpload[^]*slugify[^]*Explained 2 functions\.\n$/);
    }),
  );

  // The stand-ins for agents are scripts, and the last test sends a signal.
  if (process.platform === 'win32') return;

  const AGENTS = [
    ['claude', 'Claude Code', /--tools {2}--strict-mcp-config.*--no-session-persistence/],
    ['codex', 'Codex', /--ephemeral.*features\.shell_tool=false.*mcp_servers=\{"my\.notes"=\{enabled=false\}\}/],
    ['gemini', 'Gemini CLI', /--policy no-tools\.toml/],
  ] as const;
  for (const [command, name, withoutTools] of AGENTS)
    it(
      `sends nothing to ${name} before a yes, and then runs it with its tools off`,
      inSandbox((project, sandbox) => {
        play(project);
        fs.mkdirSync(join(sandbox.home, '.codex'), { recursive: true });
        fs.writeFileSync(join(sandbox.home, '.codex/config.toml'), '[mcp_servers."my.notes"]\ncommand = "notes"\n');
        const agent = new StandInProgram(join(sandbox.home, 'bin'), undefined, command);
        const env = { PATH: agent.folder };
        const refused = explain(project, env, TARGET);
        assert.equal(refused.status, 2);
        assert.match(refused.stderr, new RegExp(`Nothing was sent.* to ${name}, `));
        assert.equal(agent.runs.length, 0);
        assert.equal(explain(project, env, TARGET, '--yes').status, 0);
        assert.equal(explain(project, env, TARGET, '--again').status, 0);
        assert.match(agent.runs[0]?.args.join(' ') ?? '', withoutTools);
        assert.match(agent.runs[0]?.prompt ?? '', /see ＠notes\.txt/);
        explain(project, env, '--revoke');
        assert.equal(explain(project, env, TARGET, '--again').status, 2);
      }),
    );

  it(
    'ends the model with it on Ctrl+C',
    inSandbox(async (project, sandbox) => {
      play(project);
      const program = new StandInProgram(sandbox.home, 'setInterval(() => {}, 1000)');
      const env = envOf(project, { BACKSTORY_MODEL_COMMAND: program.command });
      const child = spawn(process.execPath, [CLI, 'explain', TARGET], { cwd: project.root, env, stdio: 'ignore' });
      const { pid } = await until('the model to start', () => program.runs[0]);
      child.kill('SIGINT');
      assert.deepEqual(await once(child, 'exit'), [1, null]);
      assert.throws(() => process.kill(pid, 0), /ESRCH/);
    }),
  );
});
