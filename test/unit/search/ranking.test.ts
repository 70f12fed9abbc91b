import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import type { Memory } from '../../../src/core/memory';
import type { Hit, SearchRequest } from '../../../src/core/search/request';
import { filesUnder, inSandbox } from '../../support/sandbox';
import { RETRY } from '../../support/snippets';

const DAY = 86_400;
const FILLER = 'The cache keeps its entries for an hour, and then it lets them go. '.repeat(60);

const hitsOf = async (memory: Memory, query: string, request: Partial<SearchRequest> = {}): Promise<Hit[]> =>
  (await memory.search({ query, ...request })).results;
const found = async (...args: Parameters<typeof hitsOf>): Promise<string[]> =>
  (await hitsOf(...args)).map(({ session, title }) => session ?? title);

describe('Phrases, exclusions and filters in a query', () => {
  const CASES: Record<string, string[]> = {
    'signed url': ['Keep the signed URL short', 'apart', 'together'],
    '"signed url"': ['Keep the signed URL short', 'together'],
    '“Signed URL” expires': ['Keep the signed URL short', 'together'],
    '"sign"': [],
    '"signed url': ['Keep the signed URL short', 'apart', 'together'],
    'url -expire': ['Keep the signed URL short', 'apart'],
    'url -"signed url"': ['apart'],
    'url -short -上传': ['together'],
    '-rf': ['together'],
    'url kind:notes': ['Keep the signed URL short'],
    'url agent:codex': ['apart'],
    'tag:Links': ['Keep the signed URL short'],
    'url tag:other': [],
    'url branch:main': ['together'],
    'url until:2026-03-13 kind:turn': ['together'],
    'since:whenever': [],
  };
  it(
    'keeps what each query asks for, and nothing else',
    inSandbox(async (project, sandbox) => {
      project.claude('together').user('the signed\nURL expires, so rm -rf the copy').say('Done.');
      project.tick(5 * DAY);
      project.codex('apart', project.root, { git: { branch: 'links' } }).user('is the URL signed 在上传之前');
      const memory = await sandbox.imported(project);
      await memory.notes.record(undefined, { title: 'Keep the signed URL short', tags: ['links'] });
      for (const [query, expected] of Object.entries(CASES))
        assert.deepEqual((await found(memory, query)).sort(), expected, query);
      assert.deepEqual((await found(memory, 'url -expires', { isPlain: true }))[0], 'together');
    }),
  );
});

describe('The ranking', () => {
  it(
    'shows the passage that matched, however deep in a long turn',
    inSandbox(async (project, sandbox) => {
      project
        .claude()
        .user('explain the cache')
        .say(`${FILLER.repeat(20)}\n\nA stampede is kept off by a lease.\n\`\`\`js\nhold()\n\`\`\`\n\n${FILLER}`);
      const [hit] = await hitsOf(await sandbox.imported(project), 'stampede lease');
      assert.match(hit?.snippet ?? '', /A stampede is kept off by a lease\. hold\(\)/);
    }),
  );

  it(
    'prefers the turn whose session is about the rest of the query',
    inSandbox(async (project, sandbox) => {
      project.claude('about').user('the billing export is slow').say('Looking.').user('raise the timeout').say('Done.');
      project.claude('other').user('the gallery page is slow').say('Looking.').user('raise the timeout').say('Done.');
      const ids = (await hitsOf(await sandbox.imported(project), 'billing timeout')).map(({ id }) => id);
      assert.ok(ids.indexOf('about:2') < ids.indexOf('other:2'), ids.join());
    }),
  );

  it(
    'lets no session fill the page, and lists all of one on request',
    inSandbox(async (project, sandbox) => {
      const long = project.claude('long');
      for (let turn = 0; turn < 12; turn++) long.user(`tune the scheduler, scheduler step ${turn}`).say('Done.');
      for (const id of ['a', 'b'])
        project.claude(id).user('something else').say(`${FILLER} The scheduler is untouched.`);
      const memory = await sandbox.imported(project);
      const hits = await hitsOf(memory, 'scheduler', { limit: 5 });
      assert.deepEqual(hits.map(({ session }) => session).sort(), ['a', 'b', 'long', 'long', 'long']);
      assert.equal(hits[0]?.matchesInSession, 12);
      assert.equal((await hitsOf(memory, 'scheduler', { session: 'long' })).length, 12);
    }),
  );

  it(
    'prefers recent work mildly, unless that is turned off',
    inSandbox(async (project, sandbox) => {
      project.claude('exact').user('rotate the signing keys');
      project.claude('old').user('rotate the logs each night, and keep them for a week on the backup host');
      project.tick(300 * DAY);
      project.claude('new').user('rotate the logs each night, and keep them for a week on the backup host too');
      const memory = await sandbox.imported(project);
      assert.deepEqual(await found(memory, 'logs'), ['new', 'old']);
      assert.deepEqual(await found(memory, 'logs', { recency: false }), ['old', 'new']);
      assert.equal((await found(memory, 'rotate keys'))[0], 'exact');
    }),
  );

  it(
    'favours the month that a query names',
    inSandbox(async (project, sandbox) => {
      for (const id of ['march', 'may', 'july']) {
        project.claude(id).user('the database went down');
        project.tick(61 * DAY);
      }
      const memory = await sandbox.imported(project);
      for (const [query, first] of Object.entries({
        'down in March 2026': 'march',
        'down on 12 May, 2026': 'may',
        'it may be down': 'july',
      }))
        assert.equal((await found(memory, query))[0], first, query);
    }),
  );

  it(
    'finds a session by a title that none of its turns holds',
    inSandbox(async (project, sandbox) => {
      project.claude('s').user('make it faster').say('Done.').title('Thumbnail pipeline');
      assert.deepEqual(await found(await sandbox.imported(project), 'thumbnails'), ['s']);
    }),
  );

  it(
    'lists the latest work, and counts it by day whatever dates are chosen',
    inSandbox(async (project, sandbox) => {
      project.claude('first').user('one').user('two');
      const since = Date.parse(project.tick(3 * DAY));
      project.claude('second').user('three');
      const memory = await sandbox.imported(project);
      assert.deepEqual(await found(memory, '', { browsing: true }), ['second', 'first', 'first']);
      const { results, activity } = await memory.search({ query: '', browsing: true, since });
      assert.deepEqual([results.length, activity?.map(([, count]) => count)], [1, [2, 1]]);
    }),
  );
});

