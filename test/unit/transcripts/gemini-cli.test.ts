import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { geminiCli } from '../../../src/core/transcripts/agents/gemini-cli/agent';
import type { Conversation, Step } from '../../../src/core/transcripts/conversation';
import { TranscriptReader, type Reading } from '../../../src/core/transcripts/read-transcript';
import { originOf, sessionsOf } from '../../support/answers';
import type { Project } from '../../support/project';
import { addedBy, conversationIn, conversationsIn, editsIn, promptsOf, repliesIn } from '../../support/reading';
import { inSandbox } from '../../support/sandbox';

const CODE = 'export function backoff(attempt) {\n  return Math.min(30000, 250 * 2 ** attempt);\n}\n';
const REQUEST = 'Cap the retry delay at thirty seconds';

let count = 0;
const message = (type: string, content: unknown, more = {}): { id: string } => ({
  id: `message-${String(++count).padStart(20, '0')}`,
  ...{ timestamp: new Date(Date.parse('2026-03-12T09:00:00Z') + count * 1000).toISOString(), type, content, ...more },
});
const user = (text: string, more = {}): { id: string } => message('user', [{ text }], more);
const gemini = (text: string, ...toolCalls: object[]): { id: string } =>
  message('gemini', text, { model: 'gemini-pro', toolCalls });
const call = (name: string, args: object, more = {}): object => ({
  id: `call-${++count}`,
  name,
  args,
  status: 'success',
  ...more,
});
const responding = (response: object): object => ({ result: [{ functionResponse: { response } }] });
const write = (file_path: string, content = CODE, more = {}): object =>
  call('write_file', { file_path, content }, more);
const stepsIn = ({ turns }: Conversation): Step[] => turns.flatMap(({ steps }) => steps);
const sha256 = (text: string): string => createHash('sha256').update(text).digest('hex');
const linesOf = (records: object[]): string => records.map((record) => `${JSON.stringify(record)}\n`).join('');

function saveInHome(project: Project, path: string, content: string): string {
  const file = join(project.home, '.gemini', path);
  fs.mkdirSync(dirname(file), { recursive: true });
  fs.writeFileSync(file, content);
  return file;
}

function saveChat(project: Project, records: object[], path = 'app/chats/session-1.jsonl', more = {}): string {
  const header = { sessionId: 'one', projectHash: sha256(project.root), ...more };
  const isDocument = path.endsWith('.json');
  const content = isDocument
    ? JSON.stringify({ ...header, messages: records }, null, 2)
    : linesOf([header, ...records]);
  return saveInHome(project, `tmp/${path}`, content);
}

const chat = (project: Project, ...records: object[]): Promise<Conversation> =>
  conversationIn(saveChat(project, records));

