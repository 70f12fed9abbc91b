import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { listStores } from '../../../src/core/discovery/listing';
import { copilotCli } from '../../../src/core/transcripts/agents/copilot-cli/agent';
import type { Conversation, Step } from '../../../src/core/transcripts/conversation';
import type { Project } from '../../support/project';
import { addedBy, conversationIn, conversationsIn, editsIn, promptsOf, repliesIn } from '../../support/reading';
import { inSandbox } from '../../support/sandbox';

const CODE = 'export function retryDelay(attempt) {\n  return Math.min(30000, 250 * 2 ** attempt);\n}\n';

class Script {
  readonly file: string;

  constructor(
    private readonly project: Project,
    context: object = { cwd: project.root, branch: 'main' },
    place = 'cli-1/events.jsonl',
  ) {
    this.file = join(project.home, '.copilot', 'session-state', place);
    fs.mkdirSync(dirname(this.file), { recursive: true });
    this.event('session.start', { sessionId: 'cli-1', producer: 'copilot-agent', copilotVersion: '1.0.70', context });
  }

  event(type: string, data: object, more: object = {}): this {
    const event = { type, data, id: randomUUID(), parentId: null, timestamp: this.project.tick(), ...more };
    fs.appendFileSync(this.file, `${JSON.stringify(event)}\n`);
    return this;
  }

  user(content: string, data: object = {}, more?: object): this {
    return this.event('user.message', { content, transformedContent: `<now>today</now>${content}`, ...data }, more);
  }

  say(content: string, more?: object): this {
    return this.event('assistant.message', { content, reasoningText: 'Let me think.' }, more);
  }

  call(toolName: string, input: unknown, outcome: object | null = {}, more?: object): this {
    const toolCallId = 'call_0';
    const toolRequests = [{ toolCallId, name: toolName, arguments: input }];
    this.event('assistant.message', { content: '', toolRequests }, more);
    this.event('tool.execution_start', { toolCallId, toolName, arguments: input }, more);
    return outcome ? this.event('tool.execution_complete', { toolCallId, success: true, ...outcome }, more) : this;
  }

  read(): Promise<Conversation> {
    return conversationIn(this.file);
  }
}

const begin = (project: Project): Script => new Script(project).user('go');
const stepsIn = ({ turns }: Conversation): Step[] => turns.flatMap(({ steps }) => steps);
const errorsIn = (session: Conversation): unknown[] =>
  stepsIn(session).flatMap((step) => (step.kind === 'tool' ? [step.error] : []));
const output = (content: string): object => ({ result: { content } });
const failure = (message: string): object => ({ success: false, error: { message } });

