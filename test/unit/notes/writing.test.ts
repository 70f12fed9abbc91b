import assert from 'node:assert/strict';
import { formatEntry, parseEntry } from '../../../src/core/notes/format/entry-file';
import type { Note } from '../../../src/core/notes/note';
import { parseNoteInput } from '../../../src/core/notes/note-input';
import { itWithNotes } from '../../support/notes';
import { filesUnder } from '../../support/sandbox';

const parse = (text: string): Note => parseEntry(text, '.backstory/notes/by-hand.md', 0) as Note;

describe("A note's file", () => {
  const DETAILS = {
    kind: 'constraint',
    why: 'Signed URLs expire.\n\n```sh\n## How\n```',
    how: 'A loop.',
    rejected: [{ option: 'A queue: SQS', reason: 'One more service.\nAnd a bill.' }],
    dependsOn: [
      { target: 'src/b.js#invoiceTotal', assumption: 'It is in cents' },
      { target: undefined, assumption: 'The CDN is idempotent' },
    ],
    tags: ['cdn', 'yes'],
    agent: 'codex',
    turn: 'some-session:3',
    extra: { ticket: { id: 12, done: false } },
  };

  itWithNotes('holds every field, and gives it back', async ({ project, memory, note }) => {
    const id = await note('a.js#retryUpload', 'Three attempts: no more', DETAILS);
    const read = (await memory.notes.review(id)).note;
    const { kind, why, how, rejected, dependsOn, tags, agent, turn, extra } = read;
    assert.deepEqual(
      JSON.stringify({ kind, why, how, rejected, dependsOn, tags, agent, turn, extra }),
      JSON.stringify(DETAILS),
    );
    assert.deepEqual([read.author, read.commit], ['dev', project.git('rev-parse', 'HEAD')]);
    const text = project.read(read.file);
    assert.match(text, /^---\n\n# Three attempts: no more\n\nSigned URLs expire\./m);
    assert.match(
      text,
      /^## Depends on\n\n- \[\[src\/b.js#invoiceTotal\]\]: It is in cents\n- The CDN is idempotent\n$/m,
    );
    assert.equal(formatEntry(parseEntry(text, read.file, 0) as Note), text);
  });

  it('needs little when it is written by hand', () => {
    const { id, kind, state, title, path, tags, rejected, why } = parse(
      '---\npath: .\\src\\b.js\ntags: one, two\n---\nRound once\n\n## Rejected alternatives\n* Floats - they drift\n\n## Later\nMore.\n',
    );
    assert.deepEqual(
      [id, kind, state, title, path, tags, rejected, why],
      [
        ...['by-hand', 'decision', 'active', 'Round once', 'src/b.js', ['one', 'two']],
        ...[[{ option: 'Floats', reason: 'they drift' }], '## Later\nMore.'],
      ],
    );
  });

  it('names the cause and the line when it is broken', () => {
    const faults = [
      '---\nkind: fact\nstate: maybe\n---\n# A\n',
      '---\nkind: fact\npath: ../../etc\n---\n# A\n',
      '---\nsymbol: run\n---\n# A\n',
      '---\nkind: fact\n---\n',
      '---\nkind: fact\n---\n# A\n<<<<<<< HEAD\none\n=======\ntwo\n>>>>>>> other\n',
    ].map(parse);
    assert.deepEqual(faults, [
      { problem: 'state must be one of active, flagged, proposed, superseded, retired', line: 3 },
      { problem: 'path must lie inside the workspace, and be relative to it', line: 3 },
      { problem: 'it has a symbol but no path', line: 2 },
      { problem: 'it has no title', line: 3 },
      { problem: 'it has an unresolved merge conflict', line: 5 },
    ]);
    assert.match(JSON.stringify(parse('---\ntags: [one\nkind: fact\n---\n# A\n')), /its front matter is not YAML/);
  });

  itWithNotes('never holds a secret', async ({ project, note }) => {
    const secret = `ghp_${'aB3d'.repeat(9)}`;
    await note('.', `Use ${secret}`, {
      ...{ why: secret, how: secret, tags: [secret], extra: { list: [secret] } },
      rejected: [{ option: secret, reason: secret }],
      dependsOn: [{ assumption: secret }],
    });
    const [file = ''] = filesUnder(project.path('.backstory/notes'));
    assert.doesNotMatch(`${file} ${project.read(file.slice(project.root.length))}`, /aB3daB3d/i);
  });
});

describe('Notes given as JSON', () => {
  const titlesIn = (text: string, encoding: BufferEncoding = 'utf8'): unknown =>
    parseNoteInput(Buffer.from(text, encoding)).map(({ title }) => title);

  it('may be one object, a list or one a line, in any usual encoding', () => {
    assert.deepEqual(titlesIn('{\n"title": "é", "why": null\n}'), ['é']);
    assert.deepEqual(titlesIn('\ufeff[{"title": "é"}, {"title": "b"}]', 'utf16le'), ['é', 'b']);
    assert.deepEqual(titlesIn('{"title": "é"}\r\n\r\n{"title": "b"}\r\n'), ['é', 'b']);
  });

  it('may have null for what they leave out', () => {
    const [input] = parseNoteInput(Buffer.from('{"title": null, "tags": null, "dependsOn": {"target": null}}'));
    assert.equal(JSON.stringify(input), '{"dependsOn":[{"assumption":""}]}');
  });

  it('may spell their lists as text, and keep fields of their own', () => {
    const given = { rejected: 'Floats: they drift', dependsOn: ['a.js#f: is pure', 'The sun rises'], ticket: 5 };
    const [{ rejected, dependsOn, extra } = {}] = parseNoteInput(Buffer.from(JSON.stringify(given)));
    assert.deepEqual(rejected, [{ option: 'Floats', reason: 'they drift' }]);
    assert.deepEqual(dependsOn, [{ target: 'a.js#f', assumption: 'is pure' }, { assumption: 'The sun rises' }]);
    assert.deepEqual(extra, { ticket: 5 });
  });

  it('are refused with the cause', () => {
    for (const [text, message] of [
      ['', /Standard input is empty/],
      ['title: x', /is not JSON/],
      ['{"title": "a"}\n{"title"', /Line 2 of standard input is not JSON/],
      ['[{"title": "a"}, {"title": 5}]', /In note 2, title must be text/],
      ['{"title": "a", "path": "a.js"}', /name the code with "target"/],
    ] as const)
      assert.throws(() => titlesIn(text), message);
  });

  itWithNotes('are all written, or none', async ({ project, memory }) => {
    const requests = [{ note: { title: 'Good' } }, { target: { path: 'none.js' }, note: { title: 'Bad' } }];
    await assert.rejects(memory.notes.recordAll(requests), /none\.js/);
    assert.deepEqual(filesUnder(project.path('.backstory')), []);
  });
});

describe('"Keep as a note"', () => {
  const REASON = '`dayKey` uses UTC because the reports are compared across time zones.';
  const CODE = 'export function dayKey(date) {\n  const stamp = date.toISOString();\n  return stamp.slice(0, 10);\n}\n';

  itWithNotes('quotes a card or a passage, and names its turn', async ({ project, memory }) => {
    project.claude('days').user('group the reports by day, see [[wiki]]').write('day.js', CODE).say(REASON);
    await memory.import({});
    const target = { path: 'day.js', symbol: 'dayKey' };
    const { note } = await memory.notes.keepCard(target);
    assert.deepEqual(
      [note.kind, note.title, note.turn],
      ['intent', 'dayKey uses UTC because the reports are compared across time zones', 'days:1'],
    );
    assert.match(note.why ?? '', /^Reason:\n\n> dayKey uses UTC.*\n\nAsked:\n\n> group the reports by day/);
    await memory.notes.record(target, note);
    assert.deepEqual((await memory.notes.check()).problems, []);

    assert.deepEqual(await memory.notes.keepPassage({ session: 'days', turn: 1, text: 'Uses UTC. Always.' }), {
      note: { title: 'Uses UTC', why: '> Uses UTC. Always.', turn: 'days:1' },
      files: ['day.js'],
    });
  });

  itWithNotes('says so where there is nothing to keep', async ({ project, memory }) => {
    project.write('day.js', CODE);
    await assert.rejects(memory.notes.keepCard({ path: 'day.js', symbol: 'dayKey' }), /nothing to keep/);
  });
});