describe('The Gemini CLI reader', () => {
  it(
    'keeps thoughts, and marks the turns that the user rewound',
    inSandbox(async (project) => {
      const thoughts = [{ subject: 'Delay', description: 'Thirty seconds is the timeout.' }];
      const first = [user('one'), message('gemini', 'Yes.', { thoughts })];
      const second = user('two');
      const { turns } = await chat(project, ...first, second, gemini('No.'), { $rewindTo: second.id }, user('three'));
      assert.deepEqual(
        turns.map(({ prompt, abandoned, supplements }) => [prompt, abandoned, ...supplements.map(({ text }) => text)]),
        [
          ['one', undefined, 'Delay: Thirty seconds is the timeout.'],
          ['two', true],
          ['three', undefined],
        ],
      );
    }),
  );

  it(
    'leads from a function to its session and request, though the path was relative',
    inSandbox(async (project, sandbox) => {
      project.write('retry.js', CODE);
      saveChat(project, [user(REQUEST), gemini('Capped.', write('retry.js'))]);
      const { origin } = await (await sandbox.imported(project)).why({ path: 'retry.js', symbol: 'backoff' });
      assert.equal(origin?.session, 'one');
      assert.equal(origin.asked, REQUEST);
    }),
  );

  it(
    'takes for a prompt only what the user typed',
    inSandbox(async (project) => {
      const read = await chat(
        project,
        { $set: { messages: [user('<session_context>\nToday is Thursday.\n</session_context>')] } },
        user('<hook_context>Be brief.</hook_context>'),
        user("Here is the user's editor context as a JSON object."),
        user('the whole of a.js', { displayContent: [{ text: 'explain @a.js' }] }),
        message('user', 'fix @b.js\n--- Content from referenced files ---\nthe whole of b.js'),
        message('user', [{ functionResponse: { response: { output: 'x' } } }, { text: 'more output' }]),
        user('I ran the following shell command:\n```sh\nls\n```'),
        user('Please continue.'),
        user('You have exceeded the time limit. You have one final chance to complete the task.'),
        user('go on<hook_context>Be brief.</hook_context>'),
        message('info', 'Model set'),
        message('gemini', [{ text: 'hm', thought: true }, { text: 'Done.' }], { thoughts: [{ subject: 'hm' }] }),
      );
      assert.deepEqual([promptsOf(read), repliesIn(read)], [['explain @a.js', 'fix @b.js', 'go on'], ['Done.']]);
    }),
  );

  it(
    'tells commands and steering from typed prompts',
    inSandbox(async (project) => {
      const steering = { text: 'User steering update:\n<user_input>\nuse tabs\n</user_input>\nInternal instruction' };
      const { turns } = await chat(
        project,
        user('a template', { displayContent: '/review all' }),
        gemini('Reading.'),
        message('user', [steering, { functionResponse: {} }]),
        user('/etc/hosts is wrong'),
      );
      assert.deepEqual(
        turns.map(({ form, prompt }) => `${form}: ${prompt}`),
        ['command: /review all', 'queued: use tabs', 'typed: /etc/hosts is wrong'],
      );
    }),
  );

  it(
    'takes no edit from a call that failed, was cancelled or still waits',
    inSandbox(async (project) => {
      const calls = [
        write('a.js', 'x', { status: 'error', ...responding({ error: 'disk full' }) }),
        write('b.js', 'x', { status: 'cancelled' }),
        write('c.js', 'x', { status: 'awaiting_approval' }),
      ];
      const read = await chat(project, user('go'), gemini('', ...calls), message('info', 'Request cancelled.'));
      assert.deepEqual(
        stepsIn(read).map((step) => (step.kind === 'tool' ? step.error : step.kind)),
        ['disk full', 'The call was cancelled.', 'marker'],
      );
    }),
  );

  it(
    'prefers the change that was shown to the one that was asked for',
    inSandbox(async (project) => {
      const args = { file_path: '/app/a.js', old_string: 'old', new_string: 'asked' };
      const calls = [
        call('replace', args, { resultDisplay: { originalContent: 'same\nold\n', newContent: 'same\naltered\n' } }),
        call('replace', args, { resultDisplay: { fileDiff: '--- a\n+++ a\n@@ -7 +7 @@\n-old\n+applied\n' } }),
        call('replace', args),
        write('/app/a.js', 'x', { resultDisplay: { originalContent: 'same\n', newContent: 'same\nmore\n' } }),
        write('/app/b.js', 'x', { resultDisplay: { originalContent: null, newContent: 'new\n' } }),
      ];
      assert.deepEqual(
        editsIn(await chat(project, user('go'), gemini('', ...calls))).map((edit) => [edit.action, ...addedBy(edit)]),
        [
          ['update', 'altered'],
          ['update', 'applied'],
          ['update', 'asked'],
          ['update', 'more'],
          ['create', 'new'],
        ],
      );
    }),
  );

  it(
    'finds the edits of shell commands that ran to their end',
    inSandbox(async (project) => {
      const shell = (file: string, output: string): object =>
        call('run_shell_command', { command: `echo x > ${file}`, dir_path: 'src' }, responding({ output }));
      const calls = [
        shell('a.txt', 'Output: (empty)\nExit Code: 0'),
        shell('b.txt', '<untrusted_context>\nOutput: no\nExit Code: 1\n</untrusted_context>'),
        shell('c.txt', 'Command was cancelled by user before it could complete.'),
      ];
      const [read] = await conversationsIn(saveChat(project, [user('go'), gemini('', ...calls)]), {
        roots: [project.root],
      });
      assert.deepEqual(read && editsIn(read).map(({ path }) => path), [project.path('src/a.txt')]);
    }),
  );

  it(
    'keeps answers, and a plan with the words that turned it down',
    inSandbox(async (project) => {
      const exit = (output: string): object =>
        call('exit_plan_mode', { plan_filename: 'p.md' }, responding({ output }));
      const read = await chat(
        project,
        user('plan it'),
        gemini(
          '',
          call('ask_user', { questions: [{ question: 'Cap?' }] }, responding({ output: '{"answers":{"0":"yes"}}' })),
          write('/home/.gemini/tmp/app/one/plans/p.md', 'Cap at 10 s.'),
          exit('Plan rejected. User feedback: longer\n\nThe plan is stored at: p.md'),
          write('/home/.gemini/tmp/app/one/plans/p.md', 'Cap at 30 s.'),
          exit('Plan approved. Switching to Default mode.'),
        ),
      );
      assert.deepEqual([promptsOf(read), editsIn(read)], [['plan it', 'longer'], []]);
      assert.deepEqual(
        stepsIn(read).flatMap((step) => ('text' in step ? [[step.text, 'approved' in step && step.approved]] : [])),
        [
          ['yes', false],
          ['Cap at 10 s.', false],
          ['Cap at 30 s.', true],
        ],
      );
    }),
  );

  it(
    'adds the calls that a message gains while the file grows',
    inSandbox(async (project, sandbox) => {
      const reply = gemini('Capping.');
      const file = saveChat(project.write('retry.js', CODE), [user(REQUEST), reply]);
      const memory = await sandbox.imported(project);
      assert.equal(await originOf(memory, 'retry.js', 'backoff'), undefined);
      const complete = { ...reply, toolCalls: [write('retry.js')] };
      fs.appendFileSync(file, linesOf([complete, complete, { $set: { summary: 'Retry cap' } }]));
      await memory.import({});
      assert.equal(await originOf(memory, 'retry.js', 'backoff'), 'one');
      const read = await conversationIn(file);
      assert.deepEqual([read.title, repliesIn(read), editsIn(read).length], ['Retry cap', ['Capping.'], 1]);
    }),
  );

  it(
    'keeps the edits that a rewind takes out of the history',
    inSandbox(async (project) => {
      const prompt = user('go');
      const rewind = [{ $rewindTo: prompt.id }, { $set: { messages: [] } }];
      const read = await chat(project, prompt, gemini('', write('a.js')), ...rewind, user('go'));
      assert.deepEqual([promptsOf(read), editsIn(read).length], [['go', 'go'], 1]);
    }),
  );

  it(
    'does not repeat the turns that a compression or a restore writes again under new ids',
    inSandbox(async (project) => {
      const again = (): object[] => [user('go'), message('gemini', [{ text: 'Done.' }])];
      const summary = [
        user('<state_snapshot>Went.</state_snapshot>'),
        message('gemini', [{ text: 'Got it. Thanks for the additional context!' }]),
      ];
      const compression = { $set: { messages: [...summary, ...again()] } };
      const read = await chat(project, user('go'), gemini('Done.'), compression, ...again());
      assert.deepEqual([promptsOf(read), stepsIn(read).map(({ kind }) => kind)], [['go'], ['reply', 'marker']]);
    }),
  );

  it(
    'gives a resumed JSON file and its JSON Lines twin the same events, wherever they lie',
    inSandbox(async (project) => {
      const records = [user('go'), gemini('Done.', write('a.js'))];
      saveInHome(project, 'tmp/app/.project_root', project.root);
      const keysIn = async (path: string): Promise<number[]> =>
        stepsIn(await conversationIn(saveChat(project, records, path))).map(({ key }) => key);
      const keys = await keysIn('app/chats/session-1.json');
      assert.equal(keys.length, 2);
      assert.deepEqual([await keysIn('app/chats/session-1.jsonl'), await keysIn('copy.jsonl')], [keys, keys]);
    }),
  );

  it(
    'keeps a session that the agent has cleaned up',
    inSandbox(async (project, sandbox) => {
      const file = saveChat(project, [user(REQUEST), gemini('Capped.')]);
      const memory = await sandbox.imported(project);
      fs.rmSync(file);
      await memory.import({});
      assert.deepEqual(await sessionsOf(memory), ['one']);
    }),
  );

  it(
    "gives a subagent's work to the session whose folder it lies in",
    inSandbox(async (project) => {
      const header = { sessionId: 'helper', kind: 'subagent' };
      const file = saveChat(project, [user('look'), gemini('', write('a.js'))], 'app/chats/one/helper.jsonl', header);
      const read = await conversationIn(file);
      assert.deepEqual([read.session, read.turns[0]?.form, stepsIn(read)[0]?.subagent], ['one', 'brief', true]);
    }),
  );

  it(
    "passes over content of the wrong shape, knows an unused chat, and leaves Qwen Code's files alone",
    inSandbox(async (project) => {
      const odd = [{ $set: 3 }, message('gemini', 7, { toolCalls: [null, { status: 'success', args: 1, result: 2 }] })];
      assert.deepEqual(promptsOf(await chat(project, user('go'), ...odd)), ['go']);
      const read = (file: string): Promise<Reading> => new TranscriptReader().read(file, { modified: 1 });
      const unused = await read(saveChat(project, []));
      assert.ok(unused.outcome === 'read' && unused.isHousekeeping);
      assert.equal((await read(saveChat(project, [message('qwen', 'hi')], 'q.json'))).outcome, 'unknown');
    }),
  );
});

