import fs from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { sumOf } from '../../src/core/support/collections';
import { ADMIN, Postgres } from '../support/postgres';
import { relayTo } from '../support/relay';
import { filesUnder, Sandbox } from '../support/sandbox';
import { Crew, type Teammate } from '../support/teammates';
import { Prose } from './prose';
import { millisecondsOf, percentile, spreadOf, timesOf } from './timing';

/** Many users push into one repository of a real PostgreSQL, while one more pulls. */

const TURNS = 3;
const FILES = 50;
const SAMPLES = Array.from({ length: 60 }, (_, at) => at);
const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(1)} MB`;

function work(mate: Teammate, prose: Prose, name: string, count: number): void {
  for (let session = 0; session < count; session++) {
    const script = mate.claude(`${name}-${session}`);
    for (let turn = 0; turn < TURNS; turn++) {
      const body = Array.from(
        { length: 12 },
        (_, at) => `  const ${prose.word()}${at} = input.${prose.word()}(${at});`,
      );
      const path = `src/module${prose.below(FILES)}.ts`;
      const content = `export function ${prose.word()}Step(input) {\n${body.join('\n')}\n}\n`;
      mate.write(path, content);
      script
        .user(prose.text(300))
        .tool('Write', { file_path: mate.path(path), content })
        .say(prose.text(1000));
    }
  }
}

async function idlePull(crew: Crew, reader: Teammate): Promise<string> {
  const relay = await relayTo(crew.server.port);
  const pull = (): Promise<unknown> =>
    reader.memory.team.pull({ url: crew.server.url('reader', crew.database, relay) });
  try {
    await pull();
    Object.assign(relay, { trips: [], bytesReceived: 0 });
    await pull();
    const facts = `${relay.statements().length} statement, ${relay.bytesReceived} bytes with the login`;
    const times = await timesOf(SAMPLES, () => reader.memory.team.pull());
    const logins = await timesOf(SAMPLES, () => crew.sql('reader', 'SELECT 1'));
    const ratio = percentile(times, 0.5) / percentile(logins, 0.5);
    return `${facts}; ${spreadOf(times)}, ${ratio.toFixed(2)}× a login with SELECT 1`;
  } finally {
    relay.close();
  }
}

async function measure(crew: Crew, roles: readonly string[], sessions: number): Promise<void> {
  const prose = new Prose(1);
  const first = await crew.join(roles[0] ?? '');
  await first.memory.team.setUp();
  for (const role of [...roles.slice(1), 'reader']) await first.memory.team.grant({ role, access: 'write' });
  const [reader, mates] = [await crew.join('reader', { from: first }), [first]];
  for (const role of roles.slice(1)) mates.push(await crew.join(role, { from: first }));

  let total = 0;
  for (const [round, share] of [0.01, 0.09, 0.9].entries()) {
    const each = Math.round((sessions * share) / mates.length);
    for (const [at, mate] of mates.entries()) {
      work(mate, prose, `user${at}-round${round}`, each);
      await mate.memory.import({});
    }
    const pushing = await millisecondsOf(() =>
      Promise.all(mates.map(({ memory }) => memory.team.push({ agreed: true }))),
    );
    const pulling = await millisecondsOf(() => reader.memory.team.pull());
    total += each * mates.length;
    const held = (await reader.memory.sessions({ limit: 1 })).total;
    if (held !== total) throw new Error(`The reader has ${held} sessions of ${total}.`);
    console.log(
      `${total} sessions: the new ones pushed at once in ${(pushing / 1000).toFixed(1)} s, and pulled in ${(pulling / 1000).toFixed(1)} s`,
    );
    console.log(`  a pull with nothing new: ${await idlePull(crew, reader)}`);
  }

  console.log(
    `A push with nothing new: ${spreadOf(await timesOf(SAMPLES.slice(0, 10), () => first.memory.team.push()))}`,
  );
  await crew.sql(ADMIN, 'VACUUM ANALYZE');
  const searches = await timesOf(SAMPLES, () => reader.memory.team.search({ query: prose.words(2 + prose.below(4)) }));
  console.log(`search --team: ${spreadOf(searches)}`);
  const [sizes] = await crew.sql<Record<string, string>>(
    ADMIN,
    `SELECT (SELECT sum(octet_length(content)) FROM backstory.sessions) AS content, sum(pg_total_relation_size(oid)) AS all
     FROM pg_class WHERE relnamespace = 'backstory'::regnamespace AND relkind = 'r'`,
  );
  const local = sumOf(filesUnder(join(reader.home, 'store')), (file) => fs.statSync(file).size);
  console.log(
    `Content ${megabytes(Number(sizes?.content))}, on the server ${megabytes(Number(sizes?.all))}, at the reader ${megabytes(local)}`,
  );
}

async function main(): Promise<void> {
  const { values } = parseArgs({
    options: { users: { type: 'string', default: '20' }, sessions: { type: 'string', default: '20000' } },
  });
  const roles = Array.from({ length: Number(values.users) }, (_, at) => `user${at}`);
  const [server, sandbox] = [new Postgres(), new Sandbox()];
  try {
    await server.create([...roles, 'reader']);
    await measure(new Crew(sandbox, server, await server.database('user0')), roles, Number(values.sessions));
  } finally {
    sandbox.dispose();
    await server.dispose();
  }
}

void main();
