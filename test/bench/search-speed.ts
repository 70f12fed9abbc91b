import { join } from 'node:path';
import { parseArgs } from 'node:util';
import MiniSearch from 'minisearch';
import type { Memory } from '../../src/core/memory';
import { closeParts, partsOf } from '../../src/core/parts';
import type { SearchRequest } from '../../src/core/search/request';
import { Backlog } from '../../src/core/semantic/embedding-run';
import { Vectors } from '../../src/core/semantic/vectors';
import { Workspace } from '../../src/core/workspace/workspace';
import { fetchModel, MODEL_FOLDER } from '../support/model';
import type { Project } from '../support/project';
import { filesUnder, Sandbox } from '../support/sandbox';
import { Prose } from './prose';
import { millisecondsOf, percentile, spreadOf, timesOf } from './timing';

/** Warm queries on a large history, beside stock MiniSearch on the same turns. */

const TURNS_PER_SESSION = 20;
const QUERIES = 300;
const DIMENSIONS = 384;

/** Embedding so much would take hours, and comparing takes as long whatever the values: so most vectors are random. */
async function fillVectors(project: Project, memory: Memory, prose: Prose): Promise<number> {
  await memory.semantic.enable(MODEL_FOLDER);
  const stop = new AbortController();
  await memory.semantic.catchUp({ signal: stop.signal, onProgress: ({ share }) => share > 0 && stop.abort() });
  const parts = partsOf(await Workspace.open({ folder: project.root, env: project.env }));
  const vectors = new Vectors(filesUnder(join(parts.store.folder, 'vectors')).join());
  const hashes = [...(await new Backlog(parts, vectors).hashes())];
  const random = (): Float32Array => new Float32Array(DIMENSIONS).map(() => (prose.random() - 0.5) * 0.18);
  vectors.append(hashes.map((hash) => [hash, random()]));
  closeParts(parts);
  return hashes.length;
}

async function main(): Promise<void> {
  const { values } = parseArgs({
    options: { turns: { type: 'string', default: '50000' }, alone: { type: 'boolean' } },
  });
  const [sandbox, prose] = [new Sandbox(), new Prose(1)];
  const project = sandbox.project();
  const turns = Array.from({ length: Number(values.turns) }, (_, id) => ({
    id,
    prompt: prose.text(150),
    reply: prose.text(1250),
  }));
  for (let at = 0; at < turns.length; at += TURNS_PER_SESSION) {
    const script = project.claude();
    for (const { prompt, reply } of turns.slice(at, at + TURNS_PER_SESSION)) script.user(prompt).say(reply);
  }
  const queries = (): string[] =>
    Array.from({ length: QUERIES }, () => {
      const [words = [], from] = [turns[prose.below(turns.length)]?.reply.match(/\w+/g) ?? undefined, prose.below(150)];
      return words.slice(from, from + 2 + prose.below(9)).join(' ');
    });
  try {
    const memory = await sandbox.open(project);
    console.log(
      `${turns.length} turns: imported in ${((await millisecondsOf(() => memory.import({}))) / 1000).toFixed(1)} s`,
    );
    const asked = queries();
    const measure = async (
      label: string,
      request: Partial<SearchRequest>,
      shape = (query: string): string => query,
    ): Promise<number> => {
      const search = (query: string): Promise<unknown> => memory.search({ ...request, query: shape(query) });
      // Other queries warm it up, so that none is asked twice.
      const early = await timesOf(queries(), search);
      const times = await timesOf(asked, search);
      console.log(`${label.padEnd(22)}${spreadOf(times)} (the first 50: ${spreadOf(early.slice(0, 50))})`);
      return percentile(times, 0.95);
    };
    const keyword = await measure('Keyword', { mode: 'keyword' });
    await measure('  while typing', { mode: 'keyword', typing: true }, (query) => query.slice(0, -1));
    await measure('  with a typo', { mode: 'keyword' }, (query) => query.replace(/(\w{4})(\w)/, '$1q$2'));
    await measure('  with a phrase', { mode: 'keyword' }, (query) => query.replace(/^\w+ \w+/, '"$&"'));
    await fetchModel();
    await measure(`Hybrid, ${await fillVectors(project, memory, prose)}`, { mode: 'hybrid' });
    if (values.alone) return;

    const stock = new MiniSearch({ fields: ['prompt', 'reply'] });
    const built = await millisecondsOf(() => stock.addAll(turns));
    await timesOf(queries().slice(0, 20), (query) => stock.search(query));
    const times = await timesOf(asked, (query) => stock.search(query));
    const ratio = (percentile(times, 0.95) / keyword).toFixed(0);
    console.log(
      `${'Stock MiniSearch'.padEnd(22)}${spreadOf(times)}: ${ratio}× the keyword p95; built in ${(built / 1000).toFixed(1)} s`,
    );
  } finally {
    sandbox.dispose();
  }
}

void main();
