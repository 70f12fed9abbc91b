import assert from 'node:assert/strict';
import fs from 'node:fs';
import { murmur3Of } from '../../../src/core/records/agent-trace/murmur';
import { agentTraceOf } from '../../../src/core/reports/agent-trace-export';
import { shapedLike } from '../../support/cli';
import { partsFor } from '../../support/parts';
import type { Project } from '../../support/project';
import { sha256, traceRecord, writeRef } from '../../support/records';
import { inSandbox } from '../../support/sandbox';
import { ASK_RETRY, ASK_SLUG, ASK_TOTAL, RETRY, SLUG, TOTAL } from '../../support/snippets';
import { check } from './check';

const TRACES = '.agent-trace/traces.jsonl';
const ALL = { start_line: 1, end_line: 9 };
const HASHED = { ...ALL, content_hash: sha256(RETRY.trimEnd()) };
const HOOK = { metadata: { conversation_id: 'chat-1' } };
const WHOLE = { source: 'agent-trace', scope: 'lines', agent: 'cursor', model: 'maker/model-two', lines: 9 } as const;

interface Revision {
  vcs: { type: string; revision: string };
}

const at = (revision: string): Revision => ({ vcs: { type: 'git', revision } });
const committed = (p: Project): Revision => at(p.write('a.js', RETRY).commit('Add'));

describe('Records in Agent Trace', () => {
  check(
    'count lines at their revision',
    (p) =>
      p
        .write(TRACES, traceRecord(p, [ALL], committed(p)))
        .write('a.js', SLUG + RETRY)
        .commit('Add slugs'),
    [{ ...WHOLE, introduced: true }],
  );

  check(
    'may give their numbers as text',
    (p) => p.write(TRACES, traceRecord(p, [{ start_line: '1', end_line: '9' }], committed(p))),
    [WHOLE],
  );

  check(
    'leave out the ranges of a person',
    (p) =>
      p.write(
        TRACES,
        traceRecord(p, [ALL, { start_line: 2, end_line: 3, contributor: { type: 'human' } }], committed(p)),
      ),
    [{ lines: 7 }],
  );

  check(
    'do not take the tool that wrote them for the agent',
    (p) => p.write(TRACES, traceRecord(p, [ALL], { ...committed(p), tool: { name: 'some-converter' } })),
    [{ ...WHOLE, agent: null }],
  );

  check(
    'are about the commit that their note hangs on',
    (p) => {
      const { revision } = committed(p).vcs;
      writeRef(p, 'refs/notes/agent-trace', {
        [revision]: JSON.stringify(JSON.parse(traceRecord(p, [ALL], at('abcdef0'))), null, 2),
      });
    },
    [WHOLE],
  );

  check(
    'of a hook are not about the commit that they name, which came before the edit',
    (p) => p.write(TRACES, traceRecord(p, [HASHED], { ...committed(p), ...HOOK })),
    [],
  );

  check(
    'of a hook name only the file, for the next commit',
    (p) =>
      p
        .write(TRACES, traceRecord(p, [ALL], HOOK, '.\\a.js'))
        .write('a.js', RETRY)
        .commit('Add'),
    [{ scope: 'file', session: 'chat-1', lines: 0, time: '2026-03-12T09:00:20.000Z' }],
  );

  check(
    'of a hook are not about a commit after the next',
    (p) => {
      p.write(TRACES, traceRecord(p, [ALL], HOOK))
        .write('a.js', SLUG)
        .commit('Add slugs');
      p.write('a.js', SLUG + RETRY).commit('Add retries');
    },
    [],
  );

  check(
    'of a hook are placed by their hash, where the lines have shifted and are not committed',
    (p) => {
      p.write('a.js', SLUG).commit('Add slugs');
      p.write(TRACES, traceRecord(p, [HASHED], HOOK)).write('a.js', SLUG + RETRY);
    },
    [{ ...WHOLE, commit: null }],
  );

  check(
    'of a hook are placed by a MurmurHash of a text that ends in a line break',
    (p) => {
      const range = { start_line: 1, end_line: 10, content_hash: `murmur3:${murmur3Of(RETRY)}` };
      p.write(TRACES, traceRecord(p, [range], { metadata: { 'dev.claude.session_id': 'one' } }));
      p.write('a.js', RETRY + SLUG).commit('Add');
    },
    [{ ...WHOLE, session: 'one' }],
  );

  check(
    'of a hook need no range',
    (p) =>
      p
        .write(TRACES, traceRecord(p, [], HOOK))
        .write('a.js', RETRY)
        .commit('Add'),
    [{ scope: 'file' }],
  );

  check(
    'in a note count lines at its commit, though they name a session',
    (p) => {
      const { vcs } = committed(p);
      writeRef(p, 'refs/notes/agent-trace', { [vcs.revision]: traceRecord(p, [ALL], { vcs, ...HOOK }) });
    },
    [{ ...WHOLE, session: 'chat-1' }],
  );

  check(
    'are read in the flat form',
    (p) => {
      const record = {
        schema: 'agent-trace/v0.1.0',
        session_id: 'one',
        file_path: p.path('a.js'),
        tool: 'Edit',
        ...ALL,
      };
      p.write(TRACES, JSON.stringify({ ...record, timestamp: p.tick() }))
        .write('a.js', RETRY)
        .commit('Add');
    },
    [{ scope: 'file', agent: null, session: 'one' }],
  );

  check(
    'are read among broken ones, in UTF-16',
    (p) => {
      const vcs = committed(p);
      const ranges = [{ start_line: 9, end_line: 1 }, { start_line: '1' }, { start_line: 20, end_line: 1e15 }];
      const broken = [
        '<<<<<<< HEAD',
        '{"files": 3',
        '[null]',
        traceRecord(p, ranges, vcs),
        traceRecord(p, [ALL], at('--all')),
      ];
      p.write(TRACES, Buffer.from(`\ufeff${[...broken, traceRecord(p, [ALL], vcs)].join('\r\n')}`, 'utf16le'));
      fs.mkdirSync(p.path('.agent-trace/folder.json'));
    },
    [WHOLE],
  );
});

