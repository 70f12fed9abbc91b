import assert from 'node:assert/strict';
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { claudeCode } from '../../../src/core/transcripts/agents/claude-code/agent';
import { originOf, sessionsOf } from '../../support/answers';
import { inSandbox } from '../../support/sandbox';
import { ASK_RETRY, ASK_SLUG, RETRY, SLUG } from '../../support/snippets';

describe('Importing', () => {
  it(
    'counts what it added, updated and left, and a second run changes nothing',
    inSandbox(async (project, sandbox) => {
      const growing = project.claude().user(ASK_RETRY);
      project.codex().user(ASK_SLUG);
      const memory = await sandbox.open(project);
      assert.deepEqual((await memory.import({})).sessions, { added: 2, updated: 0, unchanged: 0 });
      assert.deepEqual((await memory.import({})).sessions, { added: 0, updated: 0, unchanged: 2 });
      growing.say('Done.');
      assert.deepEqual((await memory.import({})).sessions, { added: 0, updated: 1, unchanged: 1 });
    }),
  );

  it(
    'goes on after bad files, and gives a reason for each',
    inSandbox(async (project, sandbox) => {
      project.write('empty.jsonl', '').write('photo.png', Buffer.from([137, 80, 0, 255, 10]));
      project.write('odd.jsonl', '{"type":"file-history-snapshot"}\n');
      const paths = ['empty.jsonl', 'photo.png', 'odd.jsonl', 'missing'].map((name) => project.path(name));
      const report = await (
        await sandbox.open(project)
      ).import({ paths: [...paths, project.claude().user('go').file] });
      assert.equal(report.sessions.added, 1);
      const reasons = new Map(
        [...report.skipped, ...report.failed].map(({ path, reason }) => [basename(path), reason]),
      );
      assert.equal(reasons.get('empty.jsonl'), 'it is empty');
      assert.match(reasons.get('photo.png') ?? '', /not a transcript/);
      assert.match(reasons.get('odd.jsonl') ?? '', /no conversation that Backstory understands/);
      assert.equal(reasons.get('missing'), 'no such file or folder');
    }),
  );

  it(
    'reads a file that yielded nothing again only when a reader has improved',
    inSandbox(async (project, sandbox) => {
      project.claude().append({ colour: 'blue' });
      const memory = await sandbox.imported(project);
      const wasRead = async (): Promise<boolean> => {
        const paths: string[] = [];
        const { skipped } = await memory.import({}, { onProgress: ({ path }) => paths.push(path) });
        assert.equal(skipped.length, 1);
        return paths.length > 0;
      };
      assert.equal(await wasRead(), false);
      claudeCode.version++;
      assert.equal(await wasRead().finally(() => claudeCode.version--), true);
    }),
  );

  it(
    'has no cap on a folder, and ends at a symbolic-link loop',
    inSandbox(async (project, sandbox) => {
      for (let n = 0; n < 5000; n++) project.claude(`s${n}`).user(`task ${n}`);
      fs.symlinkSync(project.home, join(project.home, '.claude', 'projects', 'loop'), 'junction');
      const report = await (await sandbox.open(project)).import({ paths: [project.home], dryRun: true });
      assert.equal(report.sessions.added, 5000);
      assert.ok(!fs.existsSync(project.env.BACKSTORY_HOME ?? ''));
    }),
  );

  it(
    'reports progress, keeps what it has when cancelled, and finishes next time',
    inSandbox(async (project, sandbox) => {
      for (let n = 0; n < 10; n++) project.claude().user(`task ${n}`);
      const [memory, controller] = [await sandbox.open(project), new AbortController()];
      const onProgress = ({ share }: { share: number }): void => (share > 0.45 ? controller.abort() : undefined);
      const { cancelled, sessions, failed } = await memory.import({}, { signal: controller.signal, onProgress });
      assert.deepEqual([cancelled, sessions.added, failed], [true, 5, []]);
      assert.deepEqual((await memory.import({})).sessions, { added: 5, updated: 0, unchanged: 5 });
    }),
  );

  it(
    "leaves other projects' sessions out of a folder, unless they are named or all are wanted",
    inSandbox(async (project, sandbox) => {
      project.claude('ours').user(ASK_RETRY);
      const other = sandbox.project('other');
      const { file } = other.claude('named').user(ASK_SLUG).write('a.js', SLUG);
      other.codex('theirs').user(ASK_SLUG);
      const memory = await sandbox.open(project);
      const paths = ['.claude', '.codex'].map((name) => join(project.home, name));
      assert.equal((await memory.import({ paths })).skipped.length, 2);
      await memory.import({ paths: [file] });
      assert.deepEqual(await sessionsOf(memory), ['named', 'ours']);
      await memory.import({ paths, all: true });
      assert.deepEqual(await sessionsOf(memory), ['named', 'ours', 'theirs']);
    }),
  );

  it(
    "knows another machine's sessions by the code that they wrote, and those beside them by the folder",
    inSandbox(async (project, sandbox) => {
      project.claude('talk', '/Users/dev/shop').user('how do uploads work?');
      project.claude('work', '/Users/dev/shop').user(ASK_RETRY).write('src/a.js', RETRY);
      project.claude('unrelated', '/Users/dev/blog').user(ASK_SLUG);
      const memory = await sandbox.open(project);
      await memory.import({ paths: [join(project.home, '.claude')] });
      assert.deepEqual(await sessionsOf(memory), ['talk', 'work']);
      assert.equal(await originOf(memory, 'src/a.js', 'retryUpload'), 'work');
    }),
  );

  it(
    'names the cause when the store cannot be written',
    inSandbox(async (project, sandbox) => {
      project.claude().user(ASK_RETRY);
      const env = { ...project.env, BACKSTORY_HOME: project.write('file', '').path('file/store') };
      await assert.rejects(sandbox.imported(project, { env }), /^Error: Cannot create .*file/);
    }),
  );
});
