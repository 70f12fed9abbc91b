import assert from 'node:assert/strict';
import { join } from 'node:path';
import { originOf, sessionsOf } from '../../support/answers';
import { inSandbox } from '../../support/sandbox';
import { ASK_RETRY, ASK_SLUG, RETRY, SLUG, TOTAL } from '../../support/snippets';

const added = (text: string): string => text.trimEnd().replace(/^/gm, '+');

describe('A session that began in another folder', () => {
  it(
    'is found by its edits here, and brings none of the other project with it',
    inSandbox(async (project, sandbox) => {
      const hub = sandbox.project('hub');
      project.write('a.js', RETRY).write('b.js', SLUG);
      const claude = hub.claude('claude').user(ASK_RETRY).write('a.js', TOTAL);
      claude.tool('Write', { file_path: project.path('a.js'), content: RETRY });
      hub
        .codex('codex')
        .user(ASK_SLUG)
        .patch(`*** Add File: ../app/b.js\n${added(SLUG)}`);
      hub
        .claude('reader')
        .user('look at it')
        .shell(`cat ${project.path('a.js')}`)
        .write('c.js', SLUG);
      hub.claude('unrelated').user(ASK_RETRY).write('a.js', RETRY);

      const memory = await sandbox.imported(project);
      assert.deepEqual(await sessionsOf(memory), ['claude', 'codex']);
      assert.equal(await originOf(memory, 'a.js', 'retryUpload'), 'claude');
      assert.equal(await originOf(memory, 'b.js', 'slugify'), 'codex');
      assert.equal((await memory.status()).edits, 2);
    }),
  );

  it(
    'is found once it edits here, also through a subagent',
    inSandbox(async (project, sandbox) => {
      const script = sandbox.project('hub').claude('later').user(ASK_SLUG).write('b.js', SLUG);
      const memory = await sandbox.imported(project);
      assert.deepEqual(await sessionsOf(memory), []);

      const brief = `Add retries in ${project.root}`;
      script.user(ASK_RETRY).tool('Agent', { prompt: brief });
      script
        .subagent('a', brief)
        .tool('Write', { file_path: project.write('a.js', RETRY).path('a.js'), content: RETRY });
      await memory.import({});
      assert.equal((await memory.why({ path: 'a.js', symbol: 'retryUpload' })).origin?.asked, ASK_RETRY);
    }),
  );

  it(
    'is found in a worktree that was removed before the first import',
    inSandbox(async (project, sandbox) => {
      project
        .claude('gone', join(sandbox.folder, 'trees', 'feature'))
        .user(ASK_RETRY)
        .write('src/a.js', RETRY);
      assert.equal(await originOf(await sandbox.imported(project), 'src/a.js', 'retryUpload'), 'gone');
    }),
  );

  it(
    'is not taken for ours because a deleted project had the same configuration',
    inSandbox(async (project, sandbox) => {
      const configuration = '{\n  "moduleResolution": "bundler",\n  "noUncheckedIndexedAccess": true\n}\n';
      const script = project.claude('other', join(sandbox.folder, 'gone')).user('start a shop');
      script.write('tsconfig.json', configuration);
      script.tool('Write', { file_path: join(sandbox.folder, 'gone', 'total.js'), content: TOTAL });
      assert.deepEqual(await sessionsOf(await sandbox.imported(project)), []);
    }),
  );
});
