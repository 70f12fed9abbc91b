import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { playDemo } from '../../demo/story';
import type { Memory } from '../../src/core/memory';
import { formatEntry, parseEntry } from '../../src/core/notes/format/entry-file';
import { redact } from '../../src/core/privacy/redact';
import { filesUnder, inSandbox } from '../support/sandbox';

/** SEED and RUNS, a multiple of the usual number, turn these into a longer hunt. */
const settings = (runs: number): { seed: number; numRuns: number } => ({
  seed: Number(process.env.SEED ?? 1),
  numRuns: runs * Number(process.env.RUNS ?? 1),
});

/** Texts made of the pieces that mean something to a parser, with any others between. */
const textOf = (pieces: readonly string[], maxLength = 14): fc.Arbitrary<string> =>
  fc
    .array(
      fc.oneof({ weight: 6, arbitrary: fc.constantFrom(...pieces) }, fc.string({ unit: 'grapheme', maxLength: 4 })),
      {
        maxLength,
        size: 'max',
      },
    )
    .map((parts) => parts.join(''));

async function answersOf(memory: Memory): Promise<unknown> {
  const { sessions } = await memory.sessions();
  const queries = ['retry upload', 'thumbnail height', 'review'];
  return {
    conversations: await Promise.all(sessions.map(({ session }) => memory.conversation(session))),
    blame: await Promise.all(['src/upload.ts', 'tools/thumbnails.py'].map((path) => memory.blame({ path }))),
    hits: await Promise.all(queries.map((query) => memory.search({ query, kind: 'turn' }))),
  };
}

describe('Whatever the input', () => {
  it(
    'transcripts that arrive in any pieces give the answers of one import',
    inSandbox(async (project, sandbox) => {
      playDemo(project);
      const files = filesUnder(project.home).map((path) => ({ path, bytes: fs.readFileSync(path) }));
      let stores = 0;
      const fresh = (): { env: Record<string, string> } => ({
        env: { ...project.env, BACKSTORY_HOME: join(sandbox.folder, `store${++stores}`) },
      });
      const expected = await answersOf(await sandbox.imported(project, fresh()));
      const step = fc.record({ share: fc.integer({ min: 0, max: 1000 }), isNewProcess: fc.boolean() });
      const property = fc.asyncProperty(fc.array(step, { minLength: 1, maxLength: 6 }), async (steps) => {
        const options = fresh();
        let memory = await sandbox.open(project, options);
        for (const { path } of files) fs.writeFileSync(path, '');
        for (const { share, isNewProcess } of [
          ...steps.sort((a, b) => a.share - b.share),
          { share: 1000, isNewProcess: false },
        ]) {
          for (const { path, bytes } of files)
            fs.appendFileSync(path, bytes.subarray(fs.statSync(path).size, (bytes.length * share) / 1000));
          if (isNewProcess) memory = await sandbox.open(project, options);
          await memory.import({});
        }
        assert.deepEqual(await answersOf(memory), expected);
      });
      await fc.assert(property, settings(12));
    }),
  );

  it(
    'a note reads as it was written',
    inSandbox(async (project, sandbox) => {
      const memory = await sandbox.open(project);
      const pieces = [
        'word',
        ' ',
        '\n',
        '\n\n',
        '---',
        '# ',
        '## Other',
        '- ',
        ': ',
        '\n```\n## How\n```\n',
        '"',
        "'",
        '[[a]]',
        '\\',
        '<<<<<<< ',
        '>>>>>>> ',
        '重',
      ];
      const title = textOf(pieces, 6).map((text) => `T ${text}`.replace(/\s+/g, ' ').trim());
      const prose = (more: string[]): fc.Arbitrary<string> => textOf([...pieces, ...more]).map((text) => `A ${text} z`);
      // In `why`, the heading of a section begins that section, as it does in a file that is written by hand.
      const [why, how] = [prose([]), prose(['## How', '## Rejected'])];
      const property = fc.asyncProperty(fc.record({ title, why, how }), async (given) => {
        const { id, file } = await memory.notes.record(undefined, given);
        const { note } = await memory.notes.review(id);
        fs.rmSync(project.path(file));
        assert.deepEqual([note.title, note.why, note.how], [given.title, given.why, given.how]);
      });
      await fc.assert(property, settings(60));
    }),
  );

  it(
    'no query throws, and every highlight lies in its snippet',
    inSandbox(async (project, sandbox) => {
      playDemo(project);
      const memory = await sandbox.imported(project);
      await memory.notes.record(undefined, { title: 'Retry three times', tags: ['cdn'] });
      const pieces = [
        ' ',
        ' ',
        '"',
        '“',
        '-',
        '*',
        '(',
        ')',
        '^',
        '\\',
        '_',
        ':',
        '\0',
        '\ud800',
        'OR',
        'NEAR',
        'NOT',
        'retry',
        'upload',
        'kind:',
        'file:',
        'tag:',
        'since:',
        'branch:',
        'March 31',
        '9999d',
        '重',
        '𠀀',
        'ß',
        'ﬃ',
        '¼',
        '__proto__',
      ];
      const property = fc.asyncProperty(textOf(pieces, 8), fc.boolean(), async (query, typing) => {
        for (const { snippet, highlights, score } of (await memory.search({ query, typing, browsing: typing }))
          .results) {
          assert.ok(score >= 0, `a score of ${score}`);
          assert.ok(highlights.every(([start, end]) => 0 <= start && start < end && end <= snippet.length));
        }
      });
      await fc.assert(property, settings(500));
    }),
  );

  it('no note file makes the parser throw, and what it reads it can write again', () => {
    const pieces = [
      '---\n',
      '\n',
      ': ',
      ':',
      ' ',
      '  ',
      '- ',
      '? ',
      '# ',
      '## Rejected',
      '## Depends on',
      '[',
      ']',
      '{',
      '}',
    ];
    const more = [
      '&a ',
      '*a',
      '!!',
      '<<',
      '|',
      '>',
      '"',
      "'",
      '\t',
      '\0',
      '1-2',
      '../',
      '1e999',
      '275760-09-14',
      'null',
    ];
    const fields = 'id kind state action note other path symbol lines tags created format __proto__ x'.split(' ');
    const text = textOf([...pieces, ...more, ...fields.map((name) => `\n${name}: `)], 12);
    const property = fc.property(text, text, (front, body) => {
      const entry = parseEntry(`---\n${front}\n---\n# Title\n${body}`, '.backstory/notes/a.md', 0);
      if (!('problem' in entry)) assert.ok(formatEntry(entry).includes(entry.title));
    });
    fc.assert(property, settings(3000));
  });

  it('redacting twice is redacting once', () => {
    const pieces = [
      'password',
      'token',
      'API_KEY',
      '--secret ',
      '=',
      ': ',
      '"',
      "'",
      '\\"',
      ' ',
      '\n',
      ',',
      ')',
      '&a=',
      'Bearer ',
      'https://u:',
      '@host',
      'curl -u a:',
      'ghp_',
      'key',
      'datadog',
      '>',
      '\\n',
      '-',
      'kind: Secret\ndata:\n  a: ',
      'q7Zx9Lm2Vb4Nc8Rt1Yw5',
      'abcd',
      '<private>',
      '</private>',
      '`',
      '-----BEGIN PRIVATE KEY-----',
    ];
    fc.assert(
      fc.property(textOf(pieces), (text) => assert.equal(redact(redact(text)), redact(text))),
      settings(20_000),
    );
  });
});
