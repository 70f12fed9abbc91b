import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { sessionsOf } from '../support/answers';
import { ADMIN, usePostgres } from '../support/postgres';
import { checkpointFiles, CHECKPOINTS_BRANCH, takeTranscript, writeRef } from '../support/records';
import { ASK_RETRY, ASK_SLUG, ASK_TOTAL, RETRY, SLUG, TOTAL } from '../support/snippets';
import { inCrew, Teammate } from '../support/teammates';

const RETRY_UPLOAD = { path: 'upload.js', symbol: 'retryUpload' };
const PROPOSAL = 'I could make the upload retry up to three times when the CDN answers 503. Shall I?';

function chattySession(mate: Teammate): void {
  mate.write('.gitignore', '.env\n');
  const script = mate.claude('chatty').title('Walrus salaries');
  script.user('how do I ask for a walrus of a raise').say('Ask the walrus politely.');
  script.user('why do uploads fail?').say('Reading.').shell('cat walrus.log').say(PROPOSAL);
  script.user('yes').write('upload.js', RETRY).write('.env', 'WALRUS=1\n').shell('echo walrus > /tmp/x');
  script
    .tool('Write', { file_path: '/elsewhere/diary.md', content: 'walrus' })
    .say('`retryUpload` stops at three, because the URL expires.');
  script.user('now tell me a walrus joke').say('A walrus walks in.');
  mate.claude('idle').user('only talk about a walrus').say('Gladly.');
}

