import assert from 'node:assert/strict';
import type { Memory } from '../../../src/core/memory';
import type { SearchRequest } from '../../../src/core/search/request';
import { Sandbox } from '../../support/sandbox';
import { SLUG } from '../../support/snippets';

const PROMPTS = {
  punctuation: `don't run scripts/deploy.sh with "blue-green" (see net::Socket) for * hosts AND pods`,
  chinese: '上传失败的时候请调用uploadQueue重新排队',
  identifier: 'wrap the call in retryWithBackoff',
  accents: 'the café menu needs authentication',
};

describe('Search', () => {
  let sandbox: Sandbox;
  let memory: Memory;

  before(async () => {
    sandbox = new Sandbox();
    const project = sandbox.project();
    for (const [id, prompt] of Object.entries(PROMPTS)) project.claude(id).user(prompt).say('Done.');
    project.tick(10 * 86_400);
    project.codex('slugs').user('make the menu addresses readable').write('web/slug.js', SLUG);
    memory = await sandbox.imported(project);
    await memory.notes.record(undefined, { title: 'Addresses never change', why: 'Old links must keep working.' });
  });

  after(() => sandbox.dispose());

  const found = async (query: string, filters: Partial<SearchRequest> = {}): Promise<string[]> =>
    (await memory.search({ query, ...filters })).results.map(({ session, title }) => session ?? title);

  const EXPECTED = {
    punctuation: ["don't", 'blue-green', 'scripts/deploy.sh', 'net::Socket', '"', '(', '*', 'AND'],
    chinese: ['败', '失败', '重新排队', 'uploadQueue'],
    identifier: ['retry backoff', 'retry_with_backoff', 'retries'],
    accents: ['cafe', 'CAFÉ', 'authentcation', 'authetnication', 'uathentication'],
  };
  for (const [session, queries] of Object.entries(EXPECTED))
    for (const query of queries) it(`finds ${query}`, async () => assert.equal((await found(query))[0], session));

  it('finds nothing, without an error, for nothing and for query syntax', async () => {
    for (const query of ['', '  ', 'NEAR/3 ^"', "'; DROP TABLE turns; --"]) assert.deepEqual(await found(query), []);
  });

  it('completes the last word only while the user types', async () => {
    assert.deepEqual([await found('wr', { typing: true }), await found('wr')], [['identifier'], []]);
  });

  it('puts a note above a conversation, and finds a symbol by name', async () => {
    assert.deepEqual(await found('addresses'), ['Addresses never change', 'slugs']);
    assert.equal((await memory.search({ query: 'slugify' })).results[0]?.id, 'web/slug.js#slugify');
  });

  it('filters by agent, file, date and kind', async () => {
    const between = Date.parse('2026-03-15');
    assert.deepEqual(await found('menu', { agent: 'claude-code' }), ['accents']);
    assert.deepEqual(await found('menu', { file: 'WEB/' }), ['slugs']);
    assert.deepEqual(await found('menu', { since: between }), ['slugs']);
    assert.deepEqual(await found('menu', { until: between }), ['accents']);
    assert.deepEqual(await found('addresses', { kind: 'turn' }), ['slugs']);
  });

  it('marks the words that matched', async () => {
    const [hit] = (await memory.search({ query: 'cafe authenticate' })).results;
    assert.deepEqual(
      hit?.highlights.map((span) => hit.snippet.slice(...span)),
      ['café', 'authentication'],
    );
  });
});
