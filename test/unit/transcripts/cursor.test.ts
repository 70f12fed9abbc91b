import assert from 'node:assert/strict';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { normalizePath } from '../../../src/core/support/recorded-path';
import type { Environment } from '../../../src/core/transcripts/agent';
import { cursor } from '../../../src/core/transcripts/agents/cursor/agent';
import { TranscriptReader } from '../../../src/core/transcripts/read-transcript';
import { machineOf } from '../../../src/core/workspace/machine';
import { sessionsOf } from '../../support/answers';
import type { Project } from '../../support/project';
import { addedBy, conversationIn, conversationsIn, editsIn, promptsOf, repliesIn } from '../../support/reading';
import { inSandbox } from '../../support/sandbox';
import {
  agentLine,
  asked,
  called,
  CHAT,
  composer,
  lines,
  openedOn,
  put,
  query,
  said,
  START,
  transcriptPath,
  userLine,
  writeCliStore,
  writeState,
} from './cursor-fixtures';

const CODE = 'function slugify(title) {\n  return title.toLowerCase().replaceAll(" ", "-");\n}\n';
const REQUEST = 'Add slugify so that titles can go into addresses';
const GO = userLine(query('go'));

const transcript = (project: Project, ...records: object[]): string => put(transcriptPath(project), lines(...records));

async function keysIn(file: string): Promise<number[]> {
  const reading = await new TranscriptReader().read(file, { modified: 1 });
  return reading.outcome === 'read' ? reading.sessions.flatMap(({ events }) => events.map(({ key }) => key)) : [];
}

describe("The reader of Cursor's transcripts", () => {
  it(
    'keeps what was typed and said, without context, nudges or [REDACTED]',
    inSandbox(async (project) => {
      const file = transcript(
        project,
        userLine(query('go', '<attached_files>\nsee the <user_query> tag\n</attached_files>\n')),
        agentLine('Looking.\n\n[REDACTED]'),
        agentLine('[REDACTED]'),
        userLine(query('Briefly inform the user about the task result and perform any follow-up actions.')),
        userLine('<user_info>\nOS: linux\n</user_info>'),
        userLine('[Previous conversation summary]: so far'),
        GO,
        userLine('bare'),
      );
      const chat = await conversationIn(file);
      assert.deepEqual([chat.session, promptsOf(chat), repliesIn(chat)], [CHAT, ['go', 'go', 'bare'], ['Looking.']]);
    }),
  );

  it(
    'takes an unconfirmed edit as second-hand, and only once the transcript has gone on',
    inSandbox(async (project) => {
      const edits = agentLine(
        '',
        ['Write', { path: '/app/a.js', contents: 'a\n' }],
        ['StrReplace', { path: '/app/a.js', old_string: 'kept\na', new_string: 'kept\nb' }],
        ['ApplyPatch', '*** Begin Patch\n*** Add File: /app/b.js\n+c\n*** End Patch'],
      );
      assert.deepEqual(editsIn(await conversationIn(transcript(project, GO, edits))), []);
      const chat = await conversationIn(transcript(project, GO, edits, { type: 'turn_ended', status: 'success' }));
      assert.deepEqual(editsIn(chat).map(addedBy), [['a'], ['b'], ['c']]);
      assert.ok(chat.turns[0]?.steps.every(({ secondHand, undated }) => secondHand === 1 && undated));
    }),
  );

  it(
    'dates a turn by its timestamp, and marks one that was aborted',
    inSandbox(async (project) => {
      const stamped = userLine(query('go', '<timestamp>Thursday, Mar 12, 2026, 2:30 PM (UTC+5:30)</timestamp>\n'));
      const aborted = { type: 'turn_ended', status: 'error', error: 'User aborted request' };
      const { started, turns } = await conversationIn(transcript(project, stamped, aborted));
      assert.deepEqual([started, turns[0]?.steps[0]?.kind], [START, 'marker']);
    }),
  );

  it(
    "keeps its events' keys when a turn is taken back or the file is copied",
    inSandbox(async (project) => {
      const last = [userLine(query('more')), agentLine('done')];
      const before = await keysIn(transcript(project, GO, agentLine('done'), ...last));
      assert.equal(new Set(before).size, 4);
      assert.deepEqual(await keysIn(put(project.path(`${CHAT} copy.jsonl`), lines(...last))), before.slice(2));
    }),
  );

  it(
    "joins a subagent's file to its parent's session",
    inSandbox(async (project) => {
      const file = put(transcriptPath(project, `${CHAT}/subagents/helper.jsonl`), lines(GO, agentLine('found')));
      const { session, turns } = await conversationIn(file);
      assert.deepEqual([session, turns[0]?.form, turns[0]?.steps[0]?.subagent], [CHAT, 'brief', true]);
    }),
  );

  it(
    'finds the folder behind a slug: the root, one inside it, or one that a call names, but not a namesake',
    inSandbox(async (project) => {
      const root = normalizePath(project.root);
      project.write('web_ui/a.js', '');
      const content = lines(GO, agentLine('', ['Read', { path: 'C:\\my.work\\app\\src\\a.js' }]));
      const folders: unknown[] = [];
      for (const folder of [root, `${root}/web_ui`, 'c:/my.work/app', `${root}-old`]) {
        const file = put(transcriptPath(project, 'a.jsonl', folder), content);
        folders.push((await conversationsIn(file, { roots: [root] }))[0]?.folders[0]);
      }
      assert.deepEqual(folders, [root, `${root}/web_ui`, 'c:/my.work/app', undefined]);
    }),
  );

  it(
    'reads the text form, without its thinking, and is not misled by what prompts and files hold',
    inSandbox(async (project) => {
      const yaml = 'roles:\n  path: x\n\nassistant:\n  on: true\n\nuser:\n  on: false';
      const text = [
        `user:\n[Image]\n${query('go\n\nassistant:\npasted')}`,
        'assistant:\n[Thinking] Two steps:\n1. Write.',
        `That is all.\n**Checking**\n\nIt will do.\nWriting it.\n[Tool call] Write\n  path: /app/a.yml\n  contents: ${yaml}
[Tool call] StrReplace\n  path: /app/a.js\n  old_string: a\nb\n  new_string: a\nc\n  replace_all: true
[Tool call] ApplyPatch*** Begin Patch\n*** Add File: /app/b.js\n+d\n*** End Patch`,
        '[Tool result] Write',
        'assistant:\n<think>\nHm.\n</think>\nDone.',
      ].join('\n\n');
      const chat = await conversationIn(put(transcriptPath(project, `${CHAT}.txt`), text));
      assert.deepEqual([promptsOf(chat), repliesIn(chat)], [['go\n\nassistant:\npasted'], ['Writing it.', 'Done.']]);
      assert.deepEqual(editsIn(chat).map(addedBy), [yaml.split('\n'), ['c'], ['d']]);
    }),
  );

  it('claims no other chat log', () => {
    assert.equal(cursor.text?.recognises('user:\n  name: root\n'), false);
    assert.equal(cursor.records?.recognises({ role: 'user', content: 'hello' }), false);
    assert.equal(cursor.records.recognises({ type: 'user', role: 'user', message: { content: [] } }), false);
  });
});

