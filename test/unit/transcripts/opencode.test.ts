import assert from 'node:assert/strict';
import fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { SqlValue } from 'sql.js';
import { listStores, type Candidate } from '../../../src/core/discovery/listing';
import type { Environment, StoreEntry } from '../../../src/core/transcripts/agent';
import { openCode } from '../../../src/core/transcripts/agents/opencode/agent';
import type { Conversation, Step } from '../../../src/core/transcripts/conversation';
import { TranscriptReader } from '../../../src/core/transcripts/read-transcript';
import { originOf, sessionsOf } from '../../support/answers';
import type { Project } from '../../support/project';
import { addedBy, conversationIn, conversationsIn, editsIn, promptsOf, repliesIn } from '../../support/reading';
import { inSandbox } from '../../support/sandbox';
import { databaseBytes, logBetween } from '../../support/sqlite';

const START = Date.parse('2026-03-12T09:00:00Z');
const DAY = 86_400_000;
const CODE = 'export function backoff(attempt) {\n  return Math.min(30000, 250 * 2 ** attempt);\n}\n';
const OTHER_CODE = 'export function jitter(delay) {\n  return delay / 2 + Math.random() * (delay / 2);\n}\n';

/** A message of OpenCode 1, or with no parts one of OpenCode 2. */
interface Message {
  info: object;
  parts?: object[];
}
interface Session {
  id: string;
  messages: Message[];
  parentID?: string;
  directory?: string;
  title?: string;
  start?: number;
}
interface StoredMessage {
  info: { id: string; time: { created: number } };
  parts?: { id: string }[];
}
type Statement = [sql: string, ...values: SqlValue[]];

const text = (words: string, more = {}): object => ({ type: 'text', text: words, ...more });
const user = (...parts: (string | object)[]): Message => ({
  info: { role: 'user' },
  parts: parts.map((part) => (typeof part === 'string' ? text(part) : part)),
});
const assistant = (parts: object[], info = {}): Message => ({ info: { role: 'assistant', ...info }, parts });
const typed = (type: string, data: object): Message => ({ info: { type, ...data } });
const tool = (name: string, input: object, state = {}): object => ({
  type: 'tool',
  tool: name,
  state: { status: 'completed', input, ...state },
});
const typedTool = (name: string, input: object, state = {}): object => ({
  type: 'tool',
  name,
  state: { status: 'completed', input, ...state },
});
const write = (filePath: string, content: string, state = {}): object => tool('write', { filePath, content }, state);
const diff = (line: number, ...lines: string[]): string =>
  `--- a\n+++ a\n@@ -${line} +${line} @@\n${lines.join('\n')}\n`;
const stepsIn = ({ turns }: Conversation): Step[] => turns.flatMap(({ steps }) => steps);
const WORK = [user('Cap the retry delay at thirty seconds'), assistant([write('retry.js', CODE), text('Capped.')])];

const dataFolder = (project: Project): string => join(project.home, '.local', 'share', 'opencode');

function save(file: string, content: object): string {
  fs.mkdirSync(dirname(file), { recursive: true });
  fs.writeFileSync(file, Buffer.isBuffer(content) ? content : JSON.stringify(content, null, 2));
  return file;
}

const numbered = ({ id, messages, start = START }: Session): StoredMessage[] =>
  messages.map(({ info, parts }, at) => {
    const [messageId, created] = [`msg_${id}_${at}`, start + at * 1000];
    return {
      info: { id: messageId, time: { created }, ...info },
      parts: parts?.map((part, nth) => ({ id: `prt_${messageId}_${nth}`, ...part })),
    };
  });

function exportFile(project: Project, messages: Message[], more: Partial<Session> = {}): string {
  const session = { id: 'ses_a', directory: project.root, ...more, messages };
  const records = numbered(session).map((message) => (message.parts ? message : message.info));
  return save(join(project.home, 'export.json'), { info: { ...session, messages: undefined }, messages: records });
}

const exported = (project: Project, ...messages: Message[]): Promise<Conversation> =>
  conversationIn(exportFile(project, messages));

/** Returns the session's own file. */
function saveTree(project: Project, session: Session): string {
  const storage = join(dataFolder(project), 'storage');
  for (const { info, parts = [] } of numbered(session)) {
    save(join(storage, 'message', session.id, `${info.id}.json`), info);
    for (const part of parts) save(join(storage, 'part', info.id, `${part.id}.json`), part);
  }
  const info = { directory: project.root, ...session, messages: undefined };
  return save(join(storage, 'session', 'global', `${session.id}.json`), info);
}

