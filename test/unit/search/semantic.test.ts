import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import type { Memory } from '../../../src/core/memory';
import { withHub } from '../../support/hub';
import { MODEL_FOLDER, useModel } from '../../support/model';
import type { Project } from '../../support/project';
import { filesUnder, inSandbox } from '../../support/sandbox';

function converse(project: Project): void {
  project.claude('login').user('users are signed out after an hour, keep their sessions alive');
  project.claude('photos').user('shrink the large photos before they are uploaded');
  project.claude('money').user('the invoice total is off by one cent because of rounding');
}

const first = async (memory: Memory, query: string): Promise<string | undefined> =>
  (await memory.search({ query })).results.map(({ session, title }) => session ?? title)[0];

const vectorFileOf = async (memory: Memory): Promise<string> =>
  filesUnder(join((await memory.status()).store, 'vectors')).join();

describe('Semantic search, with the real model', () => {
  useModel();

  it(
    'finds turns, notes and commits that share no word with the query, and only while it is on',
    inSandbox(async (project, sandbox) => {
      converse(project);
      project.commit('Translate the menu into French and German');
      const memory = await sandbox.imported(project);
      await memory.notes.record(undefined, { title: 'Never deploy on Fridays', why: 'Nobody is on call at weekends.' });
      const off = await memory.search({ query: 'resize big images', mode: 'hybrid' });
      assert.deepEqual([off.results, off.mode], [[], 'keyword']);
      assert.match(off.caveat ?? '', /Semantic search is off/);

      await memory.semantic.enable(MODEL_FOLDER);
      await memory.semantic.catchUp();
      assert.equal(await first(memory, 'resize big images'), 'photos');
      assert.equal(await first(memory, 'wrong bill amount'), 'money');
      assert.equal(await first(memory, 'support for other languages'), 'Translate the menu into French and German');
      assert.equal(await first(memory, 'which weekday releases are banned'), 'Never deploy on Fridays');
      assert.equal(await first(memory, 'zebra volcano'), undefined);
      assert.notEqual(await first(memory, 'resize big images -shrink'), 'photos');
      assert.deepEqual((await memory.search({ query: 'resize big images', mode: 'keyword' })).results, []);
      memory.semantic.disable();
      assert.equal(await first(memory, 'resize big images'), undefined);
    }),
  );

  it(
    'embeds the newest first, searches meanwhile, and goes on where it stopped',
    inSandbox(async (project, sandbox) => {
      project.claude('oldest').user('the invoice total is off by one cent');
      for (let n = 0; n < 30; n++) project.claude().user(`rename the helper number ${n}`);
      project.claude('newest').user('shrink the large photos');
      const memory = await sandbox.imported(project);
      await memory.semantic.enable(MODEL_FOLDER);
      const stop = new AbortController();
      await memory.semantic.catchUp({ signal: stop.signal, onProgress: ({ share }) => share > 0 && stop.abort() });
      assert.equal(await first(memory, 'resize big images'), 'newest');
      assert.notEqual(await first(memory, 'wrong bill amount'), 'oldest');
      assert.equal(await first(memory, 'invoice'), 'oldest');
      assert.match((await memory.search({ query: 'invoice' })).caveat ?? '', /covers 50% so far/);

      // Half a record, as a killed run leaves it.
      fs.appendFileSync(await vectorFileOf(memory), 'torn');
      const [again, shares] = [await sandbox.open(project), [] as number[]];
      await again.reindex();
      await again.semantic.catchUp({ onProgress: ({ share }) => shares.push(share) });
      assert.deepEqual(shares, [0.5]);
      assert.equal(await first(memory, 'wrong bill amount'), 'oldest');
    }),
  );

  it(
    "drops a forgotten session's vectors, and all of them on request",
    inSandbox(async (project, sandbox) => {
      converse(project);
      const memory = await sandbox.imported(project);
      await memory.semantic.enable(MODEL_FOLDER);
      await memory.semantic.catchUp();
      const file = await vectorFileOf(memory);
      const recordsIn = (): number => Math.round(fs.statSync(file).size / 400);
      assert.equal(recordsIn(), 3);
      await memory.forget('money');
      assert.deepEqual([recordsIn(), await first(memory, 'resize big images')], [2, 'photos']);
      memory.semantic.disable({ purge: true });
      assert.deepEqual([fs.existsSync(file), fs.existsSync(MODEL_FOLDER)], [false, true]);
    }),
  );

  it(
    'downloads once and with progress, and keeps nothing that is not intact',
    inSandbox((project, sandbox) =>
      withHub(async (hub) => {
        const { semantic } = await sandbox.open(project, { env: { ...project.env, HF_ENDPOINT: hub.url } });
        const hasWeights = (): boolean => filesUnder(sandbox.home).some((file) => file.includes('.onnx'));
        for (const [fault, message] of [
          ['altered', /wrong checksum/],
          ['cut off', /Cannot download/],
        ] as const) {
          hub.fault = fault;
          for (const name of [undefined, 'someone/another']) await assert.rejects(semantic.enable(name), message);
          assert.deepEqual([hasWeights(), semantic.model()], [false, undefined]);
        }
        await assert.rejects(semantic.enable('nobody/nothing'), /no public model with ONNX weights/);
        await assert.rejects(semantic.enable('../outside'), /neither a folder nor a model's name/);
        await assert.rejects(semantic.enable(project.root), /holds no model/);

        [hub.fault, hub.fetched] = [undefined, []];
        const shares: number[] = [];
        for (let run = 0; run < 2; run++)
          await semantic.enable(undefined, { onProgress: ({ share }) => shares.push(share) });
        assert.deepEqual(hub.fetched, ['onnx/model_quantized.onnx']);
        assert.ok(shares.length > 2 && shares.at(-1) === 1);
        await semantic.enable('someone/another');
        assert.equal(semantic.model(), 'someone/another');
      }),
    ),
  );
});
