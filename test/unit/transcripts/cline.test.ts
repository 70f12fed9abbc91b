import assert from 'node:assert/strict';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { cline } from '../../../src/core/transcripts/agents/cline/agent';
import type { Conversation, Step } from '../../../src/core/transcripts/conversation';
import { TranscriptReader } from '../../../src/core/transcripts/read-transcript';
import { machineOf } from '../../../src/core/workspace/machine';
import { originOf, sessionsOf } from '../../support/answers';
import type { Project } from '../../support/project';
import { addedBy, conversationIn, conversationsIn, editsIn, promptsOf, repliesIn } from '../../support/reading';
import { inSandbox } from '../../support/sandbox';
import { API, START, TaskScript, text, UI, writeJson, xml } from './cline-task';

const ID = '1773306000000';
const SAVED = 'The content was successfully saved to a.js.\n\n';
const CODE = 'export function retryDelay(attempt) {\n  return Math.min(2 ** attempt * 100, 30_000);\n}\n';

const taskIn = (project: Project, cwd?: string): TaskScript =>
  new TaskScript(join(project.home, '.cline', 'data', 'tasks', ID), 'cline', cwd);
const block = (before: string, after: string): string =>
  `------- SEARCH\n${before}\n=======\n${after}\n+++++++ REPLACE\n`;
const replace = (task: TaskScript, diff: string, result = SAVED): TaskScript =>
  task.call('replace_in_file', { path: 'a.js', diff }, { tool: 'editedExistingFile', content: diff }, result);
const create = (task: TaskScript, content: string, result = SAVED): TaskScript =>
  task.call('write_to_file', { path: 'a.js', content }, { tool: 'newFileCreated', content }, result);
const stepsOf = ({ turns }: Conversation): Step[] => turns.flatMap(({ steps }) => steps);
const errorsIn = (conversation: Conversation): string[] =>
  stepsOf(conversation).flatMap((step) => (step.kind === 'tool' ? (step.error ?? []) : []));