describe('Sharing with a team', () => {
  const server = usePostgres();

  it(
    "gives a teammate's hover the request and the reason, says whose they are, and sends nothing else",
    inCrew(server, async (crew) => {
      const [author, colleague] = await crew.pair();
      chattySession(author);
      author.commit('Retry');
      colleague.git('pull', '-q', author.root, 'main');
      const { sent, skipped } = await author.push();
      assert.deepEqual([sent, skipped.map(({ reason }) => reason)], [1, ['it changed no file of this repository']]);
      assert.doesNotMatch(await crew.onServer(), /walrus|machine\d/i);

      assert.equal((await colleague.memory.team.pull()).added, 1);
      await crew.server.kill();
      try {
        const [own, theirs] = await Promise.all([author, colleague].map(({ memory }) => memory.why(RETRY_UPLOAD)));
        assert.deepEqual([own?.origin?.askedFrom, own?.origin?.turn], ['proposal', 3]);
        assert.deepEqual(theirs?.origin, { ...own?.origin, owner: 'author' });
        assert.match((await colleague.memory.card(RETRY_UPLOAD))?.byline ?? '', /^author's Claude Code/);
        const [hit] = (await colleague.memory.search({ query: 'uploads fail', kind: 'turn' })).results;
        assert.deepEqual([hit?.id, hit?.owner, hit?.title], ['chatty:2', 'author', 'why do uploads fail?']);
        assert.match((await colleague.memory.briefings.context({ query: 'retryUpload' })).text, /teammate/);
      } finally {
        await crew.server.start();
      }
    }),
  );

  it(
    "sends thinking only when asked to, and never the repository's sessions",
    inCrew(server, async (crew) => {
      const [author] = await crew.pair();
      author.claude('own').user(ASK_RETRY).think('The cormorant limit is three.').write('upload.js', RETRY);
      const transcript = takeTranscript(author.claude('kept').user('slugs for the pelican blog').write('b.js', SLUG));
      writeRef(author, CHECKPOINTS_BRANCH, checkpointFiles(author, [{ id: 'kept', transcript }]));
      for (const scope of ['changes', 'whole'] as const) {
        await author.push(scope);
        assert.doesNotMatch(await crew.onServer(), /cormorant/);
      }
      await author.push('thinking');
      assert.match(await crew.onServer(), /cormorant/);
      assert.doesNotMatch(await crew.onServer(), /pelican/);
      assert.deepEqual(await sessionsOf(author.memory), ['kept', 'own']);
    }),
  );

  it(
    'sends nothing before the user agrees, asks again for more, and sends just what was shown',
    inCrew(server, async (crew) => {
      const author = await crew.join('author');
      const { team } = author.memory;
      chattySession(author);
      const growing = author.claude('growing').user(ASK_SLUG).write('slug.js', SLUG);
      await author.memory.import({});
      const plan = await team.plan({ withContent: true });
      await assert.rejects(team.push(), /have not agreed/);
      assert.deepEqual(await crew.sql(ADMIN, "SELECT FROM pg_namespace WHERE nspname = 'backstory'"), []);

      growing.user(ASK_TOTAL).write('total.js', TOTAL);
      await author.memory.import({});
      const report = await team.push({ agreed: plan.send.map(({ digest }) => digest) });
      assert.deepEqual(report.skipped.at(-1), {
        agent: 'claude-code',
        session: 'growing',
        reason: 'it has changed since you looked at it',
      });
      const shown = plan.send.find(({ session }) => session === 'chatty');
      assert.deepEqual(await crew.sql(ADMIN, 'SELECT digest FROM backstory.sessions'), [{ digest: shown?.digest }]);
      assert.deepEqual([shown?.turns, shown?.allTurns, shown?.files], [2, 4, ['upload.js']]);

      assert.equal((await team.push()).sent, 1);
      await assert.rejects(team.push({ scope: 'whole' }), /have not agreed/);
      await team.push({ scope: 'whole', agreed: true });
      const all = await crew.onServer();
      assert.match(all, /walrus joke/);
      assert.doesNotMatch(all, /WALRUS=1|diary|only talk/);
    }),
  );

  it(
    'redacts again before sending, and rids teammates of what a later push takes back',
    inCrew(server, async (crew) => {
      const [author, colleague] = await crew.pair();
      author.claude().user(`${ASK_RETRY} with door-wxyzzy`).write('upload.js', RETRY);
      await author.push();
      await colleague.memory.team.pull();
      assert.match(colleague.stored(), /wxyzzy/);
      await author.memory.changeSetting({ name: 'secretPatterns', add: ['door-\\w+'] });
      assert.equal((await author.push()).sent, 1);
      assert.equal((await colleague.memory.team.pull()).updated, 1);
      assert.doesNotMatch((await crew.onServer()) + colleague.stored(), /wxyzzy/);
    }),
  );

  it(
    'keeps a private session back through a rebuild, and takes a withdrawn, forgotten or excluded one out of every store',
    inCrew(server, async (crew) => {
      const [author, colleague] = await crew.pair();
      const names = ['privat', 'withdrawn', 'marked', 'forgotten', 'excluded', 'kept'];
      for (const name of names)
        author
          .claude(name)
          .user(`about zz${name}`)
          .write(`${name.length}${name[0] ?? ''}.js`, RETRY);
      const { memory } = author;
      await memory.import({});
      await memory.team.markPrivate({ session: 'privat' });
      await memory.reindex();
      assert.equal((await author.push()).sent, 5);
      await colleague.memory.team.pull();

      assert.equal((await memory.team.withdraw({ session: 'withdrawn' })).wasShared, true);
      await memory.team.markPrivate({ session: 'marked' });
      await memory.forget('forgotten');
      await memory.changeSetting({ name: 'excludedSessions', add: ['excluded'] });
      const { sent, withdrawn } = await author.push();
      assert.deepEqual([sent, withdrawn, (await colleague.memory.team.pull()).removed], [0, 3, 4]);
      assert.deepEqual(
        [...new Set(((await crew.onServer()) + colleague.stored()).match(/zz(?:priv|with|mark|forg|excl|kept)/g))],
        ['zzkept'],
      );

      await memory.team.markPrivate({ session: 'withdrawn' }, false);
      await author.push();
      await colleague.memory.team.pull();
      assert.deepEqual(await sessionsOf(colleague.memory), ['kept', 'withdrawn']);
    }),
  );

  it(
    "serves the same person's second machine, which can withdraw, and neither passes on nor doubles what it pulled",
    inCrew(server, async (crew) => {
      const [desk] = await crew.pair();
      const laptop = await crew.join('author', { from: desk });
      const script = desk.claude('at-desk').user(ASK_RETRY).write('upload.js', RETRY);
      laptop.codex('on-laptop').user(ASK_SLUG).write('slug.js', SLUG);
      for (const mate of [desk, laptop]) await mate.push();
      for (const mate of [desk, laptop]) assert.equal((await mate.memory.team.pull()).added, 1);
      const again = await laptop.push();
      assert.deepEqual(
        [again.sent, again.unchanged, (await laptop.memory.export({ file: join(crew.sandbox.folder, 'x') })).sessions],
        [0, 1, 1],
      );
      assert.doesNotMatch((await laptop.memory.briefings.prime()).text, /at-desk/);

      await laptop.memory.team.withdraw({ session: 'at-desk' });
      script.user(ASK_TOTAL).write('total.js', TOTAL);
      assert.deepEqual(
        (await desk.push()).skipped.map(({ reason }) => reason),
        ['it was withdrawn on another machine'],
      );
      await desk.memory.team.pull();
      assert.deepEqual(await sessionsOf(desk.memory), ['at-desk', 'on-laptop']);

      await desk.memory.import({ paths: [laptop.codex('on-laptop').file] });
      for (const step of ['imported', 'rebuilt']) {
        const { sessions } = await desk.memory.sessions();
        assert.deepEqual(
          sessions.map(({ owner }) => owner),
          [undefined, undefined],
          step,
        );
        await desk.memory.reindex();
      }
    }),
  );

  it(
    'does not call a session withdrawn that it could not mark private, and that the next push would send again',
    inCrew(server, async (crew) => {
      const [author] = await crew.pair();
      author.claude('mine').user(ASK_RETRY).write('upload.js', RETRY);
      await author.push();
      fs.writeFileSync(join((await author.memory.status()).store, 'choices.json'), 'damaged');
      await assert.rejects(author.memory.team.withdraw({ session: 'mine' }), /choices\.json is damaged/);
    }),
  );

  it(
    "lets a teammate's session be forgotten, and come back",
    inCrew(server, async (crew) => {
      const [author, { memory }] = await crew.pair();
      const script = author.claude('theirs').user(ASK_RETRY).write('upload.js', RETRY);
      await author.push();
      await memory.team.pull();
      await memory.forget('theirs');
      script.user(ASK_SLUG).write('slug.js', SLUG);
      await author.push();
      assert.equal((await memory.team.pull()).added, 0);
      await memory.allowAgain('theirs');
      assert.equal((await memory.team.pull()).added, 1);
    }),
  );

  it(
    'keeps repositories apart, two from one starter too, and finds clones and copies that have no remote',
    inCrew(server, async (crew) => {
      const starter = await crew.join('author', { remote: null });
      const sibling = async (remote?: string): Promise<Teammate> => {
        const mate = await crew.join('author', { from: starter, remote });
        if (!remote) mate.git('remote', 'remove', 'origin');
        mate
          .claude(`of-${remote ? remote.slice(-1) : mate.root.slice(-1)}`)
          .user(ASK_RETRY)
          .write('upload.js', `${RETRY}// ${mate.root}\n`);
        mate.commit(`Work in ${mate.root}`);
        await mate.push();
        return mate;
      };
      const hosted = [
        await sibling('https://git.example.invalid/a'),
        await sibling('https://git.example.invalid/b'),
      ] as const;
      const [local, otherLocal] = [await sibling(''), await sibling('')];
      const sessionsPulledBy = async ({ memory }: Teammate): Promise<string[]> => (
        await memory.team.pull(),
        sessionsOf(memory)
      );
      assert.deepEqual(await Promise.all([...hosted, local, otherLocal].map(sessionsPulledBy)), [
        ['of-a'],
        ['of-b'],
        ['of-4'],
        ['of-5'],
      ]);

      assert.deepEqual(await sessionsPulledBy(await crew.join('author', { from: local, remote: null })), ['of-4']);
      assert.deepEqual(await sessionsPulledBy(await crew.join('author', { from: hosted[1], remote: null })), ['of-b']);
      const elsewhere = async (name: string, make: (root: string) => unknown): Promise<Teammate> => {
        const root = join(crew.sandbox.folder, name);
        make(root);
        const mate = Object.assign(new Teammate(root, `${root}-home`), { url: local.url });
        return Object.assign(mate, { memory: await crew.sandbox.open(mate) });
      };
      assert.deepEqual(
        await sessionsPulledBy(await elsewhere('copy', (root) => fs.cpSync(local.root, root, { recursive: true }))),
        ['of-4'],
      );
      const shallow = await elsewhere('shallow', (root) =>
        hosted[0].git('clone', '-q', '--depth', '1', `file://${hosted[0].root}`, root),
      );
      assert.deepEqual(await sessionsPulledBy(shallow), ['of-a']);
    }),
  );

  it(
    'searches the server as it does the local store, and pulls one session from there',
    inCrew(server, async (crew) => {
      const [author, { memory }] = await crew.pair();
      author
        .claude('retry')
        .user(ASK_RETRY)
        .write('upload.js', RETRY)
        .say('I wrote retryWithBackoff for the café. 上传失败时重试\0\ud800');
      author.codex('slug').user(`${ASK_SLUG}, and uploads too`).write('slug.js', SLUG);
      await author.push();
      const idsOf = async (query: string): Promise<string[]> =>
        (await memory.team.search({ query })).results.map(({ id }) => id);
      for (const query of [
        'retry backoff',
        'cafe',
        '失败',
        '"uploads fail"',
        'uploads -readable',
        'uploads file:upload.js',
      ])
        assert.deepEqual(await idsOf(query), ['retry:1'], query);
      assert.deepEqual(await idsOf('uploads readable'), ['slug:1', 'retry:1']);
      assert.deepEqual(await idsOf('uploads agent:codex'), ['slug:1']);
      for (const query of ['', "'; DROP TABLE x; --", '\\ & | ! :* (', '\0', 'pelican', 'uploads until:2020-01-01'])
        assert.deepEqual(await idsOf(query), [], query);
      await assert.rejects(idsOf('x '.repeat(6000)), /longer than 10000 characters/);
      assert.deepEqual(await sessionsOf(memory), []);
      await memory.team.pull({ session: 'slug' });
      assert.deepEqual(await sessionsOf(memory), ['slug']);
    }),
  );
});