const TIMES = 'time_created integer, time_updated integer';
const sessionTable = (name: string): string =>
  `create table ${name} (id text primary key, project_id text, parent_id text, directory text, title text, ${TIMES});`;
const FIRST_SCHEMA = `${sessionTable('session')}
  create table message (id text primary key, session_id text, ${TIMES}, data text);
  create table part (id text primary key, message_id text, session_id text, ${TIMES}, data text);
  create index message_session on message (session_id, time_created, id);
  create index part_message on part (message_id, id);
  create index part_session on part (session_id);`;
const TYPED_TABLES = `create table event_sequence (aggregate_id text primary key, seq integer);
  create table session_message (id text primary key, session_id text, type text, seq integer, ${TIMES}, data text);
  create table session_part (message_id text, session_id text, ordinal integer, ${TIMES}, data text,
    constraint part_key primary key (message_id, ordinal));`;
const SECOND_SCHEMA = sessionTable('session_v2') + TYPED_TABLES;

const insert = (table: string, ...values: SqlValue[]): Statement => [
  `insert into ${table} values (${values.map(() => '?').join()})`,
  ...values,
];
const dataOf = (record: object): string => JSON.stringify({ ...record, id: undefined });

function rowsOf(project: Project, session: Session, table = 'session'): Statement[] {
  const { id, parentID = null, directory = project.root, title = '', start = START } = session;
  const messages = numbered(session).flatMap(({ info, parts }, seq) => {
    const times = [info.time.created, info.time.created];
    if ('type' in info)
      return [
        insert('session_message', info.id, id, String(info.type), seq, ...times, dataOf({ ...info, type: undefined })),
      ];
    return [
      insert('message', info.id, id, ...times, dataOf(info)),
      ...(parts ?? []).map((part) => insert('part', part.id, info.id, id, ...times, dataOf(part))),
    ];
  });
  return [insert(table, id, 'global', parentID, directory, title, start, start), ...messages];
}

const saveDatabase = async (project: Project, rows: Statement[], schema = FIRST_SCHEMA): Promise<string> =>
  save(join(dataFolder(project), 'opencode.db'), await databaseBytes(schema, rows));

async function versionsIn(file: string): Promise<string[]> {
  const reading = await new TranscriptReader().read(file, { modified: 1 });
  assert.equal(reading.outcome, 'database');
  const versions = [...reading.stored].map(({ version }) => version);
  reading.close();
  return versions;
}

