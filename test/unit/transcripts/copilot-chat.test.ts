import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { listStores } from '../../../src/core/discovery/listing';
import type { Memory } from '../../../src/core/memory';
import { copilotChat } from '../../../src/core/transcripts/agents/copilot-chat/agent';
import { originOf, sessionsOf } from '../../support/answers';
import {
  append,
  chat,
  creating,
  errorsIn,
  exported,
  read,
  request,
  resultOf,
  rewriting,
  START,
  stepsIn,
  storageOf,
  text,
  tool,
  uri,
  userFolderOf,
} from '../../support/copilot-chat';
import type { Project } from '../../support/project';
import { addedBy, conversationIn, conversationsIn, editsIn, promptsOf, repliesIn } from '../../support/reading';
import { inSandbox } from '../../support/sandbox';

const CODE = 'export function retryDelay(attempt) {\n  return Math.min(30000, 250 * 2 ** attempt);\n}\n';
const ASKED = 'Cap the retry delay at thirty seconds';
const RESPONSE = ['requests', 0, 'response'];

const logIn = (storage: string): string => join(storage, 'chatSessions', 'chat-1.jsonl');
const fileIn = (storage: string, id = 'chat-1'): string => join(storage, 'chatSessions', `${id}.json`);
const transcriptIn = (storage: string): string => join(storage, 'GitHub.copilot-chat', 'transcripts', 'chat-1.jsonl');
const writing = (project: Project): object => creating(ASKED, project.write('retry.js', CODE).path('retry.js'), CODE);
const originIn = (memory: Memory): Promise<string | undefined> => originOf(memory, 'retry.js', 'retryDelay');

async function stepsShownBy(memory: Memory): Promise<string[]> {
  const shown = await memory.show('chat-1');
  assert.equal(shown.kind, 'session');
  return shown.conversation.flatMap(({ steps }) =>
    steps.map((step) => (step.kind === 'reply' ? step.text : step.kind)),
  );
}

const event = (type: string, data: object): object => ({
  type,
  data,
  id: randomUUID(),
  timestamp: new Date(START).toISOString(),
  parentId: null,
});
const header = event('session.start', { sessionId: 'chat-1', copilotVersion: '0.47.0', vscodeVersion: '1.119.0' });
const said = (content: string): object => event('user.message', { content });
const called = (toolName: string, input: object, success = true, ...within: object[]): object[] => [
  event('tool.execution_start', { toolCallId: toolName, toolName, arguments: input }),
  ...within,
  event('tool.execution_complete', { toolCallId: toolName, success }),
];

