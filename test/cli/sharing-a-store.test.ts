import assert from 'node:assert/strict';
import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { SessionList } from '../../src/core/sessions/timeline';
import { WorkerClient } from '../../src/editor/memory/worker/client';
import { dataOf } from '../support/cli';
import { withMcp } from '../support/mcp';
import type { Project } from '../support/project';
import { filesUnder, inSandbox } from '../support/sandbox';
import { RETRY } from '../support/snippets';
import { until } from '../support/until';

const WORKER = resolve(__dirname, '../../dist/worker.js');

interface Heard {
  isWriting?: boolean;
  /** Each of these transcripts has a bad line, which only the import that reads it reports. */
  read?: string[];
  total?: number;
  error?: string;
}

class Window {
  readonly heard: Heard[] = [];
  readonly process: ChildProcess;

  constructor(project: Project) {
    this.process = fork(resolve(__dirname, '../support/window-process.ts'), {
      cwd: project.root,
      env: { ...process.env, ...project.env },
      execArgv: ['--require', require.resolve('tsx/cjs')],
    }).on('message', (message: Heard) => this.heard.push(message));
  }

  sees(total: number): Promise<unknown> {
    return until(
      `${total} sessions`,
      () => this.process.send('ask') && this.heard.some((each) => each.total === total),
      60_000,
    );
  }
}

function addSessions(project: Project, count: number): string[] {
  return Array.from({ length: count }, () => {
    const script = project.claude();
    fs.appendFileSync(script.user(`task of ${script.id}`).write(`${script.id}.js`, RETRY).file, 'garbage\n');
    return script.file;
  });
}

describe('Three windows, the command line and an MCP server on one store', () => {
  it(
    'read each file once and all answer, and another takes over when the writer is killed',
    inSandbox(async (project) => {
      const files = addSessions(project, 20);
      const windows = [0, 1, 2].map(() => new Window(project));
      try {
        for (const window of windows) await window.sees(20);
        const read = (): string[] => windows.flatMap(({ heard }) => heard.flatMap((each) => each.read ?? []));
        await until('the reports', () => read().length >= 20);
        await withMcp(project, async ({ call }) => {
          const { store } = dataOf(project, 'status') as { store: string };
          assert.deepEqual(read().sort(), files.sort());

          const holder = (): string | false =>
            fs.existsSync(join(store, 'writer.lock.holder')) &&
            fs.readFileSync(join(store, 'writer.lock.holder'), 'utf8');
          addSessions(project, 1500);
          const writer = await until('a window that writes', () =>
            windows.find(({ process }) => (holder() || '').startsWith(`${process.pid ?? 0}\n`)),
          );
          writer.process.kill('SIGKILL');
          assert.ok(filesUnder(join(store, 'archive')).length < 1520, 'The import was over before the kill');
          for (const window of windows) if (window !== writer) await window.sees(1520);
          assert.equal((dataOf(project, 'sessions') as SessionList).total, 1520);
          const { results } = await call<{ results: unknown[] }>('search', { query: '"app-session-1520"' });
          assert.ok(results.length > 0);
          assert.equal(filesUnder(join(store, 'archive')).filter((file) => file.endsWith('.gz')).length, 1520);
        });
        assert.deepEqual(
          windows.flatMap(({ heard }) => heard.flatMap(({ error }) => error ?? [])),
          [],
        );
      } finally {
        const alive = windows.filter(({ process }) => process.connected);
        await Promise.all(alive.map(({ process }) => (process.kill(), once(process, 'exit'))));
      }
    }),
  );
});

describe('A worker that crashes', () => {
  it(
    'is restarted, and goes on watching and answering',
    inSandbox(async (project, sandbox) => {
      const [script, trigger] = [join(sandbox.folder, 'worker.js'), join(sandbox.folder, 'crash')];
      fs.writeFileSync(
        script,
        `Object.assign(process.env, ${JSON.stringify(project.env)});
         const [fs, trigger] = [require('fs'), ${JSON.stringify(trigger)}];
         setInterval(() => { if (fs.existsSync(trigger)) { fs.rmSync(trigger); throw new Error('on purpose'); } }, 20);
         require(${JSON.stringify(WORKER)});`,
      );
      const [client, address] = [new WorkerClient(script), { folder: project.root, trusted: true }];
      const errors: string[] = [];
      let added = 0;
      try {
        client.watch(address, {
          onImported: ({ sessions }) => (added += sessions.added),
          onError: (error) => errors.push(String(error)),
        });
        for (const round of [1, 2]) {
          fs.writeFileSync(trigger, '');
          await until('the crash', () => errors.length === round);
          project.claude().user(`after crash ${round}`);
          await until('the new session', () => added === round);
          await sleep(100);
        }
        assert.equal((await client.ask(address, 'sessions')).total, 2);
        assert.match(errors.join(), /worker ended: on purpose/);
      } finally {
        client.dispose();
      }
    }),
  );
});
