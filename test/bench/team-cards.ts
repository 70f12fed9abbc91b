import fs from 'node:fs';
import { join } from 'node:path';
import { parseSymbols } from '../../src/core/code/symbols';
import type { Target } from '../../src/core/code/target';
import { Memory } from '../../src/core/memory';
import { sumOf } from '../../src/core/support/collections';
import { textOf } from '../../src/core/support/files';
import { SCOPES } from '../../src/core/team/results';
import type { Change } from '../../src/core/why/answers';
import { ADMIN, Postgres } from '../support/postgres';
import { filesUnder } from '../support/sandbox';
import { withCase, type Case } from './case';

/** Shares real transcripts, and compares a teammate's answers with the author's own. It takes repositories, as `attribution.ts` does. */

const FUNCTIONS = 100;

/** Of functions spread evenly over those that have an origin. */
async function originsIn({ workspace, memory }: Case): Promise<[Target, Change][]> {
  const targets: Target[] = [];
  for (const path of workspace.lines('ls-files', '*.ts', '*.tsx', '*.go', '*.py')) {
    const text = textOf(join(workspace.path, path));
    const { ranges } = text ? await memory.blame({ path }) : { ranges: [] };
    for (const { nameLine: line } of (ranges.length > 0 &&
      (await parseSymbols(path, fs.readFileSync(join(workspace.path, path), 'utf8')))) ||
      [])
      if (ranges.some(({ start, end }) => start <= line && line <= end))
        targets.push({ path, around: { start: line, end: line } });
  }
  const origins: [Target, Change][] = [];
  for (const target of targets.filter((_, at) => at % Math.ceil(targets.length / FUNCTIONS) === 0)) {
    const { origin } = await memory.why(target);
    if (origin) origins.push([target, origin]);
  }
  return origins;
}

async function measure(built: Case, server: Postgres): Promise<void> {
  const { workspace, memory } = built;
  const origins = await originsIn(built);
  const turns = sumOf((await memory.sessions()).sessions, (session) => session.turns);
  for (const scope of SCOPES) {
    const database = await server.database('author');
    const [url, home] = [server.url('author', database), join(workspace.path, '..', scope)];
    const plan = await memory.team.plan({ url, scope });
    const { sent, skipped, failed } = await memory.team.push({ url, scope, agreed: true });
    const theirs = await Memory.open({ folder: workspace.path, env: { HOME: home, BACKSTORY_HOME: home } });
    await theirs.team.pull({ url });
    const same = { turn: 0, asked: 0, reason: 0 };
    for (const [target, own] of origins) {
      const told = (await theirs.why(target)).origin;
      same.turn += Number(own.session === told?.session && own.turn === told.turn);
      same.asked += Number(own.asked === told?.asked);
      same.reason += Number(own.reason === told?.reason);
    }
    theirs.close();
    await server.sql(ADMIN, database, 'VACUUM');
    const [sizes] = await server.sql(
      ADMIN,
      database,
      `SELECT (SELECT sum(octet_length(content)) FROM backstory.sessions) AS content, sum(pg_total_relation_size(oid)) AS all
       FROM pg_class WHERE relnamespace = 'backstory'::regnamespace AND relkind = 'r'`,
    );
    const each = (bytes: unknown): string => `${(Number(bytes) / sent / 1e3).toFixed()} KB`;
    const local = sumOf(filesUnder(home), (file) => fs.statSync(file).size);
    console.log(
      `  ${scope}: ${sent} sessions sent, ${skipped.length} skipped, ${failed.length} failed; ${sumOf(plan.send, (one) => one.turns)} of ${turns} turns`,
    );
    console.log(
      `    of ${origins.length} functions, the same turn for ${same.turn}, request for ${same.asked}, reason for ${same.reason}`,
    );
    console.log(
      `    a session: ${each(sizes?.content)} packed, ${each(sizes?.all)} on the server, ${each(local)} at a teammate's`,
    );
  }
}

async function main(repositories: readonly string[]): Promise<void> {
  const server = new Postgres();
  try {
    await server.create(['author']);
    for (const repository of repositories) {
      console.log(repository);
      await withCase(repository, (built) => measure(built, server));
    }
  } finally {
    await server.dispose();
  }
}

void main(process.argv.slice(2));
