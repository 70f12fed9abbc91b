import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import type { Memory } from '../../../src/core/memory';
import { blameOf, originOf, sessionsOf } from '../../support/answers';
import { filesUnder, inSandbox } from '../../support/sandbox';
import { ASK_RETRY, ASK_SLUG, RETRY, SLUG } from '../../support/snippets';

async function storedText(memory: Memory): Promise<string> {
  const contents = filesUnder((await memory.status()).store).map((file) =>
    file.endsWith('.gz') ? gunzipSync(fs.readFileSync(file)) : fs.readFileSync(file),
  );
  return Buffer.concat(contents).toString('latin1');
}

describe('A session that is forgotten', () => {
  it(
    'leaves no stored byte, and comes back with no rebuild, new turn, named import or fork',
    inSandbox(async (project, sandbox) => {
      const secret = project.claude('secret').user('the zebra launch slips').write('a.js', RETRY);
      project.claude('other').user(ASK_SLUG);
      const [memory, window] = [await sandbox.imported(project), await sandbox.imported(project)];
      await memory.forget('secr');
      assert.deepEqual([await sessionsOf(window), await blameOf(window, 'a.js')], [['other'], '']);

      const fork = project.claude('fork');
      fs.writeFileSync(
        fork.file,
        fs.readFileSync(secret.file, 'utf8').replaceAll('"sessionId":"secret"', '"sessionId":"fork"'),
      );
      fork.user('tidy the readme');
      secret.user('more on the zebra');
      await memory.reindex();
      await memory.import({});
      assert.match((await memory.import({ paths: [secret.file] })).skipped[0]?.reason ?? '', /you forgot/);
      assert.deepEqual(await sessionsOf(memory), ['fork', 'other']);
      assert.doesNotMatch(await storedText(memory), /zebra/);
    }),
  );

  it(
    'can be allowed again',
    inSandbox(async (project, sandbox) => {
      project.claude('s').user(ASK_RETRY);
      const memory = await sandbox.imported(project);
      await memory.forget('s');
      await memory.import({});
      await memory.allowAgain('s');
      assert.equal((await memory.import({})).sessions.added, 1);
    }),
  );

  it(
    'does not come back when the record of that is damaged',
    inSandbox(async (project, sandbox) => {
      project.claude('s').user(ASK_RETRY);
      const memory = await sandbox.imported(project);
      await memory.forget('s');
      fs.truncateSync(join((await memory.status()).store, 'choices.json'), 30);
      await assert.rejects(memory.import({}), /choices.json is damaged/);
    }),
  );
});

describe('What the user excludes', () => {
  for (const pattern of ['salaries', 'Plan (Q3)*', '*/salaries.jsonl']) {
    it(
      `is never stored, for the session pattern ${pattern}`,
      inSandbox(async (project, sandbox) => {
        const script = project.claude('salaries').title('Plan (Q3) raises').user('zebra earns more');
        if (!pattern.includes('/')) script.subagent('a', 'look up zebra').say('Found.');
        project.claude('other').user(ASK_SLUG);
        const memory = await sandbox.open(project);
        await memory.changeSetting({ name: 'excludedSessions', add: [pattern] });
        await memory.import({});
        assert.deepEqual(await sessionsOf(memory), ['other']);
        assert.doesNotMatch(await storedText(memory), /zebra/);
      }),
    );
  }

  it(
    'is never stored, for a path, even when a command spells it out',
    inSandbox(async (project, sandbox) => {
      const script = project
        .claude('s')
        .user(ASK_RETRY)
        .write('a.js', RETRY)
        .write('deploy/private/hosts.txt', 'zebra one');
      script
        .shell("cat > config/site.env <<'EOF'\nzebra two\nEOF")
        .shell(`echo zebra >> ${project.path('deploy/private/x')}`);
      const memory = await sandbox.open(project);
      await memory.changeSetting({ name: 'excludedPaths', add: ['deploy/private/', '*.env'] });
      await memory.import({});
      assert.deepEqual((await memory.sessions()).sessions[0]?.files, ['a.js']);
      assert.doesNotMatch(await storedText(memory), /zebra/);
    }),
  );

  it(
    'is only hidden if it was archived before, so that a mistaken pattern loses nothing',
    inSandbox(async (project, sandbox) => {
      const { file } = project.claude('s').user(ASK_RETRY).write('a.js', RETRY);
      const memory = await sandbox.imported(project);
      fs.rmSync(file);
      for (const name of ['excludedSessions', 'excludedPaths'] as const) {
        await memory.changeSetting({ name, add: ['*'] });
        assert.equal(await blameOf(await sandbox.open(project), 'a.js'), '');
        await memory.changeSetting({ name, remove: ['*'] });
        assert.equal(await blameOf(memory, 'a.js'), 's:1-9');
      }
    }),
  );

  it(
    'holds for the command line when it was set in the editor',
    inSandbox(async (project, sandbox) => {
      project.claude('claude').user(ASK_RETRY);
      project.codex('codex').user(ASK_SLUG);
      const settings = {
        folders: [],
        disabledAgents: ['codex'],
        excludedSessions: [],
        excludedPaths: [],
        secretPatterns: [],
      };
      await (await sandbox.open(project)).adoptEditorSettings(settings);
      assert.deepEqual(await sessionsOf(await sandbox.imported(project)), ['claude']);
    }),
  );
});

describe('An exported archive', () => {
  it(
    'gives the same answers on another machine, and doubles nothing when it comes back',
    inSandbox(async (project, sandbox) => {
      project
        .claude('claude')
        .user(ASK_RETRY)
        .write('src/a.js', RETRY)
        .say('`retryUpload` exists because the CDN is often busy.');
      project.codex('codex').user(ASK_SLUG).write('b.js', SLUG);
      const [here, file] = [await sandbox.imported(project), join(sandbox.folder, '历史 export')];
      await here.export({ file });

      const clone = sandbox.project('laptop').write('src/a.js', RETRY).write('b.js', SLUG);
      const there = await sandbox.open(clone, {
        env: { HOME: clone.root, BACKSTORY_HOME: join(sandbox.folder, 'other') },
      });
      assert.equal((await there.import({ paths: [file] })).sessions.added, 2);
      assert.deepEqual(await there.sessions(), await here.sessions());
      const target = { path: 'src/a.js', symbol: 'retryUpload' };
      assert.deepEqual(await there.why(target), await here.why(target));
      assert.equal(await originOf(there, 'b.js', 'slugify'), 'codex');
      assert.deepEqual((await here.import({ paths: [file] })).sessions, { added: 0, updated: 0, unchanged: 2 });
    }),
  );

  it(
    'is checked: an invalid session is reported, and so is a file that is cut short or too new',
    inSandbox(async (project, sandbox) => {
      const session = { agent: '../up', session: 's', folders: [], events: [] };
      const exported = gzipSync(`{"backstoryExport":1}\n${JSON.stringify(session)}\n`);
      project.write('a', exported).write('b', exported.subarray(0, 40)).write('c', '{"backstoryExport":2}\n');
      const { skipped, failed } = await (
        await sandbox.open(project)
      ).import({ paths: ['a', 'b', 'c'].map((name) => project.path(name)) });
      assert.match(skipped[0]?.reason ?? '', /its agent is not valid/);
      assert.deepEqual(failed.map(({ reason }) => reason).sort(), [
        'it was exported by a newer Backstory; upgrade to import it',
        'its gzip data is damaged or cut short',
      ]);
    }),
  );
});