describe('Commit messages', () => {
  it(
    'are found on the first day, with no transcript and no store',
    inSandbox(async (project, sandbox) => {
      const hash = project
        .write('a.js', RETRY)
        .commit('Retry uploads\n\nThe CDN sheds load. api_key = "f3k9x7q2m5v8b1n4"');
      const memory = await sandbox.open(project);
      const [hit] = await hitsOf(memory, 'shedding load');
      assert.deepEqual([hit?.id, hit?.kind, hit?.title, hit?.author], [hash, 'commit', 'Retry uploads', 'Example']);
      assert.doesNotMatch(hit?.snippet ?? '', /f3k9/);
      const shown = await memory.show(hash.slice(0, 7));
      assert.deepEqual(shown.kind === 'commit' && shown.files, ['a.js']);
      assert.deepEqual(filesUnder(project.env.BACKSTORY_HOME ?? ''), []);
    }),
  );

  it(
    'follow new commits, amendments and other branches, and obey the filters',
    inSandbox(async (project, sandbox) => {
      project.claude().user('hello');
      project.write('a.js', '1').commit('Limit the queue');
      const memory = await sandbox.imported(project);
      assert.deepEqual(await found(memory, 'limit'), ['Limit the queue']);
      project.git('commit', '--amend', '-m', 'Limit the backlog');
      project.git('switch', '-c', 'topic');
      project.write('web/b.js', '2').commit('Limit the gallery');
      project.git('switch', 'main');
      for (const each of [memory, await sandbox.open(project)])
        assert.deepEqual(await found(each, 'limit'), ['Limit the gallery', 'Limit the backlog']);
      assert.deepEqual(await found(memory, 'limit', { branch: 'topic' }), ['Limit the gallery']);
      assert.deepEqual(await found(memory, 'limit', { branch: '--all' }), []);
      assert.deepEqual(await found(memory, 'limit', { file: 'a.js' }), ['Limit the backlog']);
      assert.deepEqual(await found(memory, 'limit', { agent: 'codex' }), []);
    }),
  );

  it(
    'are indexed again when their index is damaged',
    inSandbox(async (project, sandbox) => {
      project.claude().user('hello');
      project.commit('Limit the queue');
      const memory = await sandbox.imported(project);
      await hitsOf(memory, 'queue');
      const file = filesUnder(join((await memory.status()).store, 'commits')).join();
      fs.writeFileSync(file, fs.readFileSync(file).fill(7, 4096));
      assert.deepEqual(await found(await sandbox.open(project), 'queue'), ['Limit the queue']);
    }),
  );
});

describe('All workspaces', () => {
  it(
    'are searched only on request, even one whose folder is gone, and by an agent only if the user allows it',
    inSandbox(async (project, sandbox) => {
      const [other, gone] = [sandbox.project('other'), sandbox.project('gone')];
      other.claude('there').user('the webhook signature is wrong');
      gone.claude('then').user('verify the webhook signature with the second key too');
      project.claude('here').user('add a webhook');
      for (const each of [other, gone]) await sandbox.imported(each);
      fs.rmSync(gone.root, { recursive: true });
      const memory = await sandbox.imported(project);
      const request = { allWorkspaces: true };
      assert.deepEqual(await found(memory, 'webhook signature'), ['here']);
      const hits = await hitsOf(memory, 'webhook signature', request);
      assert.deepEqual(hits.map(({ session }) => session).sort(), ['here', 'then', 'there']);
      assert.equal(hits.at(-1)?.session, 'here');
      assert.equal(hits.find(({ session }) => session === 'there')?.workspace?.folder, other.root);
      await assert.rejects(hitsOf(memory.forAgent('codex'), 'webhook', request), /BACKSTORY_AGENTS_SEE_ALL/);
      const allowed = await sandbox.open(project, { env: { ...project.env, BACKSTORY_AGENTS_SEE_ALL: '1' } });
      assert.equal((await hitsOf(allowed.forAgent('codex'), 'webhook', request)).length, 3);
    }),
  );
});