describe('The Copilot Chat reader', () => {
  it(
    'takes for prompts neither drafts, injected context, button presses nor notifications',
    inSandbox(async (project) => {
      const requests = [
        request('go', [text('One.')], [], { result: resultOf([], { renderedUserMessage: [{ text: '<context>go' }] }) }),
        request('@agent Continue: "Continue to iterate?"', [text('Two.')], [], { confirmation: 'Continue' }),
        request('The build has ended.', [text('Three.')], [], { isSystemInitiated: true }),
        request('/tests for it', [text('Four.')]),
      ];
      const record = { ...chat(requests), customTitle: 'Retries', inputState: { inputText: 'a draft' } };
      const { turns, title } = await conversationIn(append(project.path('renamed.txt'), record));
      assert.deepEqual(
        turns.map(({ form, prompt, steps }) => [form, prompt, steps.length]),
        [
          ['typed', 'go', 3],
          ['command', '/tests for it', 1],
        ],
      );
      assert.equal(title, 'Retries');
    }),
  );

  it(
    "joins a sentence around its links, without thinking or an edit's code block",
    inSandbox(async (project) => {
      const response = [
        { kind: 'thinking', value: 'Hm.' },
        text('I will change '),
        { kind: 'inlineReference', inlineReference: uri('/app/a.js') },
        text(' and '),
        { kind: 'inlineReference', inlineReference: { name: 'retry', location: {} } },
        text('.\n````\n'),
        { kind: 'codeblockUri', uri: uri('/app/a.js'), isEdit: true },
        rewriting('/app/a.js', '', 'a\n'),
        text('\n````\nRun:\n```\nnpm test\n```'),
      ];
      assert.deepEqual(repliesIn(await read(project, request('go', response))), [
        'I will change `a.js` and `retry`.',
        'Run:\n```\nnpm test\n```',
      ]);
    }),
  );

  it(
    'pairs tools with their calls, though names and ids differ, and keeps no output but errors',
    inSandbox(async (project) => {
      const caption = { invocationMessage: { value: 'Reading [](file:///app/a%20b.js)' } };
      const response = [
        tool('copilot_findTextInFiles'),
        tool('copilot_findTextInFiles'),
        tool('copilot_readFile', caption),
      ];
      const conversation = await read(
        project,
        request('go', response, [
          ['grep_search', { query: 'one' }, '3 matches'],
          ['grep_search', { query: '(' }, 'ERROR while calling tool: bad'],
        ]),
      );
      assert.deepEqual(
        stepsIn(conversation).map((step) => step.kind === 'tool' && `${step.name} ${step.detail}`),
        ['grep_search one', 'grep_search (', 'read_file Reading /app/a b.js'],
      );
      assert.deepEqual(errorsIn(conversation), ['ERROR while calling tool: bad']);
    }),
  );

  it(
    'keeps plans, answers, compactions and interruptions',
    inSandbox(async (project) => {
      const questions = [
        { id: 'q', title: 'Which store?', options: [{ value: 'r', label: 'Redis' }] },
        { id: 'skipped', title: 'Why?' },
      ];
      const conversation = await read(
        project,
        request('plan it', [
          { kind: 'questionCarousel', questions, data: { q: { selectedValue: 'r' } } },
          text('Here.\n## Plan: Cache\n1. Add it'),
        ]),
        request('Start implementation', [], [], {
          modelState: { value: 2 },
          result: resultOf([], { summary: { text: 'So far' } }),
        }),
      );
      const told = stepsIn(conversation).map((step) =>
        step.kind === 'marker' ? step.what : 'text' in step && `${step.kind} ${step.text}`,
      );
      assert.deepEqual(told, [
        'answer Redis',
        'reply Here.',
        'plan ## Plan: Cache\n1. Add it',
        'compacted',
        'interrupted',
      ]);
      assert.ok(stepsIn(conversation).some((step) => step.kind === 'plan' && step.approved));
    }),
  );

  it(
    'replays a log, cutting a list before it appends',
    inSandbox(async (project) => {
      const conversation = await conversationIn(
        append(
          logIn(storageOf(project)),
          { kind: 0, v: { ...chat([]), customTitle: 'Deleted' } },
          { kind: 2, k: ['requests'], v: [request('go', [text('Wor')]), request('taken back')] },
          { kind: 2, k: RESPONSE, i: 0, v: [text('Working.')] },
          { kind: 2, k: ['requests'], i: 1 },
          { kind: 1, k: ['requests', 0, 'message', 'text'], v: 'go on' },
          { kind: 3, k: ['customTitle'] },
        ),
      );
      assert.deepEqual(
        [promptsOf(conversation), repliesIn(conversation), conversation.title],
        [['go on'], ['Working.'], 'go on'],
      );
    }),
  );

  it(
    'skips changes that lead nowhere, or out of the chat',
    inSandbox(async (project) => {
      const paths = [
        ['__proto__', 'polluted'],
        ['constructor', 'prototype', 'polluted'],
        ['requests', 4e9],
        ['requests', 'length'],
        ['requests', 5, 'result'],
        [],
      ];
      const file = append(
        project.path('a.jsonl'),
        { kind: 0, v: chat([request('go')]) },
        ...paths.map((k) => ({ kind: 1, k, v: 0 })),
      );
      assert.deepEqual([promptsOf(await conversationIn(file)), 'polluted' in {}], [['go'], false]);
    }),
  );

  it(
    'passes over fields of the wrong type, and reads the plain strings of the first versions',
    inSandbox(async (project) => {
      const response = [
        null,
        7,
        { kind: 'textEditGroup', uri: 3, edits: [[{ range: {} }], 'x'] },
        { kind: 'toolInvocationSerialized' },
      ];
      const conversation = await read(
        project,
        { message: 'old', response: 'Plain.' },
        { message: { text: 'odd' }, response, result: [], editedFileEvents: [null] },
      );
      assert.deepEqual([promptsOf(conversation), repliesIn(conversation)], [['old', 'odd'], ['Plain.']]);
    }),
  );

  it(
    'finds no work in an unused chat, and claims no other list of requests',
    inSandbox(async (project) => {
      assert.deepEqual(await conversationsIn(append(project.path('a.json'), chat([]))), []);
      const others = [
        { name: 'API collection', requests: [] },
        { kind: 0, v: {} },
        { sessionId: 's', messages: [] },
      ];
      assert.deepEqual(
        others.filter((record) => copilotChat.records?.recognises(record)),
        [],
      );
    }),
  );

  it(
    'reads the event-style transcript as a second-hand record',
    inSandbox(async (project) => {
      const create = (filePath: string, success?: boolean): object[] =>
        called('create_file', { filePath, content: filePath }, success);
      const conversation = await conversationIn(
        append(
          transcriptIn(storageOf(project)),
          header,
          said('go'),
          ...create('a.js', false),
          ...called('runSubagent', { prompt: 'Write b.' }, true, said('Write b.'), ...create('b.js')),
          said('Continue: "Continue to iterate?"'),
          ...create('c.js'),
        ),
      );
      assert.deepEqual(
        [conversation.agent, conversation.folders, promptsOf(conversation)],
        ['copilot-chat', [project.root], ['go']],
      );
      assert.deepEqual(editsIn(conversation).flatMap(addedBy), ['b.js', 'c.js']);
      assert.deepEqual(
        stepsIn(conversation).flatMap((step) => (step.kind === 'edit' ? [[step.secondHand, step.subagent]] : [])),
        [
          [1, true],
          [1, undefined],
        ],
      );
    }),
  );
});