describe("The reader of Cline's task folders", () => {
  for (const files of [[UI, API], [UI], [API]]) {
    const given = (
      title: string,
      build: (task: TaskScript) => TaskScript,
      check: (read: Conversation) => void,
    ): void => {
      it(
        `${title}, given ${files.join(' and ')}`,
        inSandbox(async (project) => check(await conversationIn(build(taskIn(project).begin('go')).save(...files)))),
      );
    };

    given(
      'takes prompts from the task and from feedback, and none from a file that was read',
      (task) =>
        task
          .call(
            'read_file',
            { path: 'a.xml' },
            { tool: 'readFile' },
            '<task>\nnot me\n</task>\n<feedback>\nnor me\n</feedback>',
          )
          .finish('Done.')
          .feedback('again'),
      (read) =>
        assert.deepEqual(
          [read.agent, read.session, promptsOf(read), repliesIn(read)],
          ['cline', ID, ['go', 'again'], ['Done.']],
        ),
    );

    given(
      'reads both kinds of markers, resolves the path, and adds only what changed',
      (task) => replace(task, `${block('keep\nold', 'keep\nnew')}\n<<<<<<< SEARCH\nx\n=======\ny\n>>>>>>> REPLACE`),
      (read) =>
        assert.deepEqual(
          editsIn(read).map((edit) => [edit.path, addedBy(edit)]),
          [['/srv/app/a.js', ['new', 'y']]],
        ),
    );

    given(
      'takes no edit from a proposal that was denied, failed or still waits',
      (task) => {
        replace(task, block('a', 'b'), 'The user denied this operation.');
        replace(
          task,
          block('a', 'c'),
          `The tool execution failed\n<file_content path="a.js">\n${SAVED}</file_content>`,
        );
        const content = 'waiting';
        return task
          .ask('tool', { tool: 'newFileCreated', path: 'b.js', content })
          .reply(xml('write_to_file', { path: 'b.js', content }));
      },
      (read) =>
        assert.deepEqual(
          [editsIn(read), errorsIn(read)],
          [[], ['The user denied this operation.', 'The tool execution failed']],
        ),
    );

    given(
      "keeps a file's text whole when it holds the call's own tags",
      (task) => create(task, '<path>b</path>\n<content>a & b</content>\nend'),
      (read) =>
        assert.deepEqual(
          editsIn(read).map((edit) => [edit.path, addedBy(edit)]),
          [['/srv/app/a.js', ['<path>b</path>', '<content>a & b</content>', 'end']]],
        ),
    );

    given(
      "follows the formatter on the agent's lines, and credits it with neither other lines nor the human's",
      (task) =>
        replace(
          task,
          block('old', "say('a')"),
          'The user made the following updates to your content:\n\n@@ -1,0 +1 @@\n+mine()\n\n' +
            "The user's editor also applied the following auto-formatting to your content:\n\n" +
            `@@ -2,3 +2,3 @@\n-say('a')\n+say("a");\n \n-other()\n+other();\n\n(Note: Pay attention.)\n\n` +
            '<final_file_content path="a.js">\nmine()\nsay("a");\n\nother();\n</final_file_content>',
        ),
      (read) => assert.deepEqual(editsIn(read).map(addedBy), [['say("a");']]),
    );

    given(
      'takes edits from a command that ran, and none from one that was refused',
      (task) =>
        task
          .call('execute_command', { command: "cat > b.js <<'EOF'\nran()\nEOF" }, undefined, 'Command executed.')
          .call(
            'execute_command',
            { command: "cat > c.js <<'EOF'\nrefused()\nEOF" },
            undefined,
            'The user denied this operation.',
          )
          .call('execute_command', { command: 'npm test' }, undefined, 'Command failed with exit code 1.'),
      (read) => assert.deepEqual([editsIn(read).map(addedBy), errorsIn(read).length], [[['ran()']], 2]),
    );

    given(
      'reads an answer, and a plan that the human set going',
      (task) =>
        task
          .ask('followup', { question: 'Which?', selected: 'Both' })
          .reply(xml('ask_followup_question', { question: 'Which?' }))
          .send("[ask_followup_question for 'Which?'] Result:\n<answer>\nBoth\n</answer>")
          .ask('plan_mode_respond', { response: 'First this.' })
          .reply(xml('plan_mode_respond', { response: 'First this.' }))
          .send(
            '[plan_mode_respond] Result:\n[The user has switched to ACT MODE, so you may now proceed with the task.]',
          ),
      (read) =>
        assert.deepEqual(
          stepsOf(read).map((step) => [step.kind, 'text' in step && step.text]),
          [
            ['answer', 'Both'],
            ['plan', 'First this.'],
          ],
        ),
    );

    given(
      'follows a task that is resumed in another folder',
      (task) => {
        task.reply('Looking.').cwd = 'D:\\moved (new)';
        return create(task.send('[TASK RESUMPTION] This task was interrupted.'), 'x');
      },
      (read) =>
        assert.deepEqual(
          [read.folders, editsIn(read)[0]?.path],
          [['/srv/app', 'd:/moved (new)'], 'd:/moved (new)/a.js'],
        ),
    );

    given(
      'reads a patch of two files',
      (task) => {
        const input = '*** Begin Patch\n*** Update File: a.js\n@@\n-a\n+b\n*** Add File: c.js\n+c\n*** End Patch';
        return task
          .ask('tool', { tool: 'editedExistingFile', path: 'a.js', content: input })
          .ask('tool', { tool: 'newFileCreated', path: 'c.js', content: input })
          .reply({ type: 'tool_use', id: 'one', name: 'apply_patch', input: { input } })
          .send('[apply_patch for patch application] Result:\nSuccessfully applied patch to the following files:');
      },
      (read) => assert.deepEqual(editsIn(read).map(addedBy), [['b'], ['c']]),
    );

    it(
      `stores nothing twice and loses nothing when a checkpoint is restored, given ${files.join(' and ')}`,
      inSandbox(async (project, sandbox) => {
        const task = taskIn(project, project.root).begin('go');
        create(task, 'first()');
        const [shown, sent] = [task.ui.length, task.api.length];
        task.finish('Done.').feedback('more');
        task
          .call('write_to_file', { path: 'undone.js', content: 'x' }, { tool: 'newFileCreated', content: 'x' }, SAVED)
          .save(...files);
        const memory = await sandbox.imported(project);
        [task.ui.length, task.api.length] = [shown, sent];
        create(task.send('[TASK RESUMPTION] This task was interrupted.'), CODE).save(...files);
        project.write('a.js', CODE);
        await memory.import({});
        const { sessions } = await memory.sessions();
        assert.deepEqual(
          sessions.map(({ turns, files: edited }) => [turns, edited.toSorted()]),
          [[2, ['a.js', 'undone.js']]],
        );
        assert.equal(await originOf(memory, 'a.js', 'retryDelay'), ID);
      }),
    );
  }

  it(
    'pairs native calls with results that have only a heading',
    inSandbox(async (project) => {
      const write = (path: string): object => ({
        type: 'tool_use',
        id: path,
        name: 'write_to_file',
        input: { absolutePath: path, content: path },
      });
      const task = taskIn(project).begin('go').reply(write('/x/skipped.js'), write('/x/b.js'));
      task.send(`[write_to_file for '/x/b.js'] Result:\n${SAVED}`);
      assert.deepEqual(
        editsIn(await conversationIn(task.save(API))).map(({ path }) => path),
        ['/x/b.js'],
      );
    }),
  );

  it(
    'leaves out thinking and partial entries, and dates events by the UI file',
    inSandbox(async (project) => {
      const task = taskIn(project).begin('go').say('reasoning', 'Hm.').say('text', 'Hm. On it.');
      task.reply('<thinking>Hm.</thinking> On it.').send('Go on.').say('completion_result', 'Do', { partial: true });
      const read = await conversationIn(task.save());
      assert.deepEqual([repliesIn(read), read.started], [['On it.'], START + 1000]);
    }),
  );

  it(
    'counts what the human says on refusing as a prompt in the midst of work',
    inSandbox(async (project) => {
      const task = taskIn(project).begin('go').ask('command', 'make').say('user_feedback', 'use ninja');
      const { turns } = await conversationIn(task.save(UI));
      assert.deepEqual(
        turns.map(({ form }) => form),
        ['typed', 'queued'],
      );
    }),
  );

  it(
    'finds the workspace in the list of tasks when the requests name none',
    inSandbox(async (project) => {
      writeJson(join(project.home, '.cline/data/state/taskHistory.json'), [
        { id: ID, cwdOnTaskInitialization: '/listed' },
      ]);
      const read = await conversationIn(create(taskIn(project, 'Primary: app').begin('go'), 'x').save());
      assert.deepEqual([read.folders, editsIn(read)[0]?.path], [['/listed'], '/listed/a.js']);
    }),
  );

  it(
    'recognises a renamed copy of either file, and knows a copy of the UI file for the same session',
    inSandbox(async (project, sandbox) => {
      const task = create(taskIn(project, project.root).begin('go'), CODE);
      task.save();
      const copies = [writeJson(project.path('one.json'), task.ui), writeJson(project.path('two.json'), task.api)];
      for (const copy of copies) assert.equal(editsIn(await conversationIn(copy)).length, 1);
      const memory = await sandbox.imported(project);
      await memory.import({ paths: copies.slice(0, 1) });
      assert.deepEqual(await sessionsOf(memory), [ID]);
    }),
  );

  it("claims neither Cursor's records nor other lists of messages", () => {
    const others = [
      { role: 'user', message: { content: [text('<task>\ngo\n</task>')] } },
      { role: 'user', content: [text('go')] },
      { role: 'user', content: '<task>\ngo\n</task>' },
      { sessionId: 'a', messages: [] },
      { type: 'say', say: 'hello' },
    ];
    assert.deepEqual(
      others.filter((record) => cline.records?.recognises(record)),
      [],
    );
  });

  it(
    'reports a half-written file and reads the other',
    inSandbox(async (project) => {
      const file = create(taskIn(project).begin('go'), 'x').save();
      fs.truncateSync(file, 50);
      const reading = await new TranscriptReader().read(dirname(file), { modified: 1, bundle: cline.bundle });
      assert.ok(reading.outcome === 'read');
      assert.deepEqual(
        [reading.sessions.length, reading.problems],
        [1, [`${UI} is not a whole JSON list and was skipped`]],
      );
    }),
  );

  it(
    'says which encoding it guessed for a file that is not UTF-8',
    inSandbox(async (project) => {
      const file = taskIn(project).begin('Fix the café').save(UI);
      fs.writeFileSync(file, fs.readFileSync(file, 'utf8'), 'latin1');
      const reading = await new TranscriptReader().read(dirname(file), { modified: 1, bundle: cline.bundle });
      assert.ok(reading.outcome === 'read');
      assert.deepEqual(reading.problems, [`${UI} is not UTF-8 and was read as windows-1252`]);
    }),
  );

  it(
    'gets through megabytes of unclosed tags',
    inSandbox(async (project) => {
      const noise = '<thinking>`<write_to_file><path>[read_file for '.repeat(50_000);
      const task = taskIn(project).begin('go').reply(noise).send(noise);
      for (const file of [UI, API]) assert.deepEqual(editsIn(await conversationIn(task.save(file))), []);
    }),
  );

  it(
    'tells which task wrote a function, and what was asked',
    inSandbox(async (project, sandbox) => {
      const { editorFolders } = machineOf({ env: {}, home: project.home, platform: process.platform, roots: [] });
      const folder = join(editorFolders[0] ?? '', 'globalStorage', 'saoudrizwan.claude-dev', 'tasks', ID);
      create(new TaskScript(folder, 'cline', project.root).begin('Back off between retries'), CODE)
        .finish('Done.')
        .save();
      const memory = await sandbox.imported(project.write('a.js', CODE));
      const { origin } = await memory.why({ path: 'a.js', symbol: 'retryDelay' });
      assert.deepEqual([origin?.agent, origin?.session], ['cline', ID]);
      assert.equal(origin?.asked, 'Back off between retries');
    }),
  );
});

