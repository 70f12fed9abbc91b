import assert from 'node:assert/strict';
import { agentTraceOf } from '../../../src/core/reports/agent-trace-export';
import { splitLines } from '../../../src/core/text/decode';
import { partsFor } from '../../support/parts';
import type { Project } from '../../support/project';
import { inSandbox } from '../../support/sandbox';
import { ASK_RETRY, ASK_SLUG, RETRY, SLUG, TOTAL } from '../../support/snippets';

interface Trace {
  version: string;
  id: string;
  vcs?: { revision: string };
  files: { path: string; conversations: { url: string; ranges: { start_line: number; end_line: number }[] }[] }[];
  metadata: { 'dev.backstory': { notes: { title: string; symbol?: string }[] } };
}

async function exported(project: Project): Promise<{ text: string; traces: Trace[] }> {
  const { text, records } = await agentTraceOf(await partsFor(project));
  const traces = splitLines(text).map((line) => JSON.parse(line) as Trace);
  assert.equal(traces.length, records);
  return { text, traces };
}

const rangesOf = ({ files }: Trace): string[] =>
  files.flatMap(({ path, conversations }) =>
    conversations.flatMap(({ url, ranges }) =>
      ranges.map((range) => `${path}:${range.start_line}-${range.end_line} ${url.split('/').at(-2) ?? ''}`),
    ),
  );

describe('The Agent Trace export', () => {
  it(
    'gives committed lines their numbers at the revision, and uncommitted ones a record without one',
    inSandbox(async (project, sandbox) => {
      project.claude('first').user(ASK_RETRY).write('a.js', RETRY);
      const revision = project.commit('Retry');
      project
        .claude('second')
        .user(ASK_SLUG)
        .write('a.js', SLUG + RETRY);
      await sandbox.imported(project);
      const { traces } = await exported(project);
      assert.deepEqual(
        traces.map((trace) => [trace.vcs?.revision, rangesOf(trace)]),
        [
          [revision, ['a.js:1-9 first']],
          [undefined, ['a.js:1-5 second']],
        ],
      );
    }),
  );

  it(
    'is the same each time, and holds no prompt and no path of the machine',
    inSandbox(async (project, sandbox) => {
      project.claude().user(ASK_RETRY).write('a.js', RETRY).user(ASK_SLUG).write('lib/b.js', SLUG);
      project.commit('Begin');
      await sandbox.imported(project);
      const { text, traces } = await exported(project);
      assert.equal((await exported(project)).text, text);
      assert.equal(new Set(traces.map(({ id }) => id)).size, 2);
      for (const { id, version } of traces) {
        assert.match(id, /^[\da-f]{8}-[\da-f]{4}-8[\da-f]{3}-8[\da-f]{3}-[\da-f]{12}$/);
        assert.equal(version, '0.1.0');
      }
      assert.ok(!text.includes(sandbox.folder) && !text.includes('CDN'));
    }),
  );

  it(
    'holds the notes in force, also of a file that no agent wrote',
    inSandbox(async (project, sandbox) => {
      project.write('bill.js', TOTAL).write('plain.js', SLUG).commit('Begin');
      const { notes } = await sandbox.open(project);
      await notes.record({ path: 'bill.js', symbol: 'invoiceTotal' }, { title: 'Round the tax once' });
      await notes.record({ path: 'plain.js' }, { title: 'Not agreed yet', proposed: true });
      const { traces } = await exported(project);
      assert.deepEqual(
        traces.map(({ files, metadata }) => [
          files,
          metadata['dev.backstory'].notes.map(({ symbol, title }) => [symbol, title]),
        ]),
        [[[{ path: 'bill.js', conversations: [] }], [['invoiceTotal', 'Round the tax once']]]],
      );
    }),
  );

  it(
    'is empty for a workspace without transcripts and notes',
    inSandbox(async (project) => {
      project.write('a.js', RETRY).commit('Begin');
      assert.equal((await exported(project)).text, '');
    }),
  );
});
