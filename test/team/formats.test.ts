import assert from 'node:assert/strict';
import fs from 'node:fs';
import { resolve } from 'node:path';
import { sessionsOf } from '../support/answers';
import { ADMIN, usePostgres } from '../support/postgres';
import { ASK_SLUG, SLUG } from '../support/snippets';
import { inCrew } from '../support/teammates';

describe('A team database of format 1', () => {
  const server = usePostgres();

  it(
    'opens whole from its dump: its sessions, its grants and its search, and takes more',
    inCrew(server, async (crew) => {
      await crew.sql(ADMIN, fs.readFileSync(resolve(__dirname, '../fixtures/team/format-1.sql'), 'utf8'));
      const [author, colleague] = [await crew.join('author'), await crew.join('colleague')];
      author.claude('later').user(ASK_SLUG).write('slug.js', SLUG);
      assert.equal((await author.push()).sent, 1);
      await colleague.memory.team.pull();
      assert.deepEqual(await sessionsOf(colleague.memory), ['demo-retry', 'demo-review', 'later']);
      assert.match(
        (await colleague.memory.conversation('demo-retry')).conversation[0]?.prompt ?? '',
        /CDN returns a 503/,
      );
      assert.equal((await colleague.memory.team.search({ query: 'jitter' })).results[0]?.session, 'demo-retry');
      await assert.rejects((await crew.join('outsider')).memory.team.pull(), /not been given/);
    }),
  );
});