describe('The OpenCode reader', () => {
  it(
    'takes for a prompt only what the user typed',
    inSandbox(async (project) => {
      const read = await exported(
        project,
        user('explain @a.js', text('the file', { synthetic: true }), text('a notice', { ignored: true })),
        assistant([{ type: 'reasoning', text: 'hm' }, text('It adds.')]),
        user(text('Continue if you have next steps', { synthetic: true })),
        user('"say \\"hi\\" twice"'),
        user('"one" or "two"'),
      );
      assert.deepEqual(promptsOf(read), ['explain @a.js', 'say "hi" twice', '"one" or "two"']);
      assert.deepEqual(repliesIn(read), ['It adds.']);
    }),
  );

  it(
    'tells queued prompts, commands and the words of a refusal from typed prompts',
    inSandbox(async (project) => {
      const error = 'The user rejected permission to use this specific tool call with the following feedback: use tabs';
      const { turns } = await exported(
        project,
        user('go'),
        assistant([text('On it.')], { time: { created: START + 1000, completed: START + 2500 } }),
        user('and test it'),
        user({ type: 'subtask', command: 'review', prompt: 'a template' }),
        assistant([write('a.js', 'x', { status: 'error', error })]),
      );
      assert.deepEqual(
        turns.map(({ form, prompt }) => `${form}: ${prompt}`),
        ['typed: go', 'queued: and test it', 'command: /review', 'queued: use tabs'],
      );
    }),
  );

  it(
    'takes no edit from a call that failed or is unfinished, nor from the files that changed during a step',
    inSandbox(async (project) => {
      const calls = ['pending', 'running', 'error'].map((status) => write('a.js', 'x', { status, error: 'denied' }));
      const read = await exported(project, user('go'), assistant([...calls, { type: 'patch', files: ['b.js'] }]));
      assert.deepEqual(
        stepsIn(read).map((step) => step.kind === 'tool' && [step.name, step.detail, step.error]),
        [['write', 'a.js', 'denied']],
      );
    }),
  );

  it(
    'prefers the change that was applied to the one that was asked for',
    inSandbox(async (project) => {
      const input = { filePath: 'a.js', oldString: 'old', newString: 'asked' };
      const results = [{ filediff: { before: 'a\n', after: 'b\n' } }, { filediff: { before: 'b\n', after: 'c\n' } }];
      const calls = [
        tool('edit', input, { metadata: { diff: diff(7, '-old', '+applied') } }),
        tool('edit', input, { metadata: { filediff: { before: 'same\nold\n', after: 'same\nwhole\n' } } }),
        tool('multiedit', { filePath: 'a.js', edits: [input] }, { metadata: { results } }),
        tool('edit', input),
      ];
      const edits = editsIn(await exported(project, user('go'), assistant(calls)));
      assert.deepEqual(edits.map(addedBy), [['applied'], ['whole'], ['c'], ['asked']]);
      assert.deepEqual([edits[0]?.path, edits[0]?.hunks[0]?.line], [project.path('a.js'), 7]);
    }),
  );

  it(
    'reads a patch that adds, moves and deletes files',
    inSandbox(async (project) => {
      const patchText = `*** Begin Patch\n*** Add File: a.js\n+x\n*** Update File: b.js\n*** Move to: c.js\n@@\n-old\n+y
*** Delete File: d.js\n*** End Patch`;
      const files = [{ filePath: project.path('b.js'), movePath: project.path('c.js'), patch: diff(4, '-old', '+y') }];
      const call = tool('apply_patch', { patchText }, { metadata: { files } });
      const edits = editsIn(await exported(project, user('go'), assistant([call])));
      assert.deepEqual(
        edits.map((edit) => [edit.action, basename(edit.path), edit.movedFrom, edit.hunks[0]?.line, addedBy(edit)]),
        [
          ['write', 'a.js', undefined, undefined, ['x']],
          ['update', 'c.js', project.path('b.js'), 4, ['y']],
          ['delete', 'd.js', undefined, undefined, []],
        ],
      );
    }),
  );

  it(
    "finds the edits of the agent's shell commands, but not of those that failed or that the user ran",
    inSandbox(async (project) => {
      const bash = (file: string, exit: number): object =>
        tool('bash', { command: `echo x > ${file}`, workdir: 'src' }, { metadata: { exit } });
      const read = await exported(
        project,
        user('go'),
        assistant([bash('a.txt', 0), bash('b.txt', 1)]),
        user(text('The following tool was executed by the user', { synthetic: true })),
        assistant([bash('c.txt', 0)]),
      );
      assert.deepEqual(
        editsIn(read).map(({ path }) => path),
        [project.path('src/a.txt')],
      );
    }),
  );

  it(
    'keeps answers, approved plans, interruptions and compactions, but not the summary',
    inSandbox(async (project) => {
      const filePath = '.opencode/plans/retry.md';
      const read = await exported(
        project,
        user('plan it'),
        assistant([
          tool('question', { questions: [{ question: 'Which cap?' }] }, { metadata: { answers: [['30 s']] } }),
          write(filePath, 'Cap at 10 s.'),
          tool('edit', { filePath, oldString: '10', newString: '30' }),
          tool('plan_exit', {}),
        ]),
        assistant([], { error: { name: 'MessageAbortedError' } }),
        user({ type: 'compaction' }),
        assistant([text('So far we have planned.')], { summary: true }),
      );
      assert.deepEqual(
        stepsIn(read).flatMap((step) => ('text' in step ? step.text : step.kind === 'marker' ? step.what : [])),
        ['30 s', 'Cap at 30 s.', 'interrupted', 'compacted'],
      );
    }),
  );

  it(
    'uses the title unless it is the placeholder',
    inSandbox(async (project) => {
      const titleOf = async (title: string): Promise<string> =>
        (await conversationIn(exportFile(project, WORK, { title }))).title;
      assert.equal(await titleOf('Retry cap'), 'Retry cap');
      assert.equal(await titleOf('New session - 2026-03-12T09:00:00.000Z'), 'Cap the retry delay at thirty seconds');
    }),
  );

  it(
    'reads an export of OpenCode 2, and follows a session that was moved',
    inSandbox(async (project) => {
      const created = { content: [text('Created file successfully: a.js')] };
      const edited = { metadata: { files: [{ file: 'a.js', patch: diff(3, '-x', '+y') }] } };
      const read = await exported(
        project,
        typed('user', { text: 'go' }),
        typed('synthetic', { text: 'a reminder' }),
        typed('assistant', { content: [typedTool('write', { path: 'a.js', content: 'x' }, created)] }),
        typed('location-switched', { location: { directory: '/new' }, previous: { location: { directory: '/old' } } }),
        typed('assistant', { content: [typedTool('edit', { path: 'a.js' }, edited), text('Done.')] }),
      );
      assert.deepEqual([promptsOf(read), repliesIn(read), read.folders], [['go'], ['Done.'], ['/old', '/new']]);
      assert.deepEqual(
        editsIn(read).map((edit) => [edit.action, edit.path, addedBy(edit)]),
        [
          ['create', '/old/a.js', ['x']],
          ['update', '/new/a.js', ['y']],
        ],
      );
    }),
  );

  it(
    'passes over content of the wrong shape, and claims no other file',
    inSandbox(async (project) => {
      const odd = [{ type: 'tool', state: 7 }, { type: 'text', text: [] }, tool('apply_patch', { patchText: 3 })];
      assert.deepEqual(promptsOf(await exported(project, { info: { role: 9 } }, user('go'), assistant(odd))), ['go']);
      const json = save(project.path('other.json'), { info: { id: 'chat-1' }, messages: [] });
      const database = save(project.path('other.db'), await databaseBytes('create table session (id, directory)'));
      for (const file of [json, database])
        assert.equal((await new TranscriptReader().read(file, { modified: 1 })).outcome, 'unknown');
    }),
  );
});

