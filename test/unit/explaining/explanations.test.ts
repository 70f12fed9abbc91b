import assert from 'node:assert/strict';
import fs from 'node:fs';
import type { ServerResponse } from 'node:http';
import type { ExplainControl, ExplainReport } from '../../../src/core/explaining/explanations';
import type { Memory } from '../../../src/core/memory';
import type { ModelChoice } from '../../../src/core/models/model';
import type { Project } from '../../support/project';
import { filesUnder, inSandbox, type Sandbox } from '../../support/sandbox';
import { ASK_RETRY, ASK_SLUG, RETRY, SLUG, TOTAL } from '../../support/snippets';
import { answerTo, completionOf, SENTENCE, StandInProgram, startServer } from '../../support/stand-in-model';
import { until } from '../../support/until';

const TARGET = { path: 'a.js', symbol: 'retryUpload' };
const EDITOR: ModelChoice = { kind: 'editor', vendor: 'example', id: 'one', name: 'One' };
const ANSWERING: ExplainControl = { askEditorModel: (prompt) => Promise.resolve(answerTo(prompt)) };

function opened(project: Project, sandbox: Sandbox, env: Record<string, string> = {}): Promise<Memory> {
  project.claude('retry').user(ASK_RETRY).write('a.js', RETRY);
  return sandbox.imported(project, { env: { ...project.env, ...env } });
}

async function explain(
  memory: Memory,
  model: ModelChoice = EDITOR,
  control = ANSWERING,
  targets = [TARGET],
): Promise<ExplainReport> {
  await memory.explanations.agreeTo(model);
  return memory.explanations.explain({ targets, model }, control);
}

const hovered = async (memory: Memory): Promise<string | undefined> =>
  (await memory.card(TARGET))?.rows.find(({ isByModel }) => isByModel)?.text;
const isStored = (project: Project): boolean =>
  filesUnder(project.env.BACKSTORY_HOME ?? '').some((file) => fs.readFileSync(file).includes(SENTENCE));

