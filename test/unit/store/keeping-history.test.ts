import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { originOf, sessionsOf } from '../../support/answers';
import { filesUnder, inSandbox } from '../../support/sandbox';
import { ASK_RETRY, ASK_SLUG, RETRY, SLUG } from '../../support/snippets';

describe('Keeping history', () => {
  it(
    'keeps all eight sessions when six transcripts are deleted and the index is rebuilt',
    inSandbox(async (project, sandbox) => {
      const scripts = [...Array(8).keys()].map((n) =>
        project
          .claude(`s${n}`)
          .user(`task number${n}`)
          .write(`f${n}.js`, RETRY.replaceAll('a', `a${n}`).replace(/^.*/, 'function f() {')),
      );
      const memory = await sandbox.imported(project);
      for (const { file } of scripts.slice(0, 6)) fs.rmSync(file);
      assert.equal((await memory.reindex()).sessions, 8);
      assert.equal(await originOf(memory, 'f0.js', 'f'), 's0');
      assert.equal((await memory.search({ query: 'number3' })).results[0]?.session, 's3');
    }),
  );

  it(
    'stores a record once when it arrives in two halves, cut inside a character',
    inSandbox(async (project, sandbox) => {
      const { file, id } = project.claude().user('first').say('a').user('重'.repeat(35_000));
      const whole = fs.readFileSync(file);
      fs.writeFileSync(file, whole.subarray(0, whole.indexOf('重') + 50_000));
      const memory = await sandbox.open(project);
      assert.deepEqual((await memory.import({})).warnings, []);
      fs.writeFileSync(file, whole);
      assert.deepEqual((await memory.import({})).sessions, { added: 0, updated: 1, unchanged: 0 });
      assert.deepEqual(
        (await memory.conversation(id)).conversation.map(({ prompt }) => prompt.length),
        [5, 35_000],
      );
    }),
  );

  it(
    'finds the new text of a rewritten file, and drops nothing when it shrinks',
    inSandbox(async (project, sandbox) => {
      const { file } = project.claude('s').user('about walruses');
      const memory = await sandbox.imported(project);
      for (const prompt of ['a much longer text, and about pelicans', 'otters']) {
        fs.rmSync(file);
        project.claude('s').user(prompt);
        await memory.import({});
      }
      for (const query of ['walruses', 'pelicans', 'otters'])
        assert.equal((await memory.search({ query })).results.length, 1);
    }),
  );

  it(
    'keeps one copy of a file named twice, of a renamed copy, and of what a fork repeats',
    inSandbox(async (project, sandbox) => {
      const { file } = project.claude('parent').user(ASK_RETRY).write('a.js', RETRY);
      const [copy, text] = [join(sandbox.folder, 'copy.log'), fs.readFileSync(file, 'utf8')];
      fs.writeFileSync(copy, text);
      const fork = project.claude('fork');
      fs.writeFileSync(fork.file, text.replaceAll('"sessionId":"parent"', '"sessionId":"fork"'));
      fork.user(ASK_SLUG).write('b.js', SLUG);
      const memory = await sandbox.open(project);
      await memory.import({ paths: [file, file, copy, fork.file] });
      const { sessions, turns, edits } = await memory.status();
      assert.deepEqual([sessions, turns, edits], [2, 2, 2]);
      assert.equal(await originOf(memory, 'a.js', 'retryUpload'), 'parent');
      assert.equal(await originOf(memory, 'b.js', 'slugify'), 'fork');
    }),
  );

  it(
    'rebuilds an index that is cut short or overwritten',
    inSandbox(async (project, sandbox) => {
      project.claude('s').user(ASK_RETRY).write('a.js', RETRY);
      const folder = join((await (await sandbox.imported(project)).status()).store, 'index');
      const whole = fs.readFileSync(filesUnder(folder).join());
      for (const damaged of [
        whole.subarray(0, 5000),
        Buffer.from(whole).fill(7, 4096),
        Buffer.from(whole).fill(7, 0, 20),
      ]) {
        fs.writeFileSync(filesUnder(folder).join(), damaged);
        assert.equal(await originOf(await sandbox.open(project), 'a.js', 'retryUpload'), 's');
      }
    }),
  );

  it(
    'names a damaged archive file, keeps the other sessions, and mends it from the transcript',
    inSandbox(async (project, sandbox) => {
      project.claude('claude').user(ASK_RETRY);
      project.codex('codex').user(ASK_SLUG);
      const memory = await sandbox.imported(project);
      const [damaged = ''] = filesUnder(join((await memory.status()).store, 'archive')).sort();
      fs.truncateSync(damaged, 20);
      assert.deepEqual((await memory.reindex()).problems, [{ path: damaged, reason: 'this archive file is damaged' }]);
      assert.deepEqual(await sessionsOf(memory), ['codex']);
      await memory.import({});
      assert.deepEqual(await sessionsOf(memory), ['claude', 'codex']);
    }),
  );

  it(
    'leaves an archive of a newer format untouched, and says so',
    inSandbox(async (project, sandbox) => {
      project.claude().user(ASK_RETRY);
      const memory = await sandbox.imported(project);
      const newer = join((await memory.status()).store, 'archive', 'later-1.1.json.gz');
      fs.writeFileSync(newer, gzipSync('{"format":99}'));
      await assert.rejects(memory.reindex(), /written by a newer Backstory/);
      assert.ok(fs.existsSync(newer));
    }),
  );

  it(
    'lets two writers import at once, and a reader see what they wrote',
    inSandbox(async (project, sandbox) => {
      const [one, two, reader] = [
        await sandbox.open(project),
        await sandbox.open(project),
        await sandbox.open(project),
      ];
      assert.deepEqual(await sessionsOf(reader), []);
      project.claude('s').user(ASK_RETRY);
      const reports = await Promise.all([one.import({}), two.import({})]);
      assert.deepEqual(reports.map(({ sessions }) => sessions.added).sort(), [0, 1]);
      assert.deepEqual(await sessionsOf(reader), ['s']);
    }),
  );

  it(
    'keeps a session id out of every path, the store private and the repository clean',
    inSandbox(async (project, sandbox) => {
      project.claude('../../../escape').user(ASK_RETRY);
      const memory = await sandbox.imported(project);
      assert.deepEqual(await sessionsOf(memory), ['../../../escape']);
      const stored = filesUnder(sandbox.folder).filter((file) => file.endsWith('.gz'));
      const { store } = await memory.status();
      assert.deepEqual(
        stored.map((file) => join(file, '..')),
        [join(store, 'archive')],
      );
      if (process.platform !== 'win32') assert.equal(fs.statSync(store).mode & 0o777, 0o700);
      assert.equal(project.git('status', '--porcelain'), '');
    }),
  );
});