describe("OpenCode's database", () => {
  it(
    'leads from a function to its session and request, and leaves out other projects',
    inSandbox(async (project, sandbox) => {
      project.write('retry.js', CODE);
      const other = { id: 'ses_b', messages: WORK, directory: sandbox.project('other').root, start: START + 9000 };
      await saveDatabase(project, [...rowsOf(project, { id: 'ses_a', messages: WORK }), ...rowsOf(project, other)]);
      const memory = await sandbox.imported(project);
      assert.deepEqual(await sessionsOf(memory), ['ses_a']);
      const { origin } = await memory.why({ path: 'retry.js', symbol: 'backoff' });
      assert.equal(origin?.session, 'ses_a');
      assert.equal(origin.asked, 'Cap the retry delay at thirty seconds');
    }),
  );

  it(
    'finds a call that completed in place, in the write-ahead log, and keeps it when a revert deletes it',
    inSandbox(async (project, sandbox) => {
      const running = assistant([write('retry.js', CODE, { status: 'running' })]);
      const rows = rowsOf(project, { id: 'ses_a', messages: [user('Cap the delay'), running, user('and then')] });
      const file = await saveDatabase(project.write('retry.js', CODE), rows);
      const memory = await sandbox.imported(project);
      assert.equal(await originOf(memory, 'retry.js', 'backoff'), undefined);
      for (const change of [`update part set data = replace(data, 'running', 'completed')`, 'delete from part']) {
        save(`${file}-wal`, logBetween(fs.readFileSync(file), await databaseBytes(FIRST_SCHEMA, [...rows, [change]])));
        await memory.import({});
        assert.equal(await originOf(memory, 'retry.js', 'backoff'), 'ses_a');
      }
    }),
  );

  it(
    'gives a new version to just the session whose message or part changed, also after a long rest',
    inSandbox(async (project) => {
      const rows = [
        ...rowsOf(project, { id: 'ses_old', messages: WORK }),
        ...rowsOf(project, { id: 'ses_new', messages: WORK, start: START + 9 * DAY }),
      ];
      const versionsAfter = async (...changes: Statement[]): Promise<string[]> =>
        versionsIn(await saveDatabase(project, [...rows, ...changes], FIRST_SCHEMA + TYPED_TABLES));
      const before = await versionsAfter();
      const changedBy = async (change: Statement): Promise<boolean[]> =>
        (await versionsAfter(change)).map((version, at) => version !== before[at]);
      const touch = (table: string, id: string): Statement => [`update ${table} set time_updated = 1 where id = ?`, id];
      assert.deepEqual(await changedBy(touch('part', 'prt_msg_ses_new_0_0')), [false, true]);
      assert.deepEqual(await changedBy(touch('message', 'msg_ses_new_0')), [false, true]);
      assert.deepEqual(await changedBy(touch('part', 'prt_msg_ses_old_1_0')), [true, false]);
      assert.deepEqual(await changedBy(touch('message', 'msg_ses_old_1')), [true, false]);
      assert.deepEqual(await changedBy(insert('event_sequence', 'ses_old', 8)), [true, false]);
    }),
  );

  it(
    'gives the work of subagents, however deep, to the session that began it',
    inSandbox(async (project) => {
      const rows = [
        { id: 'ses_a', messages: [user('go'), assistant([text('Delegating.')])] },
        {
          id: 'ses_b',
          parentID: 'ses_a',
          start: START + 1500,
          messages: [user('look around'), assistant([text('ok')])],
        },
        { id: 'ses_c', parentID: 'ses_b', start: START + 2000, messages: WORK },
      ].flatMap((session) => rowsOf(project, session));
      const read = await conversationsIn(await saveDatabase(project, rows));
      assert.deepEqual(
        read.map((each) => [each.session, each.turns[0]?.form, stepsIn(each).every(({ subagent }) => subagent)]),
        [
          ['ses_a', 'typed', false],
          ['ses_a', 'brief', true],
          ['ses_a', 'brief', true],
        ],
      );
    }),
  );

  it(
    'credits a fork with only what it added, though its copies have new ids',
    inSandbox(async (project, sandbox) => {
      project.write('retry.js', CODE).write('jitter.js', OTHER_CODE);
      const messages = [...WORK, user('Add jitter'), assistant([write('jitter.js', OTHER_CODE)])];
      await saveDatabase(project, [
        ...rowsOf(project, { id: 'ses_fork', messages }),
        [`update session set time_created = time_created + 1500`],
        ...rowsOf(project, { id: 'ses_original', messages: WORK }),
      ]);
      const memory = await sandbox.imported(project);
      assert.equal(await originOf(memory, 'retry.js', 'backoff'), 'ses_original');
      assert.equal(await originOf(memory, 'jitter.js', 'jitter'), 'ses_fork');
    }),
  );

  it(
    'gives a session the same events in the tree, both generations of tables and an export',
    inSandbox(async (project) => {
      const keysIn = async (file: string): Promise<number[]> =>
        stepsIn(await conversationIn(file)).map(({ key }) => key);
      const session = { id: 'ses_a', messages: WORK };
      const migrated = [
        typed('user', { text: 'Cap the retry delay at thirty seconds\n\n[Attachment unavailable after migration: a]' }),
        typed('assistant', { content: [typedTool('write', { filePath: 'retry.js', content: CODE }), text('Capped.')] }),
      ];
      const expected = await keysIn(exportFile(project, WORK));
      assert.equal(expected.length, 2);
      assert.deepEqual(await keysIn(saveTree(project, session)), expected);
      assert.deepEqual(await keysIn(await saveDatabase(project, rowsOf(project, session))), expected);
      const rows = rowsOf(project, { id: 'ses_a', messages: migrated }, 'session_v2');
      const file = await saveDatabase(project, rows, SECOND_SCHEMA);
      assert.deepEqual(await keysIn(file), expected);
      assert.deepEqual(promptsOf(await conversationIn(file)), ['Cap the retry delay at thirty seconds']);
    }),
  );

  it(
    'reads once a session that was migrated and continued, with the parts that have rows of their own',
    inSandbox(async (project) => {
      const messages = [
        typed('user', { text: 'Cap the retry delay at thirty seconds' }),
        typed('assistant', { content: [text('Capped.')] }),
        typed('user', { text: 'Add jitter' }),
        typed('assistant', { content: [] }),
      ];
      const rows = [
        ...rowsOf(project, { id: 'ses_a', messages: WORK }),
        ...rowsOf(project, { id: 'ses_a', messages }, 'session_v2'),
        insert('session_part', 'msg_ses_a_3', 'ses_a', 0, START, START, dataOf(text('Added.'))),
      ];
      const read = await conversationIn(await saveDatabase(project, rows, FIRST_SCHEMA + SECOND_SCHEMA));
      assert.deepEqual([promptsOf(read).length, repliesIn(read)], [2, ['Capped.', 'Added.']]);
    }),
  );

  it(
    'passes over the copies that OpenCode 1 keeps in the newer table',
    inSandbox(async (project) => {
      const copy = insert('session_message', 'evt_1', 'ses_a', 'user', 0, START, START, '{"text":"again"}');
      const rows = [...rowsOf(project, { id: 'ses_a', messages: WORK }), copy];
      const read = await conversationIn(await saveDatabase(project, rows, FIRST_SCHEMA + TYPED_TABLES));
      assert.equal(promptsOf(read).length, 1);
    }),
  );
});