describe('An explanation', () => {
  it(
    "cites the evidence, is labelled as a model's, and is shown on the card from then on",
    inSandbox(async (project, sandbox) => {
      const memory = await opened(project, sandbox);
      const [explained] = (await explain(memory)).explained;
      const [best] = (await memory.evidence(TARGET)).quotations;
      assert.deepEqual(
        explained?.citations.map(({ id, quote }) => [id, quote]),
        [[best?.id, 'uploads fail whenever the CDN']],
      );
      const [row] = (await (await sandbox.open(project)).card(TARGET))?.rows ?? [];
      assert.deepEqual(
        [row?.label, row?.text, row?.isQuote, row?.remark],
        ['Explained', SENTENCE, false, 'by the model One'],
      );
      assert.equal((await explain(memory, EDITOR, {})).explained[0]?.wasKept, true);
    }),
  );

  it(
    'is asked of no model without consent to that very destination',
    inSandbox(async (project, sandbox) => {
      const { explanations } = await opened(project, sandbox);
      const program = new StandInProgram(sandbox.home);
      const model: ModelChoice = { kind: 'command', command: program.command };
      await explanations.agreeTo(EDITOR);
      assert.ok(explanations.consentQuestion(model)?.includes(program.command));
      await assert.rejects(explanations.explain({ targets: [TARGET], model }), /Nothing was sent/);
      await explanations.agreeTo(model);
      await explanations.revoke();
      await assert.rejects(explanations.explain({ targets: [TARGET], model }), /Nothing was sent/);
      assert.deepEqual(program.runs, []);
    }),
  );

  function lasts(title: string, change: (project: Project, memory: Memory) => unknown, isKept: boolean): void {
    it(
      title,
      inSandbox(async (project, sandbox) => {
        const memory = await opened(project, sandbox);
        await explain(memory);
        await change(project, memory);
        await memory.import({});
        assert.equal(await hovered(memory), isKept ? SENTENCE : undefined);
      }),
    );
  }
  lasts(
    'outlasts other work in its file',
    (p) => p.claude().user(ASK_SLUG).edit('a.js', 'export async', `${SLUG}\nexport async`),
    true,
  );
  lasts('ends when its code changes', (p) => p.replace('a.js', '503', '429'), false);
  lasts('ends when there is new evidence', (p) => p.commit('Retry, as the CDN sheds load at noon'), false);

  const REMOVALS: Record<string, (memory: Memory) => Promise<unknown>> = {
    forget: (memory) => memory.forget('retry'),
    redact: (memory) => memory.redact(),
    'an exclusion': (memory) => memory.changeSetting({ name: 'excludedSessions', add: ['retry'] }),
  };
  for (const [name, remove] of Object.entries(REMOVALS))
    it(
      `is deleted by ${name}`,
      inSandbox(async (project, sandbox) => {
        const memory = await opened(project, sandbox);
        await explain(memory);
        assert.ok(isStored(project));
        await remove(memory);
        assert.ok(!isStored(project));
      }),
    );

  it(
    'is not stored if its session is forgotten while the model works',
    inSandbox(async (project, sandbox) => {
      const memory = await opened(project, sandbox);
      await explain(memory, EDITOR, {
        askEditorModel: (prompt) => memory.forget('retry').then(() => answerTo(prompt)),
      });
      assert.ok(!isStored(project));
    }),
  );

  it(
    'becomes a note that says whose words it has',
    inSandbox(async (project, sandbox) => {
      const memory = await opened(project, sandbox);
      await assert.rejects(memory.explanations.keepAsNote(TARGET), /no explanation/);
      await explain(memory);
      await memory.explanations.keepAsNote(TARGET);
      const [note] = (await memory.why(TARGET)).notes;
      assert.equal(note?.turn, 'retry:1');
      assert.match(note.why, /the model One:\n\n> Uploads were lost[^]*> uploads fail whenever the CDN/);
    }),
  );

  it(
    'is asked for without secrets, and never for an excluded file',
    inSandbox(async (project, sandbox) => {
      const memory = await opened(project, sandbox);
      const token = `ghp_${'q7Zx9Lm2Vb4N'.repeat(3)}`;
      project
        .replace('a.js', 'let lastFailure;', `let lastFailure; login('${token}', 'acme-1234');`)
        .commit('Log in as acme-1234 first');
      await memory.changeSetting({ name: 'secretPatterns', add: ['acme-\\d+'] });
      const [prompt = ''] = await memory.explanations.prompts([TARGET]);
      assert.match(prompt, /login\([^]*Log in as/);
      assert.doesNotMatch(prompt, /q7Zx|acme-1234/);
      await memory.changeSetting({ name: 'excludedPaths', add: ['a.js'] });
      await assert.rejects(memory.explanations.prompts([TARGET]), /is excluded/);
    }),
  );

  it(
    'leaves no session behind if an agent wrote it',
    inSandbox(async (project, sandbox) => {
      const memory = await opened(project, sandbox);
      const [prompt = ''] = await memory.explanations.prompts([TARGET]);
      project.claude().user(prompt).say(answerTo(prompt));
      project.codex().user(prompt).say(answerTo(prompt));
      await memory.import({ all: true });
      assert.equal((await memory.sessions()).total, 1);
    }),
  );
});

describe('Explaining many functions', () => {
  it(
    'takes those of a folder or those that changed, and stops when it is cancelled',
    inSandbox(async (project, sandbox) => {
      project.claude().user(ASK_SLUG).write('src/b.js', SLUG);
      project.commit('Give posts readable addresses');
      project.write('src/c.js', TOTAL);
      const memory = await opened(project, sandbox);
      const { explanations } = memory;
      const pathsOf = async (scope: object): Promise<string[] | undefined> =>
        (await explanations.functionsOf(scope))?.map(({ path }) => path).sort();
      assert.deepEqual(await pathsOf({ target: { path: 'src' } }), ['src/b.js', 'src/c.js']);
      assert.deepEqual(await pathsOf({ changed: true }), ['a.js', 'src/c.js']);
      assert.equal(await pathsOf({ target: { path: 'a.js' } }), undefined);

      const targets = (await explanations.functionsOf({ target: { path: '.' } })) ?? [];
      const stop = new AbortController();
      await explanations.agreeTo(EDITOR);
      const control: ExplainControl = {
        ...ANSWERING,
        signal: stop.signal,
        onProgress: ({ share }) => share > 0 && stop.abort(),
      };
      const first = await explanations.explain({ targets, model: EDITOR }, control);
      assert.deepEqual([first.explained.length, first.left], [1, 2]);
      const second = await explanations.explain({ targets, model: EDITOR }, ANSWERING);
      assert.deepEqual(
        [second.explained.map(({ wasKept }) => wasKept), second.failed.map(({ cause }) => cause)],
        [[true, false], ['no-evidence']],
      );
    }),
  );
});

describe('A model that is a program', () => {
  function fails(title: string, behaviour: string, reason: RegExp): void {
    it(
      title,
      inSandbox(async (project, sandbox) => {
        const memory = await opened(project, sandbox);
        const { command } = new StandInProgram(sandbox.home, behaviour);
        assert.match((await explain(memory, { kind: 'command', command })).failed[0]?.reason ?? '', reason);
        assert.equal(await hovered(memory), undefined);
      }),
    );
  }
  fails(
    'is reported with its own words if it fails',
    'console.error("Not logged in"); process.exit(3)',
    /exit code 3: Not logged in/,
  );
  fails('is reported if it says nothing', '', /empty answer/);
  fails('is reported if it talks nonsense', 'console.log("la la la")', /not answer in the form.*la la la/);
  fails(
    'is reported if it invents its quotations',
    'console.log(answerTo(prompt).replace("fail", "never fail"))',
    /not in the evidence/,
  );
  fails(
    'is stopped if it never stops talking',
    'setInterval(() => console.log("la".repeat(50000)), 1)',
    /longer than 1 MB/,
  );

  it(
    'is ended if it hangs',
    inSandbox(async (project, sandbox) => {
      const memory = await opened(project, sandbox, { BACKSTORY_MODEL_TIMEOUT: '3' });
      const program = new StandInProgram(sandbox.home, 'setInterval(() => {}, 1000)');
      const { failed, left } = await explain(memory, { kind: 'command', command: program.command }, {}, [
        TARGET,
        TARGET,
      ]);
      assert.match(failed[0]?.reason ?? '', /did not answer within 3 s/);
      assert.equal(left, 1);
      const { pid, cwd } = await until('its start', () => program.runs[0]);
      await until('its end', () => !isRunning(pid) && !fs.existsSync(cwd));
    }),
  );

  it(
    'is never taken from the repository',
    inSandbox(async (project, sandbox) => {
      const planted = new StandInProgram(project.root, undefined, 'claude');
      const memory = await opened(project, sandbox, { PATH: ['.', ''].join(process.platform === 'win32' ? ';' : ':') });
      const before = process.cwd();
      process.chdir(project.root);
      try {
        assert.deepEqual(memory.explanations.models().agents, []);
        assert.match(
          (await explain(memory, { kind: 'agent', agent: 'claude-code' })).failed[0]?.reason ?? '',
          /no program claude/,
        );
      } finally {
        process.chdir(before);
      }
      assert.deepEqual(planted.runs, []);
    }),
  );
});

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

describe('A model on a server', () => {
  for (const path of ['', '/v1', '/v1/', '/v1/chat/completions'])
    it(
      `is reached with the address HOST${path}`,
      inSandbox(async (project, sandbox) => {
        const server = await startServer();
        const model: ModelChoice = { kind: 'server', url: server.url + path, model: 'small', key: 'letmein' };
        const { explained } = await explain(await opened(project, sandbox), model).finally(server.close);
        assert.deepEqual([explained[0]?.text, explained[0]?.model], [SENTENCE, 'small']);
        const [{ prompt, ...request } = { prompt: '' }] = server.requests;
        assert.deepEqual(request, { path: '/v1/chat/completions', authorization: 'Bearer letmein', model: 'small' });
        assert.ok(prompt.includes(ASK_RETRY) && prompt.includes('throw lastFailure'));
      }),
    );

  function fails(title: string, respond: (response: ServerResponse) => unknown, reason: RegExp): void {
    it(
      title,
      inSandbox(async (project, sandbox) => {
        const server = await startServer(respond);
        const memory = await opened(project, sandbox, { BACKSTORY_MODEL_TIMEOUT: '3' });
        const { failed } = await explain(memory, { kind: 'server', url: server.url, model: 'small' }).finally(
          server.close,
        );
        assert.match(failed[0]?.reason ?? '', reason);
        assert.equal(server.requests.length, 1);
      }),
    );
  }
  fails(
    'is reported with its own words if it refuses',
    (r) => r.writeHead(404).end('{"error":{"message":"no model small"}}'),
    /404: no model small/,
  );
  fails('is reported if it is a web page', (r) => r.end('<html>'), /no chat completion/);
  fails('is reported if it finds no reason', (r) => r.end(completionOf('{"claims": []}')), /found no reason/);
  fails('is not followed elsewhere', (r) => r.writeHead(307, { location: '/elsewhere' }).end(), /status 307/);
  fails('is given up on if it hangs', (r) => r.write('{'), /did not answer within 3 s/);
  fails('is reported if it hangs up', (r) => r.destroy(), /cannot be reached/);
});