describe("The reader of Cline's sessions", () => {
  let count = 0;
  const message = (role: string, content: object[], more: object = {}): object => ({
    id: `msg_fixture_${++count}`,
    role,
    content,
    ts: START + count * 1000,
    ...more,
  });
  const user = (words: string, more?: object): object => message('user', [text(words)], more);
  const call = (name: string, input: unknown, outcome: unknown): object[] => {
    const id = `call_${++count}`;
    const content = Array.isArray(outcome) || typeof outcome === 'string' ? outcome : JSON.stringify(outcome);
    return [
      message('assistant', [{ type: 'tool_use', id, name, input }]),
      message('user', [{ type: 'tool_result', tool_use_id: id, content }]),
    ];
  };
  const created = (path: string, content: string): object[] =>
    call('editor', { path, new_text: content }, { success: true, result: 'File created successfully' });
  function save(project: Project, messages: object[], { id = 's1', agent = 'lead', manifest = {} } = {}): string {
    const root = id.split('__')[0] ?? '';
    const folder = join(project.home, '.cline', 'data', 'sessions', root);
    writeJson(join(folder, `${root}.json`), { version: 1, session_id: root, cwd: project.root, ...manifest });
    return writeJson(join(folder, `${id}.messages.json`), { version: 1, agent, sessionId: id, messages });
  }

  it(
    'unwraps prompts, and drops what Cline itself says as the user',
    inSandbox(async (project) => {
      const file = save(project, [
        user('<user_input mode="act"><mode_notice>The user switched.</mode_notice>go</user_input>'),
        user('[SYSTEM] This run is not complete.'),
        user('<user_input mode="act">[TASK RESUMPTION] Please continue.</user_input>'),
        user('Summary', { metadata: { kind: 'compaction_summary' } }),
        user('<user_command slash="team">split it</user_command>'),
        message('assistant', [{ type: 'thinking', thinking: 'Hm.' }, text('Done.')]),
      ]);
      const read = await conversationIn(file);
      assert.deepEqual([promptsOf(read), repliesIn(read)], [['go', '/team split it'], ['Done.']]);
    }),
  );

  it(
    'takes the edits that succeeded, and not the lines that the result shows as moved',
    inSandbox(async (project) => {
      const file = save(project, [
        user('go'),
        ...call(
          'editor',
          { path: 'a.js', old_text: 'a', new_text: 'a\nb' },
          { success: true, result: 'Edited a.js\n+9: moved' },
        ),
        ...call('editor', { path: 'a.js', old_text: 'x', new_text: 'y' }, { success: false, error: 'Not found' }),
        ...call(
          'editor',
          { path: 'a.js', new_text: 'c', insert_line: 4 },
          { success: true, result: 'Inserted content' },
        ),
        ...call('apply_patch', '*** Begin Patch\n*** Add File: d.js\n+d\n*** End Patch', { success: true }),
        ...call('run_commands', { commands: ["cat > e.js <<'EOF'\ne\nEOF", "cat > f.js <<'EOF'\nf\nEOF"] }, [
          { success: true },
          { success: false, error: 'Blocked' },
        ]),
        ...created('unfinished.js', 'g').slice(0, 1),
      ]);
      const read = await conversationIn(file);
      assert.deepEqual(
        [editsIn(read).map(addedBy), errorsIn(read)],
        [
          [['b'], ['c'], ['d'], ['e']],
          ['Not found', 'Blocked'],
        ],
      );
    }),
  );

  it(
    "keeps an edit's key when its result is saved under another id and earlier messages are gone",
    inSandbox(async (project) => {
      const [asked = {}, result = {}] = created('a.js', 'x');
      const before = stepsOf(await conversationIn(save(project, [user('go'), asked, result])));
      const after = stepsOf(await conversationIn(save(project, [asked, { ...result, id: 'longer_than_before' }])));
      assert.deepEqual(after, before);
    }),
  );

  it(
    "puts a subagent's work into its parent's session",
    inSandbox(async (project) => {
      const read = await conversationIn(
        save(project, [user('do it'), ...created('a.js', 'x')], { id: 's1__helper', agent: 'subagent' }),
      );
      assert.deepEqual(
        [read.session, read.turns[0]?.form, stepsOf(read)[0]?.subagent, read.folders.length],
        ['s1', 'brief', true, 1],
      );
    }),
  );

  it(
    'does not repeat the task that a session resumed',
    inSandbox(async (project) => {
      const messages = [
        user('<task>\nold\n</task>'),
        user('Warning: this is a legacy conversation, which means'),
        user('new'),
      ];
      assert.deepEqual(promptsOf(await conversationIn(save(project, messages, { id: ID }))), ['new']);
    }),
  );

  it(
    'finds no work in a session that was never begun',
    inSandbox(async (project) => assert.deepEqual(await conversationsIn(save(project, [])), [])),
  );

  it(
    'tells which session wrote a function, and what was asked',
    inSandbox(async (project, sandbox) => {
      const manifest = { prompt: 'Back off between retries', metadata: { title: 'Retry work' } };
      save(project, [user(manifest.prompt), ...created(project.path('a.js'), CODE)], { manifest });
      const memory = await sandbox.imported(project.write('a.js', CODE));
      const { origin } = await memory.why({ path: 'a.js', symbol: 'retryDelay' });
      assert.deepEqual([origin?.session, (await memory.sessions()).sessions[0]?.title], ['s1', 'Retry work']);
      assert.equal(origin?.asked, 'Back off between retries');
    }),
  );
});