describe('Importing Copilot Chat', () => {
  it(
    'traces a function to its chat and request',
    inSandbox(async (project, sandbox) => {
      append(fileIn(storageOf(project)), chat([writing(project)]));
      const { origin } = await (await sandbox.imported(project)).why({ path: 'retry.js', symbol: 'retryDelay' });
      assert.deepEqual([origin?.session, origin?.asked], ['chat-1', ASKED]);
    }),
  );

  it(
    'follows a reply as it streams, and stores nothing twice when the log is compacted',
    inSandbox(async (project, sandbox) => {
      const filePath = project.write('retry.js', CODE).path('retry.js');
      const opening = [text('Adding it.'), tool('copilot_createFile'), rewriting(filePath, '', CODE)];
      const streaming = request(ASKED, [...opening, text('It is ca')], [], {
        result: undefined,
        modelState: { value: 0 },
      });
      const file = append(logIn(storageOf(project)), { kind: 0, v: chat([streaming]) });
      const memory = await sandbox.imported(project);
      assert.deepEqual([await sessionsOf(memory), await originIn(memory)], [['chat-1'], undefined]);

      const result = resultOf([['create_file', { filePath, content: CODE }]]);
      append(
        file,
        { kind: 2, k: RESPONSE, i: 3, v: [text('It is capped.')] },
        { kind: 1, k: ['requests', 0, 'result'], v: result },
      );
      await memory.import({});
      fs.rmSync(file);
      append(file, { kind: 0, v: chat([{ ...streaming, response: [...opening, text('It is capped.')], result }]) });
      await memory.import({});
      assert.deepEqual(await stepsShownBy(memory), ['Adding it.', 'edit', 'It is capped.']);
    }),
  );

  it(
    'lists a chat once, though it was copied with its workspace, exported and transcribed',
    inSandbox(async (project, sandbox) => {
      const [requests, storage] = [[writing(project)], storageOf(project)];
      append(
        transcriptIn(storage),
        header,
        said(ASKED),
        ...called('create_file', { filePath: 'retry.js', content: CODE }),
      );
      for (const each of [storage, storageOf(project)]) append(fileIn(each), chat(requests));
      const memory = await sandbox.imported(project);
      await memory.import({ paths: [append(project.path('chat.json'), exported(requests))] });
      assert.deepEqual([await sessionsOf(memory), await stepsShownBy(memory)], [['chat-1'], ['edit']]);
    }),
  );

  it(
    'joins an export and the chat that went on after it',
    inSandbox(async (project, sandbox) => {
      const first = request('go', [text('Done.')], [], { result: resultOf([], { sessionId: 'chat-1' }) });
      const memory = await sandbox.open(project);
      await memory.import({ paths: [append(project.path('chat.json'), exported([first]))] });
      append(fileIn(storageOf(project)), chat([first, writing(project)]));
      await memory.import({});
      assert.deepEqual([await sessionsOf(memory), (await memory.turns('chat-1')).length], [['chat-1'], 2]);
    }),
  );

  it(
    'gives exports of one chat one id, and the folder that their replies show',
    inSandbox(async (project) => {
      const first = request('go', [{ value: 'Done.', baseUri: uri('/c:/app/') }]);
      const [short, long, other] = await Promise.all(
        [[first], [first, request('more')], [request('go')]].map((requests, at) =>
          conversationIn(append(project.path(`${at}.json`), exported(requests))),
        ),
      );
      assert.deepEqual(
        [short?.session === long?.session, short?.session === other?.session, short?.folders],
        [true, false, ['c:/app']],
      );
    }),
  );

  it(
    'keeps apart two chats whose requests are merely numbered',
    inSandbox(async (project, sandbox) => {
      const [storage, numbered] = [storageOf(project), request('go', [text('Done.')], [], { requestId: 'request_0' })];
      for (const id of [randomUUID(), randomUUID()]) append(fileIn(storage, id), chat([numbered], id));
      assert.equal((await sessionsOf(await sandbox.imported(project))).length, 2);
    }),
  );

  it(
    'takes from a window with several folders all but the chats that edited only another',
    inSandbox(async (project, sandbox) => {
      const [other, file] = [sandbox.project('other'), join(sandbox.folder, 'both.code-workspace')];
      fs.writeFileSync(
        file,
        '{\n// Two roots\n"folders": [{ "path": "other" }, /* ours */ { "path": "app", "name": "a // b", },],\n}',
      );
      const storage = storageOf(project, { workspace: pathToFileURL(file).href });
      append(fileIn(storage, 'ours'), chat([writing(project)], 'ours'));
      append(fileIn(storage, 'talk'), chat([request('why?', [text('Because.')])], 'talk'));
      append(fileIn(storage, 'theirs'), chat([writing(other)], 'theirs'));
      assert.deepEqual(await sessionsOf(await sandbox.imported(project)), ['ours', 'talk']);
    }),
  );

  it(
    'takes from a window without a folder only the chats that edited this project',
    inSandbox(async (project, sandbox) => {
      const folder = join(userFolderOf(project), 'globalStorage', 'emptyWindowChatSessions');
      append(join(folder, 'ours.json'), chat([writing(project)], 'ours'));
      append(join(folder, 'talk.json'), chat([request('why?', [text('Because.')])], 'talk'));
      assert.deepEqual(await sessionsOf(await sandbox.imported(project)), ['ours']);
    }),
  );

  it(
    'knows the project as a container saw it',
    inSandbox(async (project, sandbox) => {
      const storage = storageOf(project.write('retry.js', CODE), {
        folder: 'vscode-remote://dev-container%2B7b/workspaces/app',
      });
      append(fileIn(storage), chat([creating(ASKED, '/workspaces/app/retry.js', CODE)]));
      assert.equal(await originIn(await sandbox.imported(project)), 'chat-1');
    }),
  );

  it(
    'finds the transcripts on a remote server, whose storage names no folder',
    inSandbox(async (project, sandbox) => {
      const storage = join(project.home, '.vscode-server', 'data', 'User', 'workspaceStorage', 'f00d');
      const filePath = project.write('retry.js', CODE).path('retry.js');
      append(transcriptIn(storage), header, said(ASKED), ...called('create_file', { filePath, content: CODE }));
      assert.equal(await originIn(await sandbox.imported(project)), 'chat-1');
    }),
  );

  it(
    "looks neither at other projects' storage, nor at other state, nor at a file that a log has replaced",
    inSandbox(async (project) => {
      const [ours, theirs] = [storageOf(project), storageOf(project, { folder: 'file:///c%3A/elsewhere' })];
      const others = ['state.json', 'chatEditingSessions/a/state.json', 'GitHub.copilot-chat/debug-logs/a.jsonl'];
      for (const file of [
        logIn(ours),
        fileIn(ours),
        fileIn(ours, 'old'),
        logIn(theirs),
        ...others.map((name) => join(ours, name)),
      ])
        append(file, {});
      const path = join(userFolderOf(project), 'workspaceStorage');
      const { candidates } = await listStores([
        { agent: copilotChat.id, path, looksAt: (entry) => copilotChat.looksAt(entry, [project.root]) },
      ]);
      assert.deepEqual(candidates.map((each) => basename(each.path)).sort(), ['chat-1.jsonl', 'old.json']);
    }),
  );
});
