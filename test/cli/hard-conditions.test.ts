import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import type { ImportReport } from '../../src/core/importing/importer';
import type { SessionList } from '../../src/core/sessions/timeline';
import { HeavyUser } from '../bench/heavy-user';
import { CLI, dataOf, type Ran } from '../support/cli';
import type { Project } from '../support/project';
import { filesUnder, inSandbox } from '../support/sandbox';
import { ASK_RETRY, RETRY } from '../support/snippets';

/** A full disk sends none. */
const WITHOUT_SIGNAL = ['--import', 'data:text/javascript,process.on("SIGXFSZ", () => {})'];
const NOBODY = 65534;
const onPosix = process.platform === 'win32' ? it.skip : it;

function run(project: Project, [command = '', ...args]: string[], uid?: number): Ran {
  return spawnSync(command, args, {
    cwd: project.root,
    env: { ...process.env, ...project.env },
    encoding: 'utf8',
    uid,
  });
}

const totalOf = (project: Project): number => (dataOf(project, 'sessions') as SessionList).total;

describe('A store that cannot be written', () => {
  onPosix(
    'because there is no room: says so, loses nothing, and is finished later',
    inSandbox((project) => {
      project.claude().user(ASK_RETRY).write('upload.js', RETRY);
      dataOf(project, 'import');
      const noise = Array.from({ length: 20_000 }, (_, n) => (n * 7919).toString(36)).join(' ');
      project.claude().user('a small one');
      project.claude().user(noise);
      // A limit on the size of files fails a write midway, as a full disk does: first the archive's, then the index's.
      for (const blocks of [16, 160]) {
        const cramped = (...args: string[]): Ran =>
          run(project, [
            'sh',
            '-c',
            `ulimit -f ${blocks}; exec "$@"`,
            'sh',
            process.execPath,
            ...WITHOUT_SIGNAL,
            CLI,
            ...args,
          ]);
        const { status, stderr } = cramped('import');
        assert.equal(status, 1);
        assert.match(stderr, /Cannot write .*: there is no room for a file of that size\./);
        assert.match(cramped('why', 'upload.js:2').stdout, /Asked/);
      }
      dataOf(project, 'import');
      assert.deepEqual([totalOf(project), (dataOf(project, 'status') as { problems: unknown[] }).problems], [3, []]);
    }),
  );

  onPosix(
    'because it is read-only: says so, and still answers, even without its index',
    inSandbox((project, sandbox) => {
      project.claude().user(ASK_RETRY).write('upload.js', RETRY);
      dataOf(project, 'import');
      const { store } = dataOf(project, 'status') as { store: string };
      project.claude().user('a later one');
      fs.rmSync(join(store, 'index'), { recursive: true });
      fs.cpSync(dirname(CLI), join(sandbox.folder, 'dist'), { recursive: true });
      const chmod = (mode: string): unknown => run(project, ['chmod', '-R', mode, sandbox.folder]);
      chmod('a+rX,a-w');
      // No permission binds root.
      const uid = process.getuid?.() === 0 ? NOBODY : undefined;
      const asReader = (...args: string[]): Ran =>
        run(project, [process.execPath, join(sandbox.folder, 'dist/cli.js'), ...args], uid);
      const [imported, found] = [asReader('import'), asReader('search', 'retry', '--kind', 'turn', '--json')];
      chmod('u+w');
      assert.equal(imported.status, 1);
      assert.match(imported.stderr, /Cannot write .*: permission denied\./);
      assert.equal((JSON.parse(found.stdout) as { data: { results: unknown[] } }).data.results.length, 1);
    }),
  );
});

describe('Past a limit, under a memory cap', () => {
  it(
    'only that line or note is refused',
    inSandbox((project) => {
      const script = project.claude().user('before');
      fs.appendFileSync(script.file, `${'['.repeat(20 << 20)}\n{"a":[${'{},'.repeat(20 << 20)}{}]}\n`);
      for (let megabytes = 0; megabytes < 260; megabytes += 20) fs.appendFileSync(script.file, 'x'.repeat(20 << 20));
      fs.appendFileSync(script.file, '\n');
      script.user('after');
      project.write('.backstory/notes/deep.md', `---\nx: ${'['.repeat(400_000)}\n---\n# Deep\n`);
      project.write('.backstory/notes/large.md', `---\n---\n# Large\n${'x'.repeat(2 << 20)}`);
      project.write('.backstory/notes/good.md', '---\n---\n# Good\n');
      const capped = (...args: string[]): Ran =>
        run(project, [process.execPath, '--max-old-space-size=200', CLI, ...args, '--json']);

      const { data } = JSON.parse(capped('import').stdout) as { data: ImportReport };
      assert.deepEqual(
        data.warnings.map(({ reason }) => reason),
        [
          'line 2 is nested more than 1,000 deep and was skipped',
          'line 3 holds more than 5,000,000 values and was skipped',
          'line 4 is longer than 256 MB and was skipped',
        ],
      );
      const { stdout } = capped('status');
      assert.match(stdout, /"turns": ?2,[^]*"notes": ?1,/);
      assert.match(stdout, /deep\.md[^]*nested more than 100 deep[^]*large\.md[^]*larger than 1 MB/);
      assert.match(capped('search', 'x '.repeat(6000)).stdout, /longer than 10,?000 characters/);
    }),
  );
});

describe('An import on two threads', () => {
  it(
    'archives the same bytes as one thread, and reports the same',
    inSandbox(async (_, sandbox) => {
      const { project } = await HeavyUser.in(join(sandbox.folder, 'heavy'), { sessions: 24, notes: 0 });
      const late = project.claude('session-1-23');
      fs.appendFileSync(late.skipIds(1e6).user(`the password = "hunter2hunter2"`).file, 'garbage\n');
      fs.writeFileSync(join(dirname(late.file), 'session-1-9z.jsonl'), '{"colour":"blue"}\n');
      const memory = await sandbox.open(project, {
        env: { ...project.env, BACKSTORY_HOME: join(sandbox.folder, 'one') },
      });
      assert.deepEqual(dataOf(project, 'import'), await memory.import({}));
      const archiveIn = ({ store }: { store: string }): Buffer[] =>
        filesUnder(join(store, 'archive'))
          .sort()
          .map((file) => fs.readFileSync(file));
      assert.deepEqual(archiveIn(dataOf(project, 'status') as { store: string }), archiveIn(await memory.status()));
    }),
  );
});