describe("The reader of Cursor's command-line chats", () => {
  const user = (content: string): object => ({ role: 'user', content });
  const call = (toolCallId: string, toolName: string, args: object, result?: string, output?: object): object[] => [
    { role: 'assistant', content: [{ type: 'tool-call', toolCallId, toolName, args }] },
    {
      role: 'tool',
      content: result === undefined ? [] : [{ type: 'tool-result', toolCallId, result }],
      providerOptions: { cursor: { highLevelToolCallResult: { output } } },
    },
  ];

  it(
    'keeps the edits that a result confirms, and what was said before a summary',
    inSandbox(async (project) => {
      const write = { path: 'a.js', contents: 'a\nb\n' };
      const done = { role: 'assistant', content: ['reasoning', 'text'].map((type) => ({ type, text: type })) };
      const success = { beforeFullFileContent: 'a\n', afterFullFileContent: 'a\nb\n' };
      const messages = [
        user('[Previous conversation summary]: so far'),
        user(query('go')),
        ...call('1', 'Write', write, 'Wrote it', { success }),
        ...call('2', 'Write', write, 'No', { rejected: {} }),
        ...call('3', 'Write', write, 'Error: no such folder'),
        ...call('4', 'Write', write),
        done,
      ];
      const archived = [user('<user_info>\nWorkspace Path: /app\n</user_info>'), user(query('go')), done];
      const chat = await conversationIn(await writeCliStore(project, messages, archived));
      assert.deepEqual([chat.title, promptsOf(chat), repliesIn(chat)], ['Tidy up', ['go', 'go'], ['text', 'text']]);
      assert.deepEqual(
        editsIn(chat).map((edit) => [edit.path, addedBy(edit)]),
        [['/app/a.js', ['b']]],
      );
    }),
  );

  it(
    'finds a chat in its place and names it as the origin of a function',
    inSandbox(async (project, sandbox) => {
      const write = call(
        '1',
        'Write',
        { path: project.write('slug.js', CODE).path('slug.js'), contents: CODE },
        'Wrote',
      );
      await writeCliStore(project, [user(query(REQUEST)), ...write]);
      const { origin } = await (await sandbox.imported(project)).why({ path: 'slug.js', symbol: 'slugify' });
      assert.equal(origin?.session, CHAT);
    }),
  );
});