describe('The Copilot CLI reader', () => {
  it(
    'keeps the reasoning apart from the reply',
    inSandbox(async (project) => {
      const [turn] = (await begin(project).say('Fine.').read()).turns;
      assert.deepEqual(
        turn?.supplements.map(({ kind, text }) => [kind, text]),
        [['thinking', 'Let me think.']],
      );
    }),
  );

  it(
    'takes for prompts only what the user typed',
    inSandbox(async (project) => {
      const script = begin(project).user('How to use a skill', { source: 'skill-pdf' }).user('');
      script.user('Keep going.', { isAutopilotContinuation: true }).user('and hurry', { delivery: 'steering' });
      const session = await script.user('/review the diff').say('Fine.').read();
      assert.deepEqual(
        session.turns.map(({ form, prompt }) => `${form} ${prompt}`),
        ['typed go', 'queued and hurry', 'command /review the diff'],
      );
      assert.deepEqual(repliesIn(session), ['Fine.']);
    }),
  );

  it(
    'counts a call once, though it is both requested and started, and each of those that share an id',
    inSandbox(async (project) => {
      const script = begin(project).call('create', { path: 'a.js', file_text: 'one\n' });
      const edits = editsIn(await script.call('edit', { path: 'a.js', old_str: 'one', new_str: 'two' }).read());
      assert.deepEqual(
        edits.map(({ action, path, partial }) => [action, path, partial]),
        [
          ['create', project.path('a.js'), undefined],
          ['update', project.path('a.js'), true],
        ],
      );
    }),
  );

  it(
    'takes no edit from a call that failed or has not finished',
    inSandbox(async (project) => {
      const script = begin(project).call('edit', { path: 'a.js', old_str: 'a', new_str: 'b' }, failure('No match'));
      const session = await script.call('create', { path: 'b.js', file_text: 'b' }, null).read();
      assert.deepEqual([editsIn(session), errorsIn(session)], [[], ['No match']]);
    }),
  );

  it(
    "takes whole lines from an edit's diff, but the path from its arguments, and nothing from a view's diff",
    inSandbox(async (project) => {
      const detailedContent =
        '\ndiff --git a/C:/app/a.js b/C:/app/a.js\n--- a/C:/app/a.js\n+++ b/C:/app/a.js\n@@ -7,2 +7,2 @@\n keep\n-x = 1\n+x = 2\n';
      const [path, result] = ['C:\\app\\a.js', { detailedContent }];
      const script = begin(project).call('view', { path }, { result });
      const edits = editsIn(await script.call('edit', { path, old_str: '1', new_str: '2' }, { result }).read());
      assert.deepEqual(
        edits.map(({ path, hunks }) => [path, hunks]),
        [['c:/app/a.js', [{ line: 7, lines: [' keep', '-x = 1', '+x = 2'] }]]],
      );
    }),
  );

  it(
    'reads a patch that is a bare string, and the one editing tool of early versions',
    inSandbox(async (project) => {
      const script = begin(project).call(
        'apply_patch',
        '*** Begin Patch\n*** Update File: a.js\n@@\n-a\n+b\n*** End Patch',
      );
      script.call('str_replace_editor', { command: 'view', path: 'a.js' });
      script.call('str_replace_editor', { command: 'insert', path: 'a.js', insert_line: 1, new_str: 'c' });
      assert.deepEqual(editsIn(await script.read()).map(addedBy), [['b'], ['c']]);
    }),
  );

  it(
    'finds edits in commands that ran, and errors in their exit codes',
    inSandbox(async (project) => {
      const script = begin(project).call('bash', { command: 'echo one > a.txt' }, output('<exited with exit code 0>'));
      script.call('bash', { command: 'echo two > b.txt' }, output('<shellId: 1 completed with exit code 1>'));
      const session = await script.call('bash', { command: 'echo 3 > c.txt; ls' }, failure('Denied')).read();
      assert.deepEqual(editsIn(session).map(addedBy), [['one']]);
      assert.deepEqual(errorsIn(session).map(Boolean), [false, true, true]);
    }),
  );

  it(
    "joins a subagent's events to the session, with its brief once",
    inSandbox(async (project) => {
      const sub = { agentId: 'call_9' };
      const script = begin(project).event('tool.execution_start', {
        toolCallId: 'call_9',
        toolName: 'task',
        arguments: { prompt: 'Write b.' },
      });
      script.user('Write b.', {}, sub).call('create', { path: 'b.js', file_text: 'b' }, {}, sub).say('Waiting.');
      const session = await script.user('Also c.', { source: 'agent-cli-1' }, sub).read();
      assert.deepEqual(promptsOf(session), ['go']);
      assert.deepEqual(
        stepsIn(session).map(({ kind, subagent }) => [kind, subagent]),
        [
          ['prompt', true],
          ['edit', true],
          ['reply', undefined],
          ['prompt', true],
        ],
      );
    }),
  );

  it(
    "takes the agent's own plan.md for a plan, not an edit",
    inSandbox(async (project) => {
      const script = begin(project);
      const path = join(dirname(script.file), 'plan.md');
      script
        .call('create', { path, file_text: '# Steps\n1. Cap it' })
        .call('edit', { path, old_str: '1', new_str: '2' });
      script.call('exit_plan_mode', { summary: 'Cap the delay' }, output('Plan approved! Go on.'));
      assert.deepEqual(
        stepsIn(await script.read()).map((step) => step.kind === 'plan' && [step.text, step.approved]),
        [
          ['# Steps\n1. Cap it', false],
          ['Cap the delay', true],
        ],
      );
    }),
  );

  it(
    'keeps answers, the reason for a refusal, and the closing summary',
    inSandbox(async (project) => {
      const script = begin(project).call('ask_user', { question: 'Which?' }, output('User selected: Redis'));
      script.call('bash', { command: 'make' }, failure('The user rejected this tool call. User feedback: use npm'));
      const session = await script.call('task_complete', { summary: 'All set.' }).read();
      assert.deepEqual(
        stepsIn(session).flatMap((step) => (step.kind === 'answer' ? [step.question, step.text] : [])),
        ['Which?', 'Redis'],
      );
      assert.deepEqual([promptsOf(session), repliesIn(session)], [['go', 'use npm'], ['All set.']]);
    }),
  );

  it(
    'stays one session through an interruption, a compaction and a resumption elsewhere',
    inSandbox(async (project) => {
      const script = begin(project)
        .event('abort', {})
        .event('session.compaction_complete', { success: true, summaryContent: 'So far' });
      script.event('session.resume', { context: { cwd: project.path('lib') } }).user('more');
      const session = await script.call('create', { path: 'a.js', file_text: 'a' }).read();
      assert.deepEqual(
        stepsIn(session).map((step) => (step.kind === 'marker' ? step.what : step.kind === 'edit' && step.path)),
        ['interrupted', 'compacted', project.path('lib/a.js')],
      );
      assert.deepEqual([session.folders, session.branch], [[project.root, project.path('lib')], 'main']);
    }),
  );

  it(
    'takes the title, and a folder that the events lack, from workspace.yaml',
    inSandbox(async (project) => {
      const script = new Script(project, {}).user('go');
      const yaml = join(dirname(script.file), 'workspace.yaml');
      fs.writeFileSync(yaml, `cwd: ${project.root}\nname: 'Retries: a cap'\nuser_named: true\n`);
      const { title, folders } = await script.read();
      assert.deepEqual([title, folders], ['Retries: a cap', [project.root]]);
      fs.writeFileSync(yaml, 'name: *nowhere\n[');
      assert.equal((await script.read()).title, 'go');
    }),
  );

  it(
    'reads the flat files of early versions, which name only the folder that was trusted',
    inSandbox(async (project) => {
      const message = `Folder ${project.root} has been added to trusted folders.`;
      const script = new Script(project, {}, 'cli-1.jsonl').event('session.info', { message }).user('go');
      assert.deepEqual((await script.read()).folders, [project.root]);
    }),
  );

  it(
    'passes over damaged events, and finds no work in an unused session',
    inSandbox(async (project) => {
      const script = new Script(project).event('user.message', { content: 7 }).event('tool.execution_complete', {});
      assert.deepEqual(await conversationsIn(script.event('tool.execution_start', { arguments: [] }).file), []);
    }),
  );

  it("claims neither VS Code's transcript nor another program's events", () => {
    const others = [
      { type: 'session.start', data: { sessionId: 's', copilotVersion: '0.47.0', vscodeVersion: '1.119.0' } },
      { type: 'session.start', data: { sessionId: 's' } },
      { type: 'user.message', data: { content: 'hello' } },
    ];
    assert.deepEqual(
      others.filter((record) => copilotCli.records?.recognises(record)),
      [],
    );
  });
});

