import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import type { Machine } from '../../../src/core/transcripts/agent';
import { rooCode } from '../../../src/core/transcripts/agents/cline/agent';
import type { Conversation } from '../../../src/core/transcripts/conversation';
import { TranscriptReader } from '../../../src/core/transcripts/read-transcript';
import { machineOf } from '../../../src/core/workspace/machine';
import type { Project } from '../../support/project';
import { addedBy, conversationIn, editsIn, promptsOf, repliesIn } from '../../support/reading';
import { inSandbox } from '../../support/sandbox';
import { API, START, TaskScript, UI, writeJson, xml } from './cline-task';

const CODE = 'export function retryDelay(attempt) {\n  return Math.min(2 ** attempt * 100, 30_000);\n}\n';

const taskIn = (project: Project, dialect: 'roo' | 'roo-native', id = 'one'): TaskScript =>
  new TaskScript(join(project.home, 'roo', 'tasks', id), dialect);
const block = (before: string, after: string): string =>
  `<<<<<<< SEARCH\n:start_line:3\n-------\n${before}\n=======\n${after}\n>>>>>>> REPLACE\n`;
const saved = (path: string, operation = 'modified'): string => JSON.stringify({ path, operation, notice: 'Proceed.' });
const savedInXml = (path: string): string =>
  `<file_write_result>\n<path>${path}</path>\n<operation>modified</operation>\n</file_write_result>`;
const applyDiff = (task: TaskScript, diff: string, result = 'Changes successfully applied to a.js:'): TaskScript =>
  task.call('apply_diff', { path: 'a.js', diff }, { tool: 'appliedDiff', diff }, result);
const keysOf = ({ turns }: Conversation): number[] => turns.flatMap(({ steps }) => steps.map(({ key }) => key));
const machineFor = ({ home }: Project): Machine => machineOf({ env: {}, home, platform: process.platform, roots: [] });

function setStorage(project: Project, settings: string): void {
  const [user = ''] = machineFor(project).editorFolders;
  fs.mkdirSync(user, { recursive: true });
  fs.writeFileSync(join(user, 'settings.json'), settings);
}

