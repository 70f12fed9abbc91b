import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { normalizePath } from '../../../src/core/support/recorded-path';
import { cursor } from '../../../src/core/transcripts/agents/cursor/agent';
import type { Conversation } from '../../../src/core/transcripts/conversation';
import { ForeignDatabase, Row } from '../../../src/core/transcripts/sqlite/database';
import type { Project } from '../../support/project';
import { addedBy, conversationIn, conversationsIn, editsIn, promptsOf, repliesIn } from '../../support/reading';
import { inSandbox } from '../../support/sandbox';
import { logBetween } from '../../support/sqlite';
import {
  asked,
  called,
  CHAT,
  composer,
  databasePathOf,
  openedOn,
  put,
  said,
  START,
  stateBytes,
  userFolderOf,
  writeState,
  type Rows,
} from './cursor-fixtures';

const FILE = { relativeWorkspacePath: 'a.js' };
const CONTENTS = { beforeContentId: 'composer.content.1', afterContentId: 'composer.content.2' };
const REPLACE = { ...FILE, old_string: 'a', new_string: 'b' };

const chatOf = async (project: Project, bubbles: (object | null)[], rows: Rows = {}): Promise<Conversation> =>
  conversationIn(await writeState(project, { ...composer([asked('go'), ...bubbles], openedOn('/app')), ...rows }));

const stepsOf = ({ turns }: Conversation): Conversation['turns'][number]['steps'] =>
  turns.flatMap(({ steps }) => steps);

/** Lists or reads a database, and gives the keys whose values were looked at. */
function visit(path: string, reads: boolean): { versions: string[]; keys: string[]; problems: string[] } {
  const seen = { versions: [] as string[], keys: [] as string[], problems: [] as string[] };
  const source = { path, name: 'state', modified: 1, roots: [], report: (each: string) => seen.problems.push(each) };
  const original = Object.getOwnPropertyDescriptor(Row.prototype, 'value') as { value: Row['value'] };
  const database = ForeignDatabase.open(path);
  Row.prototype.value = function (this: Row, column) {
    if (column === 'value') seen.keys.push(this.text('key'));
    return original.value.call(this, column);
  };
  try {
    for (const stored of cursor.database?.sessionsIn(database, source) ?? []) {
      seen.versions.push(stored.version);
      if (reads) stored.read();
    }
  } finally {
    Row.prototype.value = original.value;
    database.close();
  }
  return seen;
}

