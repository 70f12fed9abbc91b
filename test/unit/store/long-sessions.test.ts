import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import type { Memory } from '../../../src/core/memory';
import type { ClaudeCodeScript } from '../../support/claude-code-script';
import type { CodexScript } from '../../support/codex-script';
import type { Project } from '../../support/project';
import { filesUnder, inSandbox, type Sandbox } from '../../support/sandbox';

/** Enough for the index to keep a tail of the session, and a bookmark in its transcript. */
const LONG = 210;
const codeOf = (name: string): string =>
  `export function ${name}(order) {\n  return order.lines.map(${name}Line);\n}\n`;

function claudeTurn(script: ClaudeCodeScript, n: number): void {
  script.user(n % 3 === 0 ? 'go on' : `add step number ${n}`).say('Looking.');
  script.shell('npm test', `Exit code 1\nTypeError: step${n % 4} is not a function`);
  if (n % 5 === 0) script.queue(`mind the walrus ${n}`);
  script.write(`claude${n % 9}.js`, codeOf(`claudeStep${n}`)).shell('npm test');
  if (n % 5 === 0) script.user(`mind the walrus ${n}`);
  if (n % 7 === 0) script.user('<command-name>/model</command-name>');
  if (n === LONG + 4) script.title('Many steps');
}

function codexTurn(script: CodexScript, n: number): void {
  script.record('event_msg', { type: 'task_started' }).user(n % 3 === 0 ? 'go on' : `add step number ${n}`);
  script.say('Looking.').shell('npm test', `TypeError: step${n % 4} is not a function`, 1);
  script.write(`codex${n % 9}.js`, codeOf(`codexStep${n}`)).shell('npm test');
  script.record('event_msg', { type: 'task_complete' });
}

async function answersOf(memory: Memory): Promise<unknown> {
  const { sessions } = await memory.sessions();
  const queries = [`step number ${LONG + 1}`, 'walrus', 'many steps'];
  return {
    sessions,
    conversations: await Promise.all(sessions.map(({ session }) => memory.conversation(session))),
    blame: await Promise.all(['claude4.js', 'codex4.js'].map((path) => memory.blame({ path }))),
    hits: await Promise.all(queries.map((query) => memory.search({ query, kind: 'turn' }))),
    errors: await memory.lessons.errors({}),
  };
}

const inStore = (project: Project, sandbox: Sandbox, name: string): Promise<Memory> =>
  sandbox.open(project, { env: { ...project.env, BACKSTORY_HOME: join(sandbox.folder, name) } });

describe('A long session', () => {
  it(
    'gives the answers of one import, in whatever pieces its end arrives, and in whichever process',
    inSandbox(async (project, sandbox) => {
      const [claude, codex] = [project.claude('claude'), project.codex('codex')];
      const work = (from: number, to: number): Buffer[] => {
        for (let n = from; n < to; n++) {
          claudeTurn(claude, n);
          codexTurn(codex, n);
        }
        return [claude, codex].map(({ file }) => fs.readFileSync(file));
      };
      const stages = [work(0, LONG), ...Array.from({ length: 8 }, (_, n) => work(LONG + n, LONG + n + 1))];
      const whole = await inStore(project, sandbox, 'whole');
      await whole.import({});
      const expected = await answersOf(whole);
      const cut = fc.record({
        turn: fc.nat(7),
        share: fc.constantFrom(0, 0, 0.2, 0.5, 0.9),
        isNewProcess: fc.boolean(),
      });
      let stores = 0;
      const property = fc.asyncProperty(fc.array(cut, { minLength: 3, maxLength: 8 }), async (cuts) => {
        const name = `store${++stores}`;
        let memory = await inStore(project, sandbox, name);
        for (const { file } of [claude, codex]) fs.writeFileSync(file, '');
        const [first, last] = [0, 8].map((turn) => ({ turn, share: 0, isNewProcess: true }));
        cuts.sort((a, b) => a.turn + a.share - b.turn - b.share);
        for (const { turn, share, isNewProcess } of [first, ...cuts, last].flatMap((each) => each ?? [])) {
          [claude, codex].forEach(({ file }, at) => {
            const [before, after] = [stages[turn]?.[at], (stages[turn + 1] ?? stages[turn])?.[at]];
            const end = (before?.length ?? 0) * (1 - share) + (after?.length ?? 0) * share;
            fs.appendFileSync(file, after?.subarray(fs.statSync(file).size, end) ?? '');
          });
          if (isNewProcess) memory = await inStore(project, sandbox, name);
          await memory.import({});
        }
        assert.deepEqual(await answersOf(await inStore(project, sandbox, name)), expected);
      });
      await fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: 4 * Number(process.env.RUNS ?? 1) });
    }),
  );

  for (const agent of ['claude', 'codex'] as const) {
    it(
      `of ${agent} takes one more turn without its earlier transcript or archive being read`,
      inSandbox(async (project, sandbox) => {
        const [claude, codex] = [project.claude('long'), agent === 'codex' ? project.codex('long') : undefined];
        const turn = (n: number): void => (codex ? codexTurn(codex, n) : claudeTurn(claude, n));
        for (let n = 0; n < LONG; n++) turn(n);
        const { store } = await (await sandbox.imported(project)).status();
        const { file } = codex ?? claude;
        const garbled = fs.readFileSync(file).fill('#', 10_000, 20_000);
        fs.writeFileSync(file, garbled);
        for (const segment of filesUnder(join(store, 'archive'))) fs.writeFileSync(segment, 'unreadable');
        turn(LONG + 1);

        const memory = await sandbox.open(project);
        const { sessions, warnings } = await memory.import({});
        assert.deepEqual([sessions.updated, warnings], [1, []]);
        const { results } = await memory.search({ query: `"step number ${LONG + 1}"`, kind: 'turn' });
        assert.deepEqual(
          results.map(({ id }) => id.replace(/\D+/, '')),
          [String((await memory.status()).turns)],
        );
      }),
    );
  }

  it(
    'is not excluded by a later prompt that looks like an excluded title',
    inSandbox(async (project, sandbox) => {
      const script = project.claude();
      for (let n = 0; n < LONG; n++) claudeTurn(script, n);
      const memory = await sandbox.open(project);
      await memory.changeSetting({ name: 'excludedSessions', add: ['*salary*'] });
      await memory.import({});
      script.user('now rename the salary column').say('Done.');
      assert.equal((await memory.import({})).sessions.updated, 1);
      script.title('Salary talks').user('about pelicans').say('Done.');
      await memory.import({});
      assert.deepEqual((await memory.search({ query: 'pelicans' })).results, []);
    }),
  );
});