describe("OpenCode's tree of JSON files", () => {
  const listed = async (project: Project): Promise<Candidate[]> => {
    const looksAt = (entry: StoreEntry): boolean => openCode.looksAt(entry, []);
    return (await listStores([{ agent: 'opencode', path: dataFolder(project), looksAt }])).candidates;
  };
  const inStorage = (project: Project, ...names: string[]): string => join(dataFolder(project), 'storage', ...names);

  for (const hasOwnFile of [true, false])
    it(
      `leads to an old session ${hasOwnFile ? 'by its own file' : 'whose own file is missing'}`,
      inSandbox(async (project, sandbox) => {
        const messages = [user('Cap it'), assistant([write('retry.js', CODE)], { path: { cwd: project.root } })];
        const file = saveTree(project.write('retry.js', CODE), { id: 'ses_a', messages });
        if (!hasOwnFile) fs.rmSync(file);
        fs.utimesSync(inStorage(project, 'message', 'ses_a'), 1, 1);
        assert.equal(await originOf(await sandbox.imported(project), 'retry.js', 'backoff'), 'ses_a');
      }),
    );

  it(
    'lists a session once, with a version that follows a part that is rewritten',
    inSandbox(async (project) => {
      saveTree(project, { id: 'ses_a', messages: WORK });
      const before = await listed(project);
      save(inStorage(project, 'part', 'msg_ses_a_1', 'prt_msg_ses_a_1_1.json'), text('Capped, and tested.'));
      assert.equal(before.length, 1);
      assert.notEqual((await listed(project))[0]?.version, before[0]?.version);
    }),
  );

  it(
    'orders messages by time, since their ids wrap around',
    inSandbox(async (project) => {
      const early = { info: { role: 'user', id: 'msg_ff' }, parts: [text('first')] };
      const late = { info: { role: 'user', id: 'msg_00' }, parts: [text('second')] };
      const file = saveTree(project, { id: 'ses_a', messages: [early, late] });
      assert.deepEqual(promptsOf(await conversationIn(file)), ['first', 'second']);
    }),
  );

  it(
    "reports a damaged part, and reads the rest of a subagent's session into its parent's",
    inSandbox(async (project) => {
      saveTree(project, { id: 'ses_b', parentID: 'ses_a', messages: WORK });
      save(inStorage(project, 'part', 'msg_ses_b_1', 'prt_cut.json'), Buffer.from('{"type":'));
      const options = { modified: 1, bundle: openCode.bundle };
      const reading = await new TranscriptReader().read(inStorage(project, 'message', 'ses_b'), options);
      assert.equal(reading.outcome, 'read');
      assert.deepEqual(reading.problems, ['prt_cut.json is not a JSON record and was skipped']);
      assert.deepEqual([reading.sessions[0]?.session, reading.sessions[0]?.events.length], ['ses_a', 3]);
    }),
  );
});

