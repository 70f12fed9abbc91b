import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import type { Memory } from '../../../src/core/memory';
import type { Project } from '../../support/project';
import { inSandbox } from '../../support/sandbox';
import { until } from '../../support/until';

const COUNT = 250;
const fileOf = (n: number): string => `.backstory/notes/n${n}.md`;
const note = (project: Project, n: number, title: string): Project =>
  project.write(fileOf(n), `---\ncreated: 2026-03-12\nticket: ${n}\n---\n# ${title}\n`);
const titleOf = async (memory: Memory, n: number): Promise<string> => (await memory.notes.review(fileOf(n))).note.title;

describe('A large folder of notes', () => {
  it(
    'reads the same from its cache, which follows edits and deletions and may be damaged',
    inSandbox(async (project, sandbox) => {
      project.claude().user('so that there is a store');
      for (let n = 0; n < COUNT; n++) note(project, n, `Note ${n} about ${n === 7 ? 'walruses' : 'nothing'}`);
      const first = await sandbox.imported(project);
      const cache = join((await first.status()).store, 'parsed-notes.bin');
      assert.ok(fs.readFileSync(cache).includes('walruses'));
      assert.deepEqual(await (await sandbox.open(project)).notes.overview(), await first.notes.overview());

      note(project, 3, 'Edited by hand');
      fs.rmSync(project.path(fileOf(7)));
      assert.equal(await titleOf(await sandbox.open(project), 3), 'Edited by hand');
      assert.ok(!fs.readFileSync(cache).includes('walruses'));
      fs.truncateSync(cache, 1000);
      assert.equal(await titleOf(await sandbox.open(project), 3), 'Edited by hand');
    }),
  );

  it(
    'shows a running process a new file at once, and an edit as soon as it is reported',
    inSandbox(async (project, sandbox) => {
      for (let n = 0; n < COUNT; n++) note(project, n, `Note ${n}`);
      const memory = await sandbox.open(project);
      assert.equal(await titleOf(memory, 3), 'Note 3');
      note(project, COUNT, 'Pulled');
      assert.equal(await titleOf(memory, COUNT), 'Pulled');
      note(project, 3, 'Edited by hand');
      await until('the edit', async () => (await titleOf(memory, 3)) === 'Edited by hand', 10_000);
    }),
  );
});
