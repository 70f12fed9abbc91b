import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';
import { resolveTarget } from '../../../src/core/code/target';
import type { Card } from '../../../src/core/why/card';
import { partsFor } from '../../support/parts';
import type { Project } from '../../support/project';
import {
  checkpointFiles,
  CHECKPOINTS_BRANCH,
  noteOnLines,
  takeTranscript,
  traceRecord,
  withCheckpoint,
  writeRef,
} from '../../support/records';
import { inSandbox } from '../../support/sandbox';
import { ASK_RETRY, RETRY } from '../../support/snippets';
import { RETRY_UPLOAD } from './check';

const SECRET = ['ghp', 'aB3dE6gH9jK2mN5pQ8sT1vW4yZ7bC0eF3hJ6'].join('_');

const linesOf = (card?: Card): unknown[] => [
  ...(card?.rows ?? []).map(({ label, text }) => `${label}: ${text}`),
  card?.byline,
];

/** A teammate's session, of which only the checkpoint is here. */
function checkpointed(p: Project, asked = ASK_RETRY, metadata: object = { model: 'model-one' }): string {
  const transcript = takeTranscript(p.claude('retry').user(asked).title('Upload work').write('a.js', RETRY));
  const hash = p.commit(withCheckpoint('Retry uploads'));
  writeRef(p, CHECKPOINTS_BRANCH, checkpointFiles(p, [{ id: 'retry', transcript, metadata }]));
  return hash;
}