describe('The search for OpenCode', () => {
  const storesWith = (env: Environment, platform: NodeJS.Platform = 'linux'): string[] =>
    openCode.stores({ env, home: '/home', platform, editorFolders: [], roots: [] });
  const usual = join('/home', '.local', 'share', 'opencode');

  it('looks in the same place on every system, and takes empty variables for unset', () => {
    for (const platform of ['linux', 'darwin', 'win32'] as const)
      assert.deepEqual(storesWith({ XDG_DATA_HOME: '', OPENCODE_DB: '' }, platform), [usual]);
  });

  it('follows the variables that move the folder and the database', () => {
    assert.deepEqual(storesWith({ XDG_DATA_HOME: '/data' }), [join('/data', 'opencode')]);
    assert.deepEqual(storesWith({ OPENCODE_DB: '/else/a.db' }), [resolve('/else/a.db'), usual]);
    assert.deepEqual(storesWith({ OPENCODE_DB: 'a.db' }), [resolve(usual, 'a.db'), usual]);
    assert.deepEqual(storesWith({ OPENCODE_DB: ':memory:' }), [usual]);
  });

  it("looks at every channel's database, and not at logins, snapshots or parts", () => {
    const names = ['opencode.db', 'opencode-dev.db', 'auth.json', 'opencode.db.bak', 'snapshot/', 'storage/part/'];
    const isSeen = (path: string): boolean =>
      openCode.looksAt({ path, parts: path.split('/').filter(Boolean), isFolder: path.endsWith('/') }, []);
    assert.deepEqual(names.filter(isSeen), ['opencode.db', 'opencode-dev.db']);
  });
});