describe('The search for Gemini CLI', () => {
  const folderOf = async (file: string, ...roots: string[]): Promise<string | undefined> =>
    (await conversationsIn(file, { roots }))[0]?.folders[0];

  it('looks below the home folder, or below the one that stands in for it', () => {
    const storesWith = (GEMINI_CLI_HOME: string): string[] =>
      geminiCli.stores({ env: { GEMINI_CLI_HOME }, home: '/home', platform: 'linux', editorFolders: [], roots: [] });
    assert.deepEqual(storesWith(''), [join('/home', '.gemini', 'tmp')]);
    assert.deepEqual(storesWith('/else'), [join('/else', '.gemini', 'tmp')]);
  });

  it('looks at chats only', () => {
    const chats = ['app/', 'app/chats/', 'app/chats/s.json', 'app/chats/one/', 'app/chats/one/a.jsonl'];
    const others = ['app/logs.json', 'app/checkpoints/', 'app/chats/s.jsonl.tmp-1', 'notes.json'];
    const isSeen = (path: string): boolean =>
      geminiCli.looksAt({ path, parts: path.split('/').filter(Boolean), isFolder: path.endsWith('/') }, []);
    assert.deepEqual([...chats, ...others].filter(isSeen), chats);
  });

  it(
    'knows a folder by its hash, as Windows and macOS spell it too',
    inSandbox(async (project) => {
      const roots = { '/srv/app': '/srv/app', 'C:\\Work\\App': 'c:/Work/App', '/private/tmp/app': '/tmp/app' };
      for (const [spelling, root] of Object.entries(roots)) {
        const projectHash = sha256(spelling);
        const file = saveChat(project, [user('go')], `${projectHash}/chats/s.json`, { projectHash });
        assert.equal(await folderOf(file, '/other', root), root);
      }
    }),
  );

  it(
    'knows a short name by its marker file, or else by the list of projects',
    inSandbox(async (project) => {
      const file = saveChat(project, [user('go')]);
      assert.equal(await folderOf(file), undefined);
      saveInHome(project, 'projects.json', JSON.stringify({ projects: { '/other': 'other', '/listed': 'app' } }));
      assert.equal(await folderOf(file), '/listed');
      saveInHome(project, 'tmp/app/.project_root', '/marked\n');
      assert.equal(await folderOf(file), '/marked');
    }),
  );

  it(
    'works out a hashed folder from the paths that the session mentions',
    inSandbox(async (project) => {
      for (const mention of [
        call('read_file', { file_path: '/srv/app/api/src/a.js' }),
        write('a.js', 'x', responding({ output: 'Successfully overwrote file: /srv/app/api/a.js.' })),
      ]) {
        const file = saveChat(project, [user('go'), gemini('', mention)], 'x/chats/s.json', {
          projectHash: sha256('/srv/app/api'),
        });
        assert.equal(await folderOf(file, '/srv/app'), '/srv/app/api');
      }
    }),
  );

  it(
    "leaves out another project's session",
    inSandbox(async (project, sandbox) => {
      const other = sandbox.project('other');
      saveInHome(other, 'tmp/other/.project_root', other.root);
      saveChat(other, [user(REQUEST), gemini('', write('retry.js'))], 'other/chats/s.jsonl');
      assert.deepEqual(await sessionsOf(await sandbox.imported(project.write('retry.js', CODE))), []);
    }),
  );
});