describe('MurmurHash3', () => {
  it('gives the published values', () => {
    const texts = ['', 'test', 'Hello, world!', 'The quick brown fox jumps over the lazy dog'];
    assert.deepEqual(texts.map(murmur3Of), ['00000000', 'ba6bd213', 'c0363e43', '2e4ff723']);
  });
});

describe('The Agent Trace export', () => {
  it(
    'has the form that the specification asks for, and reads back where the transcripts are not',
    inSandbox(async (p, sandbox) => {
      p.claude('retry me/1').user(ASK_RETRY).write('a.js', RETRY);
      p.commit('Add retries');
      p.claude('slug')
        .user(ASK_SLUG)
        .edit('a.js', RETRY, SLUG + RETRY);
      const head = p.commit('Add slugs');
      p.claude('total').user(ASK_TOTAL).add('a.js', TOTAL);
      await sandbox.imported(p);
      const { text, records } = await agentTraceOf(await partsFor(p));

      const [first, second] = text
        .trimEnd()
        .split('\n')
        .map((line) => JSON.parse(line) as Record<string, unknown>);
      assert.equal(records, 2);
      assert.deepEqual(
        [first?.version, first?.vcs, second?.vcs],
        ['0.1.0', { type: 'git', revision: head }, undefined],
      );
      assert.match(String(first?.id), /^[\da-f]{8}-[\da-f]{4}-8[\da-f]{3}-8[\da-f]{3}-[\da-f]{12}$/);
      assert.ok(text.includes('"url":"backstory://conversation/claude-code/retry%20me%2F1/1"'));
      assert.ok(!text.includes(ASK_RETRY));

      p.write(TRACES, text)
        .write('a.js', `// Moved down.\n${p.read('a.js')}`)
        .commit('Add totals');
      const elsewhere = await sandbox.open(p, { workspaceId: 'elsewhere' });
      for (const [symbol, session, lines] of [
        ['retryUpload', 'retry me/1', 9],
        ['slugify', 'slug', 5],
        ['invoiceTotal', 'total', 5],
      ] as const) {
        const expected = { origin: null, records: [{ agent: 'claude-code', session, lines, introduced: true }] };
        assert.deepEqual(shapedLike(await elsewhere.why({ path: 'a.js', symbol }), expected), expected);
      }
    }),
  );
});