describe('Copilot CLI discovery', () => {
  it('honours COPILOT_HOME unless it is empty', () => {
    const storesWith = (env: Record<string, string>): string[] =>
      copilotCli.stores({ env, home: '/home', platform: 'linux', editorFolders: [], roots: [] });
    assert.deepEqual(storesWith({ COPILOT_HOME: '/moved' }), [join('/moved', 'session-state')]);
    assert.deepEqual(
      storesWith({ COPILOT_HOME: '', XDG_STATE_HOME: '/state' }),
      ['/home', '/state'].map((parent) => join(parent, '.copilot', 'session-state')),
    );
  });

  it(
    "looks at a session's events and at nothing else in its folder",
    inSandbox(async (project) => {
      for (const file of ['a/events.jsonl', 'a/plan.md', 'a/other.jsonl', 'a/files/events.jsonl', 'b.jsonl'])
        project.write(`state/${file}`, '{}');
      const path = project.path('state');
      const { candidates } = await listStores([
        { agent: copilotCli.id, path, looksAt: (entry) => copilotCli.looksAt(entry, []) },
      ]);
      assert.deepEqual(candidates.map((each) => relative(path, each.path)).sort(), [
        join('a', 'events.jsonl'),
        'b.jsonl',
      ]);
    }),
  );

  it(
    'traces a function to its session and request, also after the file has been rewound',
    inSandbox(async (project, sandbox) => {
      const script = new Script(project).user('Cap the retry delay at thirty seconds');
      const opening = fs.readFileSync(script.call('create', { path: project.path('retry.js'), file_text: CODE }).file);
      script.user('Never mind');
      project.write('retry.js', CODE);
      const memory = await sandbox.imported(project);
      fs.writeFileSync(script.file, opening);
      script.user('Explain it');
      await memory.import({});
      const { origin } = await memory.why({ path: 'retry.js', symbol: 'retryDelay' });
      assert.deepEqual([origin?.session, origin?.asked], ['cli-1', 'Cap the retry delay at thirty seconds']);
      assert.equal((await memory.turns('cli-1')).length, 3);
    }),
  );
});