describe("The reader of Cursor's database", () => {
  it(
    'follows the headers, past missing messages, and leaves out thoughts, drafts and messages that were taken back',
    inSandbox(async (project) => {
      const bubbles = [said('one'), null, said('', { thinking: { text: 'hm' } }), said('hm', { isThought: true })];
      const chat = await chatOf(project, [...bubbles, asked('A task ended', { isSimulatedMsg: true }), said('two')], {
        [`bubbleId:${CHAT}:0-abandoned`]: asked('no'),
        ...composer([], { text: 'unsent', name: 'Draft' }, 'draft'),
        'composerData:deleted': null,
      });
      assert.deepEqual([promptsOf(chat), repliesIn(chat)], [['go'], ['one', 'two']]);
    }),
  );

  it(
    'takes only the changed lines from the whole file before and after',
    inSandbox(async (project) => {
      const rows = { 'composer.content.1': 'a\nb\n', 'composer.content.2': 'a\nnew\nb\n' };
      const [edit] = editsIn(await chatOf(project, [called('edit_file_v2', FILE, CONTENTS)], rows));
      assert.deepEqual([edit?.path, edit?.hunks], ['/app/a.js', [{ line: 1, lines: [' a', '+new', ' b'] }]]);
    }),
  );

  it(
    'does not take a file for new when its earlier content is lost, but uses the lines that were shown',
    inSandbox(async (project) => {
      const lines = [
        { type: 'unchanged', content: 'a', modifiedLineNumber: 1 },
        { type: 'added', content: 'new', modifiedLineNumber: 2 },
        { type: 'added', content: 'far', modifiedLineNumber: 30 },
      ];
      const shown = called('edit_file_v2', FILE, CONTENTS, { additionalData: { precomputedDiff: { lines } } });
      const rows = { 'composer.content.2': 'a\nnew\nb\n' };
      const chat = await chatOf(project, [called('edit_file_v2', FILE, CONTENTS), shown], rows);
      assert.deepEqual(
        editsIn(chat).flatMap(({ hunks }) => hunks),
        [
          { line: 1, lines: [' a', '+new'] },
          { line: 30, lines: ['+far'] },
        ],
      );
      assert.match(visit(databasePathOf(project), true).problems.join(), /no longer holds .* a\.js/);
    }),
  );

  it(
    'takes the applied diff of an older tool, without the space after each mark, and never its sketch',
    inSandbox(async (project) => {
      const sketch = { rawArgs: JSON.stringify({ target_file: 'a.js', code_edit: '// ... existing code ...\nkept' }) };
      const diff = (diffString: string, newStart: number): object => ({ diff: { chunks: [{ diffString, newStart }] } });
      const chat = await chatOf(project, [
        called('edit_file', {}, diff('  kept\n-   old\n+   new', 7), sketch),
        called('edit_file', {}, {}, sketch),
        called('search_replace', FILE, diff('--- a/a.js\n+++ b/a.js\n@@ -3 +3 @@\n- x\n+ y', 0)),
      ]);
      assert.deepEqual(
        editsIn(chat).map(({ hunks }) => hunks),
        [[{ line: 7, lines: [' kept', '-  old', '+  new'] }], [{ line: 3, lines: ['- x', '+ y'] }]],
      );
    }),
  );

  it(
    'falls back on the arguments of write, search_replace, MultiEdit, apply_patch and delete_file',
    inSandbox(async (project) => {
      const raw = (name: string, input: object): object => called(name, {}, {}, { rawArgs: JSON.stringify(input) });
      const chat = await chatOf(project, [
        raw('write', { file_path: 'a.js', contents: 'a\n' }),
        raw('search_replace', REPLACE),
        raw('MultiEdit', { file_path: 'a.js', edits: [{ old_string: 'b', new_string: 'c' }] }),
        raw('apply_patch', { patch: '*** Begin Patch\n*** Update File: a.js\n@@\n-c\n+d\n*** End Patch' }),
        raw('delete_file', { target_file: 'a.js' }),
      ]);
      assert.deepEqual(
        editsIn(chat).map((edit) => `${edit.action} ${edit.path} ${addedBy(edit).join()}`),
        ['write /app/a.js a', 'update /app/a.js b', 'update /app/a.js c', 'update /app/a.js d', 'delete /app/a.js '],
      );
    }),
  );

  it(
    'keeps failed, rejected and cancelled edits as errors, and nothing of one that is under way',
    inSandbox(async (project) => {
      const states = [
        { status: 'error' },
        { status: 'cancelled' },
        { userDecision: 'rejected' },
        { status: 'loading' },
      ];
      const chat = await chatOf(project, [
        ...states.map((state) => called('search_replace', REPLACE, {}, state)),
        called('search_replace', REPLACE, { applyFailed: true }),
      ]);
      assert.deepEqual(
        stepsOf(chat).map((step) => step.kind === 'tool' && step.error !== undefined),
        [true, true, true, true],
      );
    }),
  );

  it(
    'reads the edits of a command that ran, in its own folder, and none of its output',
    inSandbox(async (project) => {
      const command = { command: "cat > a.js <<'END'\nx\nEND", cwd: '/app/src' };
      const chat = await chatOf(project, [
        called('run_terminal_command_v2', command, { output: 'chatter', rejected: false }),
        called('run_terminal_cmd', command, { rejected: true }),
      ]);
      assert.deepEqual(
        editsIn(chat).map(({ path }) => path),
        ['/app/src/a.js'],
      );
      assert.doesNotMatch(JSON.stringify(chat), /chatter/);
    }),
  );

  it(
    'reads answers, and takes the Build button for the approval of a plan',
    inSandbox(async (project) => {
      const questions = [{ id: 'q', prompt: 'Where?', options: [{ id: 'o', label: 'On disk' }] }];
      const chat = await chatOf(project, [
        called('ask_question', { questions }, { answers: [{ questionId: 'q', selectedOptionIds: ['o'] }] }),
        called('create_plan', { plan: '# Cache' }, { rejected: {} }),
        called('search_replace', { ...REPLACE, relativeWorkspacePath: '/me/.cursor/plans/cache.plan.md' }),
        asked('Implement the plan as specified, it is attached for your reference. Do NOT edit the plan file itself.'),
        said('', { capabilityType: 22 }),
      ]);
      assert.deepEqual(promptsOf(chat), ['go']);
      assert.deepEqual(
        stepsOf(chat).map((step) => (step.kind === 'plan' ? step.approved : 'text' in step ? step.text : step.kind)),
        ['On disk', false, 'tool', true, 'marker'],
      );
    }),
  );

  it(
    'reads the oldest chats, whose messages are inline, have their calls elsewhere and are dated by the answer',
    inSandbox(async (project) => {
      const timingInfo = { clientStartTime: 4321.5, clientRpcSendTime: START + 5000 };
      const conversation = [asked('go', { bubbleId: 'a' }), said('done', { bubbleId: 'b', timingInfo })];
      const bubbleDataMap = JSON.stringify({ b: { name: 'search_replace', status: 'completed', params: REPLACE } });
      const old = {
        name: 'Old',
        createdAt: START,
        conversation,
        capabilities: [{ type: 15, data: { bubbleDataMap } }],
      };
      const chat = await conversationIn(await writeState(project, { 'composerData:old': old }));
      assert.deepEqual([chat.title, chat.started, editsIn(chat).length], ['Old', START + 5000, 1]);
    }),
  );

  it(
    "puts a subagent's work into its parent's session and folder",
    inSandbox(async (project) => {
      const child = { name: 'Helper', subagentInfo: { parentComposerId: CHAT } };
      const [, chat] = await conversationsIn(
        await writeState(project, {
          ...composer([asked('go')], openedOn('/app')),
          ...composer([asked('look'), called('search_replace', REPLACE)], child, 'child'),
        }),
      );
      const [turn] = chat?.turns ?? [];
      assert.deepEqual([chat?.session, chat?.folders, turn?.form], [CHAT, ['/app'], 'brief']);
      assert.equal(turn?.steps[0]?.subagent, true);
    }),
  );

  it(
    "finds a chat's folder wherever its generation keeps it",
    inSandbox(async (project) => {
      const storage = (...parts: string[]): string => join(userFolderOf(project), 'workspaceStorage', ...parts);
      const several = put(
        project.path('all.code-workspace'),
        '{"folders":[{"path":"../other"}, // and this one\n{"path":"."},]}',
      );
      put(storage('w1', 'workspace.json'), '{"folder":"file:///c%3A/old"}');
      put(
        storage('w1', 'state.vscdb'),
        await stateBytes({}, { 'composer.composerData': { allComposers: [{ composerId: 'a' }] } }),
      );
      put(storage('w2', 'workspace.json'), '{"folder":"vscode-remote://ssh-remote%2Bbox/srv/app"}');
      put(storage('w3', 'workspace.json'), JSON.stringify({ workspace: pathToFileURL(several).href }));
      put(storage('w4', 'state.vscdb'), 'damaged');
      const chats = ['a', 'b', 'c', 'd', 'e'].map((id) =>
        composer([asked('go')], id === 'd' ? { workspaceIdentifier: { id: 'w3' } } : {}, id),
      );
      const file = await writeState(
        project,
        Object.fromEntries(chats.flatMap((rows) => Object.entries(rows))),
        { 'composer.composerHeaders': { allComposers: [{ composerId: 'b', ...openedOn('/listed') }] } },
        [
          'CREATE TABLE composerHeaders (composerId TEXT PRIMARY KEY, workspaceId TEXT, value TEXT)',
          "INSERT INTO composerHeaders VALUES ('c', 'w2', '{}')",
        ],
      );
      const root = normalizePath(project.root);
      assert.deepEqual(
        (await conversationsIn(file, { roots: [root] })).map(({ folders }) => folders),
        [['c:/old'], ['/listed'], ['/srv/app'], [root], []],
      );
    }),
  );

  it(
    'lists chats without reading a value, and never reads a token or keeps a key',
    inSandbox(async (project) => {
      const stray = called('edit_file_v2', FILE, { afterContentId: 'agentKv:blob:1' });
      const rows = { ...composer([asked('go'), stray], { blobEncryptionKey: 'hush' }), 'agentKv:blob:1': 'hush' };
      const file = await writeState(project, rows, { 'cursorAuth/accessToken': 'hush' });
      assert.deepEqual(visit(file, false).keys, []);
      assert.deepEqual(visit(file, true).keys, Object.keys(rows).slice(0, -1));
      assert.doesNotMatch(JSON.stringify(await conversationIn(file)), /hush/);
    }),
  );

  it(
    "changes a chat's version when a message is added, replaced or completed in place, and not for other rows",
    inSandbox(async (project) => {
      const rows = composer([asked('go'), called('search_replace', REPLACE, {}, { status: 'loading' }), null]);
      const versionAfter = async (...changes: string[]): Promise<string | undefined> =>
        visit(await writeState(project, rows, {}, changes), false).versions[0];
      const versions = [
        await versionAfter(),
        await versionAfter(`INSERT INTO cursorDiskKV VALUES ('bubbleId:${CHAT}:${CHAT}-2', '{}')`),
        await versionAfter('INSERT INTO cursorDiskKV SELECT * FROM cursorDiskKV WHERE rowid = 2'),
        await versionAfter("UPDATE cursorDiskKV SET value = replace(value, 'loading', 'completed')"),
      ];
      assert.equal(new Set(versions).size, 4);
      assert.equal(await versionAfter("INSERT INTO cursorDiskKV VALUES ('bubbleId:other:1', '{}')"), versions[0]);
    }),
  );

  it(
    'sees the messages that are only in the write-ahead log',
    inSandbox(async (project) => {
      const file = await writeState(project, composer([asked('go')]));
      put(`${file}-wal`, logBetween(fs.readFileSync(file), await stateBytes(composer([asked('go'), said('done')]))));
      assert.deepEqual(repliesIn(await conversationIn(file)), ['done']);
    }),
  );

  it(
    'reports damaged rows and reads the rest',
    inSandbox(async (project) => {
      const rows = { [`bubbleId:${CHAT}:${CHAT}-1`]: '{"type":2,', 'composerData:broken': '[' };
      assert.deepEqual(repliesIn(await chatOf(project, [null, said('done')], rows)), ['done']);
      assert.equal(visit(databasePathOf(project), true).problems.length, 2);
    }),
  );
});
