import assert from 'node:assert/strict';
import { inSandbox } from '../../support/sandbox';
import { RETRY } from '../../support/snippets';
import { databaseBytes } from '../../support/sqlite';

describe('Odd input', () => {
  it(
    'keeps a turn whose time cannot be, and lists it',
    inSandbox(async (project, sandbox) => {
      project.claude().user('make uploads retry', { timestamp: '+275760-09-13T00:00:00.000Z' }).say('Done.');
      const { sessions } = await (await sandbox.imported(project)).sessions();
      assert.deepEqual(
        sessions.map(({ title, ended }) => [title, /^\d{4}-/.test(ended)]),
        [['make uploads retry', true]],
      );
    }),
  );

  it(
    'keeps the first prompt first when a title without a time stands before it',
    inSandbox(async (project, sandbox) => {
      const script = project.claude('s').title('Retries').user('make uploads retry');
      const memory = await sandbox.imported(project);
      script.write('a.js', RETRY);
      await memory.import({});
      assert.equal((await memory.why({ path: 'a.js', symbol: 'retryUpload' })).origin?.asked, 'make uploads retry');
    }),
  );

  it(
    'leaves out the lines of an enormous edit alone, and says so',
    inSandbox(async (project, sandbox) => {
      project
        .claude('s')
        .user('add the data and the code')
        .write('data.csv', '1\n'.repeat(200_001))
        .write('a.js', RETRY);
      const memory = await sandbox.open(project);
      assert.match((await memory.import({})).warnings[0]?.reason ?? '', /data.csv has more than 200,000 lines/);
      assert.equal((await memory.why({ path: 'a.js', symbol: 'retryUpload' })).origin?.session, 's');
    }),
  );

  it(
    'calls a database damaged whose cells point outside their page',
    inSandbox(async (project, sandbox) => {
      const firstCell = 108;
      project.write('state.vscdb', (await databaseBytes('CREATE TABLE t (key)')).fill(0xff, firstCell, firstCell + 2));
      const { failed } = await (await sandbox.open(project)).import({ paths: [project.path('state.vscdb')] });
      assert.match(failed[0]?.reason ?? '', /the database is damaged/);
    }),
  );
});
