import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { DEMO_SESSIONS, playDemo } from '../../../demo/story';
import { originOf, sessionsOf } from '../../support/answers';
import { inSandbox } from '../../support/sandbox';

/** Each folder holds what a release stored for the demo project. They are never changed: a new format adds one. */
const STORES = join(__dirname, '../../fixtures/stores');
const SESSIONS = Object.values(DEMO_SESSIONS).sort();

describe('What a release has stored', () => {
  for (const name of fs.readdirSync(STORES)) {
    it(
      `opens whole without its transcripts: ${name}`,
      inSandbox(async (project, sandbox) => {
        playDemo(project);
        for (const agent of ['.claude', '.codex']) fs.rmSync(join(project.home, agent), { recursive: true });
        const store = join(project.home, 'store', 'workspaces', 'photos');
        fs.cpSync(join(STORES, name, 'store'), store, { recursive: true });
        fs.cpSync(join(STORES, name, 'notes'), project.path('.backstory/notes'), { recursive: true });
        project.claude('demo-forgotten').user('plan the surprise party');
        const memory = await sandbox.imported(project, { workspaceId: 'photos' });

        assert.deepEqual((await sessionsOf(memory)).sort(), SESSIONS);
        assert.equal(await originOf(memory, 'src/upload.ts', 'retryWithBackoff'), DEMO_SESSIONS.retry);
        const { notes } = await memory.why({ path: 'src/upload.ts', symbol: 'retryWithBackoff' });
        assert.deepEqual(
          notes.map(({ title, stale }) => [title, stale]),
          [['Try at most three times', false]],
        );
        const { results } = await memory.search({ query: 'thumbnails' });
        assert.equal(results.find(({ kind }) => kind === 'note')?.state, 'retired');
        assert.equal(results.find(({ kind }) => kind === 'turn')?.session, DEMO_SESSIONS.thumbnails);
        assert.match(JSON.stringify(await memory.proposals.list({})), /must survive a restore/);
        assert.deepEqual((await memory.status()).problems, []);

        await memory.changeSetting({ name: 'excludedSessions', remove: ['*salary*'] });
        assert.ok((await sessionsOf(memory)).includes('demo-excluded'));
        assert.equal(
          fs.existsSync(join(store, 'index.sqlite')),
          false,
          'an old index may hold what is forgotten later',
        );
      }),
    );

    it(
      `imports its export: ${name}`,
      inSandbox(async (project, sandbox) => {
        const memory = await sandbox.open(project);
        await memory.import({ paths: [join(STORES, name, 'history.backstory.gz')] });
        assert.deepEqual((await sessionsOf(memory)).sort(), SESSIONS);
      }),
    );
  }
});