describe('Records', () => {
  it(
    'make the card before their sessions are imported, and leave origin and blame to the transcripts',
    inSandbox(async (p, sandbox) => {
      checkpointed(p);
      const memory = await sandbox.open(p);
      assert.deepEqual(linesOf(await memory.card(RETRY_UPLOAD)), [
        `Asked: ${ASK_RETRY}`,
        'Claude Code (model-one) · 12 Mar 2026 · wrote 9 of 9 lines · according to Entire',
      ]);
      const { origin, changes, commits } = await memory.why(RETRY_UPLOAD);
      assert.deepEqual([origin, changes, commits[0]?.sessions], [null, [], []]);
      assert.deepEqual((await memory.blame({ path: 'a.js' })).ranges, []);
      assert.equal((await memory.sessions()).total, 0);
    }),
  );

  it(
    'stay off the card of code whose origin a transcript tells',
    inSandbox(async (p, sandbox) => {
      p.claude().user(ASK_RETRY).write('a.js', RETRY);
      writeRef(p, 'refs/notes/ai', { [p.commit('Add')]: noteOnLines('a.js', '1-9') });
      const card = await (await sandbox.imported(p)).card(RETRY_UPLOAD);
      assert.equal(card?.byline, 'Claude Code · 12 Mar 2026 · wrote 9 of 9 lines');
    }),
  );

  it(
    'tell how code began, where a transcript tells only of a change',
    inSandbox(async (p, sandbox) => {
      checkpointed(p);
      const { file } = p
        .claude()
        .user('name the storage gateway in the upload error')
        .edit('a.js', 'The CDN is', 'The storage gateway is');
      const memory = await sandbox.open(p);
      await memory.import({ paths: [file] });
      assert.deepEqual(linesOf(await memory.card(RETRY_UPLOAD)), [
        'Created: Claude Code (model-one) · 12 Mar 2026 · wrote 8 of 9 lines · according to Entire',
        `Asked: ${ASK_RETRY}`,
        'Changed for: name the storage gateway in the upload error',
        'Claude Code · 12 Mar 2026 · changed 2 of 9 lines',
      ]);
    }),
  );

  it(
    'that name only the file put no guessed request on the card',
    inSandbox(async (p, sandbox) => {
      p.write('a.js', RETRY).commit(withCheckpoint('Add'));
      writeRef(p, CHECKPOINTS_BRANCH, checkpointFiles(p, [{ id: 'retry', prompts: ASK_RETRY }]));
      assert.deepEqual(linesOf(await (await sandbox.open(p)).card(RETRY_UPLOAD)), [
        'First commit: Add',
        'Claude Code · 12 Mar 2026 · worked on the file, perhaps not on these lines · according to Entire',
      ]);
    }),
  );

  it(
    'are redacted',
    inSandbox(async (p, sandbox) => {
      const hash = checkpointed(p, `${ASK_RETRY} with ${SECRET}`, {
        model: SECRET,
        summary: { intent: `Use ${SECRET}` },
      });
      writeRef(p, 'refs/notes/ai', { [hash]: noteOnLines('a.js', '1-9', SECRET) });
      p.write(
        '.agent-trace/a.json',
        traceRecord(p, [{ start_line: 1, end_line: 9 }], { id: SECRET, vcs: { type: 'git', revision: hash } }),
      );
      const { records } = await (await sandbox.open(p)).why(RETRY_UPLOAD);
      assert.equal(records.length, 3);
      assert.ok(records.some(({ asked }) => asked?.startsWith(ASK_RETRY)));
      assert.ok(!JSON.stringify(records).includes(SECRET.slice(4)));
    }),
  );

  for (const [what, setting, value] of [
    ['a session that is excluded by its id', 'excludedSessions', 'retry'],
    ['a session that is excluded by its title', 'excludedSessions', 'upload*'],
    ['an excluded file', 'excludedPaths', 'a.js'],
  ] as const)
    it(
      `leave out ${what}`,
      inSandbox(async (p, sandbox) => {
        checkpointed(p);
        const memory = await sandbox.open(p);
        assert.equal((await memory.why(RETRY_UPLOAD)).records.length, 1);
        const none = { folders: [], disabledAgents: [], excludedSessions: [], excludedPaths: [], secretPatterns: [] };
        await memory.adoptEditorSettings({ ...none, [setting]: [value] });
        assert.deepEqual((await memory.why(RETRY_UPLOAD)).records, []);
      }),
    );

  it(
    'do not bring back a session that was forgotten',
    inSandbox(async (p, sandbox) => {
      p.claude('retry').user(ASK_RETRY).write('a.js', RETRY);
      p.commit(withCheckpoint('Add'));
      writeRef(p, CHECKPOINTS_BRANCH, checkpointFiles(p, [{ id: 'retry', prompts: ASK_RETRY }]));
      const memory = await sandbox.imported(p);
      assert.equal((await memory.why(RETRY_UPLOAD)).records.length, 1);
      await memory.forget('retry');
      assert.deepEqual((await memory.why(RETRY_UPLOAD)).records, []);
    }),
  );

  it(
    'appear once they are fetched',
    inSandbox(async (p, sandbox) => {
      const hash = p.write('a.js', RETRY).commit('Add');
      const memory = await sandbox.open(p);
      const models = async (): Promise<unknown[]> => (await memory.why(RETRY_UPLOAD)).records.map(({ model }) => model);
      assert.deepEqual(await models(), []);
      for (const model of ['first', 'second']) {
        writeRef(p, 'refs/notes/ai', { [hash]: noteOnLines('a.js', '1-9', model) });
        assert.deepEqual(await models(), [model]);
      }
    }),
  );

  it(
    'are left off a card that cannot wait for them',
    inSandbox(async (p) => {
      checkpointed(p);
      const { inquirer, files } = await partsFor(p);
      const place = await resolveTarget(files, RETRY_UPLOAD);
      const pending: Promise<unknown>[] = [];
      const noPatience = (work: Promise<unknown>): Promise<undefined> => Promise.resolve(void pending.push(work));
      assert.equal(await inquirer.card(place, noPatience, true), undefined);
      assert.match(JSON.stringify(await Promise.all(pending)), /"source":"entire"/);
    }),
  );

  it(
    'cost no run of git in a repository that has none',
    inSandbox(async (p) => {
      p.write('a.js', RETRY).commit(withCheckpoint('Add'));
      const { inquirer, files, workspace } = await partsFor(p);
      const runs: string[] = [];
      const piped = workspace.git.piped.bind(workspace.git);
      workspace.git.piped = (input, ...args) => (runs.push([...args, input].join(' ')), piped(input, ...args));
      await inquirer.why(await resolveTarget(files, RETRY_UPLOAD));
      assert.ok(runs.length > 0);
      assert.deepEqual(
        runs.filter((run) => /refs\/|%at/.test(run)),
        [],
      );
    }),
  );

  it(
    'are read as far as a partial clone has them, and nothing is fetched',
    inSandbox(async (p, sandbox) => {
      const transcript = takeTranscript(p.claude('retry').user(ASK_RETRY).write('a.js', RETRY));
      p.commit(withCheckpoint('Add'));
      writeRef(p, CHECKPOINTS_BRANCH, checkpointFiles(p, [{ id: 'retry', transcript, prompts: ASK_RETRY }]));
      p.git('config', 'uploadpack.allowFilter', 'true');
      p.git('clone', '-q', '--filter=blob:limit=600', pathToFileURL(p.root).href, `${sandbox.folder}/clone`);
      const clone = sandbox.project('clone');
      const missing = (): number | undefined =>
        clone.git('rev-list', '--objects', '--all', '--missing=print').match(/^\?/gm)?.length;
      assert.equal(missing(), 1);
      const { records } = await (await sandbox.open(clone)).why(RETRY_UPLOAD);
      assert.deepEqual(
        records.map(({ scope, asked }) => [scope, asked]),
        [['file', ASK_RETRY]],
      );
      assert.equal(missing(), 1);
    }),
  );
});