describe('The search for Cline', () => {
  const storesWith = (env: Record<string, string>, platform: NodeJS.Platform = 'linux'): string[] =>
    cline.stores(machineOf({ env, home: '/h', platform, roots: [] }));

  it('lets each variable override the one before, unless it is empty', () => {
    const settings: Record<string, string>[] = [
      { CLINE_DIR: '', CLINE_DATA_DIR: '', CLINE_SESSION_DATA_DIR: '' },
      { CLINE_DIR: '/a' },
      { CLINE_DIR: '/a', CLINE_DATA_DIR: '/b' },
      { CLINE_DATA_DIR: '/b', CLINE_SESSION_DATA_DIR: '/c' },
    ];
    assert.deepEqual(
      settings.map((env) => storesWith(env)[0]),
      [join('/h/.cline/data/sessions'), join('/a/data/sessions'), join('/b/sessions'), '/c'],
    );
  });

  it("looks in the editor's storage on every system", () => {
    assert.deepEqual(
      (['linux', 'darwin', 'win32'] as const).map((platform) => storesWith({}, platform)[1]),
      ['.config', 'Library/Application Support', 'AppData/Roaming'].map((folder) =>
        join('/h', folder, 'Code/User/globalStorage/saoudrizwan.claude-dev/tasks'),
      ),
    );
  });

  it('looks only at transcripts, and never into checkpoints', () => {
    const wanted = ['1/', `1/${UI}`, `1/${API}`, 's/s.messages.json'];
    const seen = [
      ...wanted,
      '1/checkpoints/',
      '1/task_metadata.json',
      's/s.json',
      's/hooks.jsonl',
      'index.json',
    ].filter((path) =>
      cline.looksAt({ path, parts: path.split('/').filter(Boolean), isFolder: path.endsWith('/') }, []),
    );
    assert.deepEqual(seen, wanted);
  });
});