describe("Finding Cursor's chats", () => {
  const storesOn = (platform: NodeJS.Platform, env: Environment = {}, own?: string): string[] =>
    cursor.stores(machineOf({ env, home: '/h', platform, roots: [] }, own)).map(normalizePath);

  it("looks in Cursor's own folders on each system, and in no other editor's", () => {
    const files = ['/h/.cursor/projects', '/h/.cursor/chats'];
    const database = 'Cursor/User/globalStorage/state.vscdb';
    assert.deepEqual(storesOn('darwin'), [`/h/Library/Application Support/${database}`, ...files]);
    assert.deepEqual(storesOn('win32', { APPDATA: '/roaming' }), [`/roaming/${database}`, ...files]);
    assert.equal(storesOn('linux', { XDG_CONFIG_HOME: '' })[0], `/h/.config/${database}`);
    assert.deepEqual(storesOn('linux', { CURSOR_DATA_DIR: '', CURSOR_CONFIG_DIR: '' }).slice(-2), files);
    assert.ok(storesOn('linux', { XDG_CONFIG_HOME: '/x' }).includes('/x/cursor/chats'));
    const moved = storesOn('darwin', { CURSOR_DATA_DIR: '/d', CURSOR_CONFIG_DIR: '/c' });
    assert.deepEqual(moved.slice(1), ['/d/projects', files[0], '/c/chats', files[1]]);
  });

  it(
    "takes a moved data folder for Cursor's only if Cursor has been there",
    inSandbox((project) => {
      const own = project.path('data/User');
      const database = normalizePath(join(own, 'globalStorage', 'state.vscdb'));
      assert.ok(!storesOn('linux', {}, own).includes(database));
      fs.mkdirSync(join(dirname(database), 'anysphere.cursor-retrieval'), { recursive: true });
      assert.equal(storesOn('linux', {}, own)[0], database);
    }),
  );

  it("looks only at the transcripts of this workspace's namesakes and of the folders above it", () => {
    const looksAt = (path: string): boolean =>
      cursor.looksAt({ path: `/c/${path}`, parts: path.split('/').slice(1), isFolder: !path.includes('.') }, [
        '/w/app',
      ]);
    const wanted = ['projects/w', 'projects/w-app-src', 'projects/w-app/agent-transcripts/a.txt', 'chats/1/2/store.db'];
    const others = ['projects/w-apple', 'projects/w-app/terminals', 'projects/w-app/a.txt', 'chats/1/2/meta.json'];
    assert.deepEqual([...wanted, ...others].filter(looksAt), wanted);
  });

  it(
    'tells the story of a function once, though both stores hold its session',
    inSandbox(async (project, sandbox) => {
      const path = project.write('slug.js', CODE).path('slug.js');
      const write = agentLine('Adding it.', ['Write', { path, contents: CODE }]);
      transcript(project, userLine(query(REQUEST)), write, agentLine('Done.'));
      const memory = await sandbox.imported(project);
      const ask = async (): Promise<string> => JSON.stringify(await memory.why({ path: 'slug.js', symbol: 'slugify' }));
      assert.ok((await ask()).includes(REQUEST));

      const edit = called('edit_file_v2', { relativeWorkspacePath: path }, { afterContentId: 'composer.content.1' });
      await writeState(project, {
        ...composer([asked(REQUEST), said('Adding it.'), edit, said('Done.')], openedOn(project.root)),
        ...composer([asked('Something else'), said('Done.')], openedOn(sandbox.project('other').root), 'other'),
        'composer.content.1': CODE,
      });
      await memory.import({});
      const { origin } = await memory.why({ path: 'slug.js', symbol: 'slugify' });
      assert.deepEqual([origin?.session, await sessionsOf(memory)], [CHAT, [CHAT]]);
      assert.ok((await ask()).includes(REQUEST));
      assert.equal((await memory.sessions()).sessions[0]?.turns, 1);
    }),
  );
});
