import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { Database } from '../../../src/core/index/storage/database';
import { Postings, POSTINGS_SCHEMA } from '../../../src/core/index/text/postings';
import { termsOf } from '../../../src/core/text/words';
import { filesUnder, inSandbox } from '../../support/sandbox';

const LAYOUT = { format: 2, schema: `CREATE TABLE notes (text TEXT); ${POSTINGS_SCHEMA}` };

const open = (folder: string, format = LAYOUT.format): Promise<Database> =>
  Database.open(folder, { ...LAYOUT, format }, false);
const countIn = (db: Database): number | undefined => db.column<number>('SELECT count(*) FROM notes')[0];

function add(db: Database, count: number): void {
  for (let n = 0; n < count; n++) db.run('INSERT INTO notes VALUES (?)', `${n}`.repeat(500));
  db.save();
}

describe("The index's file", () => {
  it(
    'grows by what changed, and a reader keeps the state that it opened',
    inSandbox(async ({ root: folder }) => {
      const writer = await open(join(folder, 'db'));
      add(writer, 2000);
      const [reader, before] = [await open(join(folder, 'db')), writer.pages.savedBytes];
      assert.equal(reader.pages.isBehind(), false);
      add(writer, 1);
      assert.ok(writer.pages.savedBytes - before < 20_000);
      assert.equal(reader.pages.isBehind(), true);
      assert.equal(countIn(await open(join(folder, 'db'))), 2001);
      // Enough for the file to be written anew, under the reader.
      add(writer, 3000);
      assert.deepEqual([countIn(reader), countIn(await open(join(folder, 'db')))], [2000, 5001]);
      assert.equal(filesUnder(join(folder, 'db')).length, 1);
      assert.deepEqual(writer.column('PRAGMA integrity_check'), ['ok']);
    }),
  );

  it(
    'ignores a commit that was cut short anywhere, and writes over it',
    inSandbox(async ({ root }) => {
      const folder = join(root, 'db');
      const writer = await open(folder);
      add(writer, 10);
      const start = writer.pages.savedBytes;
      add(writer, 10);
      const [file = ''] = filesUnder(folder);
      const whole = fs.readFileSync(file);
      const unsealed = Buffer.from(whole).fill(0, start, start + 12);
      for (const torn of [
        ...[1, 12, 20, 5000].map((more) => whole.subarray(0, start + more)),
        whole.subarray(0, -1),
        unsealed,
      ]) {
        fs.writeFileSync(file, torn);
        const next = await open(folder);
        assert.equal(countIn(next), 10);
        add(next, 1);
        assert.equal(countIn(await open(folder)), 11);
      }
    }),
  );

  it(
    "never mixes two writers' pages",
    inSandbox(async ({ root }) => {
      const folder = join(root, 'db');
      add(await open(folder), 10);
      const [one, two] = [await open(folder), await open(folder)];
      add(one, 20);
      add(two, 5);
      const after = await open(folder);
      assert.deepEqual([countIn(after), after.column('PRAGMA integrity_check')], [15, ['ok']]);
    }),
  );

  it(
    'starts anew over an older format, and refuses a newer one',
    inSandbox(async ({ root }) => {
      const folder = join(root, 'db');
      add(await open(folder, 1), 3);
      const upgraded = await open(folder, 2);
      assert.equal(countIn(upgraded), 0);
      add(upgraded, 1);
      await assert.rejects(open(folder, 1), /written by a newer Backstory/);
    }),
  );
});

describe('Postings', () => {
  it(
    'are the same however they are split into saves',
    inSandbox(async ({ root }) => {
      const word = fc.oneof(
        fc.stringMatching(/^[abB_]{1,3}$/),
        fc.stringMatching(/^[a-z]{30,120}$/),
        fc.constantFrom('—', '.', 'retryWithBackoff'),
      );
      const passage = fc
        .tuple(fc.array(word, { maxLength: 60, size: 'max' }), fc.constantFrom('', '', '重 𠀀 ｚ é'), fc.boolean())
        .map(([words, other, isSaved]) => ({ text: [...words, other].join(' '), isSaved }))
        .map((each) => ({ ...each, terms: termsOf(each.text) }));
      const property = fc.asyncProperty(fc.array(passage, { maxLength: 40, size: 'max' }), async (passages) => {
        const db = await open(join(root, 'unsaved'));
        const postings = new Postings(db);
        passages.forEach(({ text, terms, isSaved }, at) => {
          assert.equal(postings.add(at * 300 + 1, text), terms.length);
          if (isSaved) postings.flush();
        });
        const all = [...new Set(passages.flatMap(({ terms }) => terms))];
        for (const each of all) {
          const counts = passages.map(({ terms }, at) => [at * 300 + 1, terms.filter((own) => own === each).length]);
          assert.deepEqual([...postings.listOf(each, false)], counts.filter(([, count]) => count).flat());
        }
        assert.deepEqual(postings.termsStartingWith('a').sort(), all.filter((each) => each.startsWith('a')).sort());
        db.close();
      });
      await fc.assert(property, { seed: 7, numRuns: 25 });
    }),
  );
});
