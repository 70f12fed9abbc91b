import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { Sandbox } from '../support/sandbox';
import { RETRY } from '../support/snippets';
import { until } from '../support/until';

/** How soon a finished turn can be found, and what watching costs while nothing happens. */

const TURNS = 10;

async function main(): Promise<void> {
  const options = {
    sessions: { type: 'string', default: '5000' },
    idle: { type: 'string', default: '60' },
    poll: { type: 'boolean' },
  } as const;
  const { values } = parseArgs({ options });
  const sandbox = new Sandbox();
  const project = sandbox.project();
  for (let n = 0; n < Number(values.sessions); n++) project.claude().user(`task ${n}`).say('Done.');
  const memory = await sandbox.open(project);
  let [imports, reads] = [0, 0];
  const onError = (error: unknown): void => console.error(error);
  const watch = memory.watch({ poll: values.poll, onImported: () => imports++, onProgress: () => reads++, onError });
  try {
    await until('the first import', () => imports, 600_000);
    const script = project.claude();
    const delays: number[] = [];
    for (let n = 0; n < TURNS; n++) {
      await sleep(1500);
      const query = `landmark${n}`;
      script.user(query).write(`f${n}.js`, RETRY).say('Done.');
      const written = performance.now();
      const before = imports;
      await until(query, async () => imports > before && (await memory.search({ query })).results.length);
      delays.push(Math.round(performance.now() - written));
    }
    delays.sort((a, b) => a - b);
    console.log(`A turn is found after ${delays[TURNS >> 1] ?? 0} ms (median), ${delays.at(-1) ?? 0} ms at worst`);

    await sleep(5000);
    const [cpu, readsBefore] = [process.cpuUsage(), reads];
    await sleep(Number(values.idle) * 1000);
    const { user, system } = process.cpuUsage(cpu);
    console.log(
      `Idle: ${((user + system) / Number(values.idle) / 10_000).toFixed(2)}% of one core, ${reads - readsBefore} reads of a transcript`,
    );
  } finally {
    watch.close();
    sandbox.dispose();
  }
}

void main();