describe('The Roo Code reader', () => {
  it(
    'reads blocks without their hints, line numbers and escapes, from either file',
    inSandbox(async (project) => {
      const task = applyDiff(taskIn(project, 'roo').begin('go'), block('3 | old', '3 | new') + block('a', '\\======='));
      for (const file of [UI, API]) {
        const read = await conversationIn(task.save(file));
        const lines = editsIn(read).flatMap(({ hunks }) => hunks.flatMap((hunk) => hunk.lines));
        assert.deepEqual([read.agent, lines], ['roo-code', ['-old', '+new', '-a', '+=======']]);
      }
    }),
  );

  it(
    'takes the diff that was shown for a file that was written anew',
    inSandbox(async (project) => {
      const diff = '@@ -1,2 +1,2 @@\n keep\n-old\n+new';
      const input = { path: 'a.js', content: 'keep\nnew' };
      const shown = { tool: 'editedExistingFile', path: 'a.js' };
      const tasks = [
        taskIn(project, 'roo')
          .begin('go')
          .call('write_to_file', input, { ...shown, diff }, savedInXml('a.js')),
        taskIn(project, 'roo-native')
          .begin('go')
          .native('write_to_file', input, { ...shown, content: diff, diffStats: {} }, saved('a.js')),
      ];
      for (const task of tasks) {
        const [edit] = editsIn(await conversationIn(task.save()));
        assert.deepEqual([edit?.action, edit?.hunks], ['update', [{ line: 1, lines: [' keep', '-old', '+new'] }]]);
      }
    }),
  );

  it(
    'reads every native editing tool, and what the human said on approving and refusing',
    inSandbox(async (project) => {
      const task = taskIn(project, 'roo-native').begin('go');
      for (const name of ['edit', 'edit_file', 'search_replace'])
        task.native(name, { file_path: 'a.js', old_string: 'a', new_string: name }, undefined, saved('a.js'));
      task.native(
        'apply_patch',
        { patch: '*** Begin Patch\n*** Add File: b.js\n+patch\n*** End Patch' },
        undefined,
        saved('b.js', 'created'),
      );
      task.native(
        'write_to_file',
        { path: 'c.js', content: 'yes' },
        undefined,
        `{"status":"approved","feedback":"fine"}\n\n${saved('c.js')}`,
      );
      task.native(
        'write_to_file',
        { path: 'd.js', content: 'no' },
        undefined,
        '{"status":"denied","feedback":"not there"}',
      );
      const read = await conversationIn(task.save(API));
      assert.deepEqual(editsIn(read).flatMap(addedBy), ['edit', 'edit_file', 'search_replace', 'patch', 'yes']);
      assert.deepEqual(promptsOf(read), ['go', 'fine', 'not there']);
    }),
  );

  it(
    'reads insertions and replacements, but does not take a pattern for text',
    inSandbox(async (project) => {
      const task = taskIn(project, 'roo').begin('go');
      task.call('insert_content', { path: 'a.js', line: '4', content: 'inserted' }, undefined, savedInXml('a.js'));
      task.call(
        'search_and_replace',
        { path: 'a.js', operations: '[{"search":"a","replace":"b"}]' },
        undefined,
        savedInXml('a.js'),
      );
      task.call(
        'search_and_replace',
        { path: 'a.js', search: '(a)', replace: '$1', use_regex: 'true' },
        undefined,
        savedInXml('a.js'),
      );
      assert.deepEqual(editsIn(await conversationIn(task.save())).map(addedBy), [['inserted'], ['b'], []]);
    }),
  );

  it(
    'keeps only the files that a diff of several saved',
    inSandbox(async (project) => {
      const file = (path: string): string =>
        xml('file', { path, diff: `<content>${block('old', path)}</content><start_line>3</start_line>` });
      const task = taskIn(project, 'roo')
        .begin('go')
        .reply(xml('apply_diff', { args: file('a.js') + file('b.js') }));
      task.send(
        "[apply_diff for 'a.js' and 1 more file] Result:",
        `<error_details>\nNo match\n</error_details>\n\n${savedInXml('b.js')}`,
      );
      assert.deepEqual(editsIn(await conversationIn(task.save())).map(addedBy), [['b.js']]);
    }),
  );

  it(
    'claims no lines of a diff of which unknown parts failed',
    inSandbox(async (project) => {
      const result = `Unable to apply all diff parts to file: /srv/app/a.js\n${savedInXml('a.js')}`;
      const task = applyDiff(taskIn(project, 'roo').begin('go'), block('a', 'b') + block('c', 'd'), result);
      assert.deepEqual(editsIn(await conversationIn(task.save())).map(addedBy), [[]]);
    }),
  );

  it(
    'still has the edits that were cut from the API file, under the same keys',
    inSandbox(async (project) => {
      const task = taskIn(project, 'roo').begin('go');
      for (const line of ['b', 'c', 'd']) applyDiff(task, block('a', line));
      const [whole, wholeApi] = [await conversationIn(task.save()), await conversationIn(task.save(API))];
      task.api.splice(1, 4);
      const [cut, cutApi] = [await conversationIn(task.save()), await conversationIn(task.save(API))];
      assert.deepEqual(editsIn(cut).map(addedBy), [['b'], ['c'], ['d']]);
      assert.deepEqual([keysOf(cut), keysOf(cutApi)], [keysOf(whole), keysOf(wholeApi).slice(2)]);
    }),
  );

  it(
    'takes a summary for a marker, not for a reply',
    inSandbox(async (project) => {
      const task = taskIn(project, 'roo').begin('go').finish('Done.');
      task.api.push({ role: 'assistant', content: 'So far', ts: START + 99_000, isSummary: true });
      const read = await conversationIn(task.save(API));
      assert.deepEqual([repliesIn(read), read.turns[0]?.steps.at(-1)?.kind], [['Done.'], 'marker']);
    }),
  );

  it(
    'says that it left edits out of a UI file that has no results',
    inSandbox(async (project) => {
      const input = { path: 'a.js', content: 'x' };
      const task = taskIn(project, 'roo-native')
        .begin('go')
        .native('write_to_file', input, { tool: 'newFileCreated', ...input }, saved('a.js'));
      const reading = await new TranscriptReader().read(writeJson(project.path('copy.json'), task.ui), { modified: 1 });
      assert.ok(reading.outcome === 'read');
      assert.deepEqual(
        reading.sessions.map(({ agent, events }) => [agent, events.length]),
        [['roo-code', 1]],
      );
      assert.match(reading.problems.join(), /edits and commands were left out/);
    }),
  );

  it(
    'puts a subtask into the session of its root, in the workspace of its history item',
    inSandbox(async (project) => {
      const task = taskIn(project, 'roo', 'child');
      task.cwd = '';
      writeJson(join(task.folder, 'history_item.json'), { id: 'child', rootTaskId: 'root', workspace: '/noted' });
      const read = await conversationIn(applyDiff(task.begin('do it'), block('a', 'b')).save());
      const [turn] = read.turns;
      assert.deepEqual(
        [read.session, read.folders, turn?.form, turn?.steps[0]?.subagent],
        ['root', ['/noted'], 'brief', true],
      );
    }),
  );
});

describe('The search for Roo Code', () => {
  it(
    "passes over a storage path that is commented out or empty, and looks in the editor's storage",
    inSandbox((project) => {
      setStorage(
        project,
        '{\n// "roo-cline.customStoragePath": "/a",\n/* "roo-cline.customStoragePath": "/b", */\n"roo-cline.customStoragePath": ""}',
      );
      const machine = machineFor(project);
      assert.equal(
        rooCode.stores(machine)[0],
        join(machine.editorFolders[0] ?? '', 'globalStorage/rooveterinaryinc.roo-cline/tasks'),
      );
    }),
  );

  it(
    'finds a task under the custom storage path, and tells that it wrote a function',
    inSandbox(async (project, sandbox) => {
      const storage = JSON.stringify(join(project.home, 'roo'));
      setStorage(project, `{\n  "glob": "src/**/*", // sources\n  "roo-cline.customStoragePath": ${storage},\n}`);
      const task = taskIn(project, 'roo-native');
      task.cwd = project.root;
      task
        .begin('Back off between retries')
        .native('write_to_file', { path: 'a.js', content: CODE }, undefined, saved('a.js', 'created'))
        .save();
      const memory = await sandbox.imported(project.write('a.js', CODE));
      const { origin } = await memory.why({ path: 'a.js', symbol: 'retryDelay' });
      assert.deepEqual([origin?.agent, origin?.session], ['roo-code', 'one']);
      assert.equal(origin?.asked, 'Back off between retries');
    }),
  );
});
