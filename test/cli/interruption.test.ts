import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import type { Memory } from '../../src/core/memory';
import { namesIn } from '../../src/core/support/files';
import { CLI, dataOf } from '../support/cli';
import type { Project } from '../support/project';
import { inSandbox } from '../support/sandbox';
import { RETRY } from '../support/snippets';

const KILLS = Number(process.env.KILLS ?? 200);
const SESSIONS = 12;

interface Ending {
  wasKilled: boolean;
  output: string;
  /** From when the command first wrote into `folder`. */
  milliseconds: number;
}

/** Most of a command's time goes into starting, so the delay counts from its first write into `folder`. */
async function runAndKill(
  project: Project,
  env: object,
  args: string[],
  folder: string,
  delay?: number,
): Promise<Ending> {
  const child = spawn(process.execPath, [CLI, ...args, '--json'], {
    cwd: project.root,
    env: { ...process.env, ...env },
  });
  let output = '';
  let began = NaN;
  let timer: NodeJS.Timeout | undefined;
  child.stdout.on('data', (chunk: Buffer) => (output += chunk.toString()));
  const watcher = fs.watch(folder).once('change', () => {
    began = performance.now();
    if (delay !== undefined) timer = setTimeout(() => child.kill('SIGKILL'), delay);
  });
  const [, signal] = (await once(child, 'close')) as [number | null, string | null];
  clearTimeout(timer);
  watcher.close();
  return { wasKilled: signal === 'SIGKILL', output, milliseconds: performance.now() - began };
}

async function answersOf(memory: Memory): Promise<unknown> {
  const { sessions, turns, edits, problems } = await memory.status();
  const { results } = await memory.search({ query: 'retry task 7', kind: 'turn', limit: 50 });
  return { sessions, turns, edits, problems, results, blame: await memory.blame({ path: 'f7.js' }) };
}

describe('A command that is killed at a random moment', () => {
  it(
    `loses no archived session and ends with the answers of a clean run: ${KILLS * 0.75} imports`,
    inSandbox(async (project, sandbox) => {
      const scripts = Array.from({ length: SESSIONS }, (_, n) =>
        project.claude().user(`task ${n}`).write(`f${n}.js`, RETRY),
      );
      const firstTurns = scripts.map(({ file }) => fs.readFileSync(file));
      const wholes = scripts.map((script) => fs.readFileSync(script.user('retry less').say('Done.').file));
      const expected = await answersOf(await sandbox.imported(project));
      const spans: number[] = [];

      for (let [round, kills] = [0, 0]; kills < KILLS * 0.75; round++) {
        const env = {
          ...project.env,
          BACKSTORY_HOME: join(sandbox.folder, `store${round}`),
          BACKSTORY_WORKSPACE_ID: 'w',
        };
        const store = join(env.BACKSTORY_HOME, 'workspaces', 'w');
        fs.mkdirSync(store, { recursive: true });
        const memory = await sandbox.open(project, { env });
        // Every other import adds to a store, and the rest begin one.
        if (round % 2) {
          scripts.forEach(({ file }, at) => fs.writeFileSync(file, firstTurns[at] ?? ''));
          await memory.import({});
          scripts.forEach(({ file }, at) => fs.writeFileSync(file, wholes[at] ?? ''));
        }
        const span = spans[round % 2];
        const { wasKilled, milliseconds } = await runAndKill(
          project,
          env,
          ['import'],
          store,
          span && Math.random() * span,
        );
        spans[round % 2] ??= milliseconds;
        kills += Number(wasKilled);

        const archived = new Set(
          namesIn(join(store, 'archive')).flatMap((name) => /^(.+)\.\d+\.json\.gz$/.exec(name)?.[1] ?? []),
        );
        const next = await sandbox.open(project, { env });
        assert.equal((await next.status()).sessions, archived.size);
        await next.import({});
        for (const each of [next, memory]) assert.deepEqual(await answersOf(each), expected, `round ${round}`);
        for (const each of [next, memory]) each.close();
      }
    }),
  ).timeout(600_000);

  it(
    `loses no acknowledged note and leaves no broken one: ${KILLS * 0.25} records`,
    inSandbox(async (project) => {
      const folder = project.write('a.js', RETRY).path('.backstory/notes');
      fs.mkdirSync(folder, { recursive: true });
      const acknowledged: string[] = [];
      let span: number | undefined;
      for (let [round, kills] = [0, 0]; kills < KILLS * 0.25; round++) {
        const args = ['record', 'a.js', '--title', `Note ${round}`];
        const { wasKilled, output, milliseconds } = await runAndKill(
          project,
          project.env,
          args,
          folder,
          span && Math.random() * span,
        );
        span ??= milliseconds;
        kills += Number(wasKilled);
        if (output.startsWith('{"ok":true')) acknowledged.push(`Note ${round}`);
      }
      const { notes, broken } = dataOf(project, 'notes', 'list') as { notes: { title: string }[]; broken: unknown[] };
      const titles = notes.map(({ title }) => title);
      assert.deepEqual([acknowledged.filter((title) => !titles.includes(title)), broken], [[], []]);
      assert.equal(new Set(titles).size, titles.length);
    }),
  ).timeout(600_000);
});
