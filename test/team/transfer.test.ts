import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { BATCH } from '../../src/core/team/batches';
import { sessionsOf } from '../support/answers';
import { ADMIN, usePostgres } from '../support/postgres';
import { relayTo } from '../support/relay';
import { ASK_RETRY, RETRY } from '../support/snippets';
import { inCrew, type Crew, type Teammate } from '../support/teammates';
import { until } from '../support/until';

function work(mate: Teammate, prefix: string, count: number): void {
  for (let n = 0; n < count; n++)
    mate.claude(`${prefix}-${n}`).user(`${ASK_RETRY} ${n}`).write(`${prefix}${n}.js`, RETRY);
}

/** Text that takes three bytes a character and cannot be compressed. */
const noise = (characters: number): string =>
  Array.from(new Uint16Array(randomBytes(characters * 2).buffer), (code) =>
    String.fromCharCode(0x4e00 + (code % 20_000)),
  ).join('');

const countOn = async (crew: Crew): Promise<number> => (await crew.sql(ADMIN, 'SELECT FROM backstory.sessions')).length;

describe('Pushing and pulling', () => {
  const server = usePostgres();

  it(
    'go in batches bounded by bytes and by count, past an item that is too large or refused, and a repeat sends only those',
    inCrew(server, async (crew) => {
      const [author] = await crew.pair();
      work(author, 'small', 120);
      for (const [name, turns] of Object.entries({ a: 12, b: 12, c: 12, huge: 40 })) {
        const script = author.claude(`large-${name}`);
        for (let turn = 0; turn < turns; turn++) script.user(noise(20_000)).write(`${name}${turn}.js`, RETRY);
      }
      await crew.sql(ADMIN, "ALTER TABLE backstory.sessions ADD CONSTRAINT picky CHECK (session != 'small-7')");
      await author.memory.import({});
      const relay = await relayTo(crew.server.port);
      const url = crew.server.url('author', crew.database, relay);
      const pushes = (): Buffer[] => relay.statements().filter((each) => each.includes('backstory.push'));
      try {
        const first = await author.memory.team.push({ url, agreed: true });
        assert.deepEqual(
          [first.sent, first.skipped, first.failed.map(({ session }) => session).sort()],
          [122, [], ['large-huge', 'small-7']],
        );
        assert.match(first.failed.map(({ reason }) => reason).join(), /larger than 8 MB.*picky/);
        const sizes = pushes().map(({ length }) => length);
        assert.ok(Math.max(...sizes) < BATCH.bytes + 1000 && Math.max(...sizes) > BATCH.bytes / 2, sizes.join());
        assert.equal(Math.max(...pushes().map((each) => each.toString().split('"digest"').length - 1)), BATCH.items);

        await crew.sql(ADMIN, 'ALTER TABLE backstory.sessions DROP CONSTRAINT picky');
        relay.trips.length = 0;
        const { sent, unchanged } = await author.memory.team.push({ url });
        assert.deepEqual([sent, unchanged, pushes().length], [1, 122, 1]);
      } finally {
        relay.close();
      }
    }),
  );

  it(
    'lose nothing when the server is killed in mid-push, and catch up on work done offline',
    inCrew(server, async (crew) => {
      const [author, colleague] = await crew.pair();
      work(author, 'early', 120);
      // Holds up the second batch, so that the kill meets it in the middle of its statement.
      await crew.sql(
        ADMIN,
        `CREATE FUNCTION dawdle() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(60); RETURN NULL; END';
         CREATE TRIGGER dawdle AFTER INSERT ON backstory.sessions FOR EACH ROW WHEN (NEW.id = 60) EXECUTE FUNCTION dawdle()`,
      );
      const pushing = author.push();
      await until(
        'the second batch',
        async () => (await crew.sql(ADMIN, "SELECT FROM pg_stat_activity WHERE wait_event = 'PgSleep'")).length,
      );
      await crew.server.kill();
      try {
        const { sent, failed } = await pushing;
        assert.deepEqual([sent, failed.length], [50, 70]);
        work(author, 'offline', 3);
        await assert.rejects(author.push(), /nothing answers/);
        await author.memory.team.markPrivate({ session: 'early-119' });
      } finally {
        await crew.server.start();
      }
      assert.equal(await countOn(crew), 50);
      await crew.sql(ADMIN, 'DROP TRIGGER dawdle ON backstory.sessions');
      const { sent, withdrawn, unchanged, failed } = await author.push();
      assert.deepEqual([sent, withdrawn, unchanged, failed], [73, 1, 49, []]);
      assert.equal((await colleague.memory.team.pull()).added, 122);
    }),
  );

  it(
    'miss nothing when pushes commit out of order',
    inCrew(server, async (crew) => {
      const [author, colleague] = await crew.pair();
      const reader = await crew.join('colleague', { from: author });
      work(author, 'slow', 1);
      await author.push();
      const slow = await crew.server.connect('author', crew.database);
      try {
        await slow.query(`BEGIN; INSERT INTO backstory.sessions (repository, agent, session, machine, digest, content)
                          SELECT repository, agent, 'begun-first', machine, digest, content FROM backstory.sessions`);
        work(colleague, 'quick', 1);
        await colleague.push();
        await reader.memory.team.pull();
        assert.deepEqual(await sessionsOf(reader.memory), ['quick-0', 'slow-0']);
        await slow.query('COMMIT');
      } finally {
        await slow.end();
      }
      await reader.memory.team.pull();
      assert.deepEqual(await sessionsOf(reader.memory), ['begun-first', 'quick-0', 'slow-0']);
    }),
  );

  it(
    'create the schema once, and bring everything, when several do so at the same time',
    inCrew(server, async (crew) => {
      const first = await crew.join('author');
      const mates = [first, await crew.join('author', { from: first }), await crew.join('author', { from: first })];
      const reader = await crew.join('author', { from: first });
      mates.forEach((mate, at) => work(mate, `mate${at}`, 90));
      const state = { isPushing: true };
      const pushes = Promise.all(mates.map((mate) => mate.push())).finally(() => (state.isPushing = false));
      while (state.isPushing)
        await reader.memory.team.pull().catch((error: unknown) => assert.match(String(error), /not been given/));
      assert.deepEqual(
        (await pushes).map(({ sent }) => sent),
        [90, 90, 90],
      );
      await reader.memory.team.pull();
      assert.equal((await reader.memory.sessions()).total, 270);
      assert.equal((await first.memory.team.pull()).added, 180);
    }),
  );

  it(
    'take one statement for a pull with nothing new, and miss nothing after a backup is restored',
    inCrew(server, async (crew) => {
      const [author, colleague] = await crew.pair();
      work(author, 'a', 3);
      await author.push();
      const relay = await relayTo(crew.server.port);
      const pull = async (): Promise<number> =>
        (await colleague.memory.team.pull({ url: crew.server.url('colleague', crew.database, relay) })).added;
      try {
        assert.equal(await pull(), 3);
        relay.trips.length = 0;
        assert.deepEqual([await pull(), relay.statements().length], [0, 1]);

        await crew.sql(ADMIN, 'DELETE FROM backstory.sessions; UPDATE backstory.repositories SET last_change = 0');
        work(author, 'b', 2);
        assert.equal((await author.push()).sent, 5);
        assert.equal(await pull(), 2);
      } finally {
        relay.close();
      }
    }),
  );
});
