import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { sessionsOf } from '../../support/answers';
import type { Project } from '../../support/project';
import { inSandbox } from '../../support/sandbox';
import { ASK_RETRY, ASK_SLUG, RETRY, SLUG } from '../../support/snippets';

/** `play` writes retryUpload into a.js. */
function check(title: string, play: (project: Project) => unknown, asked: string | RegExp): void {
  it(
    title,
    inSandbox(async (project, sandbox) => {
      play(project);
      const memory = await sandbox.imported(project);
      const { origin } = await memory.why({ path: 'a.js', symbol: 'retryUpload' });
      const [range] = (await memory.blame({ path: 'a.js' })).ranges;
      for (const answer of [origin, range]) {
        if (typeof asked === 'string') assert.equal(answer?.asked, asked);
        else assert.match(answer?.asked ?? '', asked);
      }
    }),
  );
}

const QUESTION = 'what is missing from our uploads?';
const OFFER = 'Shall I send a failed upload again when the CDN answers 503?';
const OTHER_OFFER = 'Shall I show a progress bar during an upload?';
const SPECIFICATION = '# Sturdier uploads\n\n## Problem\n\nA busy CDN loses photos.\n';
const SUMMARY = /^Sturdier uploads — A busy CDN loses photos/;

describe('The request, in a conversation that was rewound', () => {
  check(
    'is the offer that a go-ahead answers in Claude Code',
    (p) => {
      const script = p.claude().user(QUESTION).say(OFFER);
      script.rewound(() => script.user('no, something else').say(OTHER_OFFER));
      script.user('yes').write('a.js', RETRY);
    },
    OFFER,
  );
  check(
    'is the offer that a go-ahead answers in Codex',
    (p) => {
      const script = p.codex().user(QUESTION).say(OFFER).user('no, something else').say(OTHER_OFFER);
      script.record('event_msg', { type: 'thread_rolled_back', num_turns: 1 }).user('yes').write('a.js', RETRY);
    },
    OFFER,
  );
  check(
    'is still the abandoned prompt, for code that it left behind',
    (p) => {
      const script = p.claude().user(QUESTION).say('Plenty.');
      script.rewound(() => script.user(ASK_RETRY).write('a.js', RETRY)).user(ASK_SLUG);
    },
    ASK_RETRY,
  );
});

describe("The request is a person's words", () => {
  const message = 'The scan is done: no upload is larger than the limit.';
  check(
    'and not a message from a peer agent',
    (p) => {
      const attachment = { type: 'queued_command', commandMode: 'prompt', prompt: message, origin: { kind: 'peer' } };
      p.claude().user(ASK_RETRY).say('Asking.').record('attachment', { attachment }).write('a.js', RETRY);
    },
    ASK_RETRY,
  );
  check(
    "and not a teammate agent's report",
    (p) => {
      const report = `<teammate-message teammate_id="scout">\n${message}\n</teammate-message>`;
      p.claude().user(ASK_RETRY).say('Asking.').user(report).write('a.js', RETRY);
    },
    ASK_RETRY,
  );
  check(
    "and not a command's template",
    (p) => {
      const script = p.claude().command('fix', 'uploads that fail with 503');
      script.user('You are an expert at fixing things. Work in small steps.', { isMeta: true }).write('a.js', RETRY);
    },
    '/fix uploads that fail with 503',
  );
  check(
    "without Codex's envelope around attachments",
    (p) => {
      const envelope = '\n# Files mentioned by the user:\n\n## shot.png: C:/Temp/shot.png\n\n## My request:\n';
      p.codex()
        .user(envelope + ASK_RETRY)
        .write('a.js', RETRY);
    },
    ASK_RETRY,
  );
  check(
    'when Codex repeats them as its goal',
    (p) => {
      const text = `<codex_internal_context source="goal">\nGo on.\n<objective>\n${ASK_RETRY}\n</objective>\n</codex_internal_context>`;
      const goal = { type: 'message', role: 'user', content: [{ type: 'input_text', text }] };
      p.codex().user(ASK_SLUG).write('b.js', SLUG).say('Done.').record('response_item', goal).write('a.js', RETRY);
    },
    ASK_RETRY,
  );

  it(
    "and a reviewing model's verdict is no reason",
    inSandbox(async (p, sandbox) => {
      p.codex('work').user(ASK_RETRY).write('a.js', RETRY);
      const header = { session_id: 'work', parent_thread_id: 'work', source: { subagent: { other: 'guardian' } } };
      const verdict = '{"risk_level":"low","rationale":"Adding retryUpload is harmless because it touches only a.js."}';
      p.codex('guardian', p.root, header).user('Judge this action.').say(verdict);
      const memory = await sandbox.imported(p);
      assert.deepEqual(await sessionsOf(memory), ['work']);
      assert.doesNotMatch(JSON.stringify(await memory.why({ path: 'a.js', symbol: 'retryUpload' })), /harmless/);
    }),
  );

  it(
    "and an observer's run is no session",
    inSandbox(async (p, sandbox) => {
      p.claude().user('<observed_from_primary_session>\nAn edit.\n</observed_from_primary_session>').say('Noted.');
      assert.deepEqual(await sessionsOf(await sandbox.imported(p)), []);
    }),
  );
});

describe('The request is what caused the edit', () => {
  check(
    'when a subagent finishes after the next prompt',
    (p) => {
      const brief = 'Write the helper that the user asked for';
      const script = p.claude().user(ASK_RETRY).tool('Agent', { prompt: brief, run_in_background: true });
      const helper = script.subagent('helper', brief);
      script.say('Started.').user(ASK_SLUG).write('b.js', SLUG);
      helper.write('a.js', RETRY);
    },
    ASK_RETRY,
  );
  check(
    'and not a command that looks at the session',
    (p) => p.claude().user(ASK_RETRY).say('Starting.').command('context').write('a.js', RETRY),
    ASK_RETRY,
  );
  for (const hasAttachment of [false, true])
    it(
      `when it was typed in mid-turn, and is recorded in the queue${hasAttachment ? ' and as an attachment' : ' alone'}`,
      inSandbox(async (p, sandbox) => {
        const script = p.claude('s').user(ASK_SLUG).write('b.js', SLUG);
        const operate = (operation: string, content?: string): unknown =>
          script.append({ type: 'queue-operation', operation, content, timestamp: p.tick(), sessionId: 's' });
        operate('enqueue', 'never mind this');
        operate('popAll', 'never mind this');
        operate('enqueue', ASK_RETRY);
        operate('remove');
        (hasAttachment ? script.queue(ASK_RETRY) : script).write('a.js', RETRY);
        const memory = await sandbox.imported(p);
        assert.equal((await memory.why({ path: 'a.js', symbol: 'retryUpload' })).origin?.asked, ASK_RETRY);
        assert.equal((await memory.conversation('s')).turns, 2);
      }),
    );
  for (const word of ['merged', 'commit'])
    check(
      `and not "${word}"`,
      (p) => p.claude().user(ASK_RETRY).say('Working on it.').user(word).write('a.js', RETRY),
      ASK_RETRY,
    );
  for (const ask of ['add retry logic', 'add a resume feature'])
    check(
      `though "${ask}" has a word that can mean "go on"`,
      (p) => p.claude().user(ASK_SLUG).write('b.js', SLUG).say('Done.').user(ask).write('a.js', RETRY),
      ask,
    );
  for (const goAhead of ['はい', 'お願いします', '進めてください'])
    check(
      `after the go-ahead "${goAhead}"`,
      (p) => {
        const offer = 'CDN が 503 を返したとき、アップロードを再試行するようにしましょうか？';
        p.claude().user('アップロードの問題を調べてください').say(offer).user(goAhead).write('a.js', RETRY);
      },
      /再試行/,
    );
});

describe('The request is what a file says', () => {
  check(
    'when the prompt only attaches it',
    (p) => {
      const envelope = `<system_instruction>\nThe user has attached these files. Read them before proceeding.\n- ${p.path('.context/plan.md')}\n</system_instruction>`;
      p.claude().user(envelope).read('.context/plan.md', SPECIFICATION).write('a.js', RETRY);
    },
    SUMMARY,
  );
  check(
    'when the prompt only names it',
    (p) => p.claude().user('implement docs/story-12.md').read('docs/story-12.md', SPECIFICATION).write('a.js', RETRY),
    SUMMARY,
  );
  check(
    'when Codex prints it',
    (p) => p.codex().user('follow docs/spec.md').shell('cat docs/spec.md', SPECIFICATION).write('a.js', RETRY),
    SUMMARY,
  );
  check(
    'when a command names its feature',
    (p) => p.claude().user('/team:build photos').read('docs/photos/design.md', SPECIFICATION).write('a.js', RETRY),
    /^\/team:build photos — Sturdier uploads/,
  );
  check(
    'when a loop picks its task from it',
    (p) => {
      const list = '- [x] Set up the project\n- [ ] Retry an upload that fails\n- [ ] Add slugs to the posts\n';
      p.write('TODO.md', list);
      const script = p.claude().user('Read TODO.md, pick the most important open item, do it, and tick it off.');
      script.read('TODO.md', list).write('a.js', RETRY).edit('TODO.md', '[ ] Retry', '[x] Retry');
    },
    'Retry an upload that fails',
  );
});

describe('One conversation is listed once', () => {
  it(
    'when Codex goes on with it in a second file',
    inSandbox(async (p, sandbox) => {
      const first = p.codex('thread').user(QUESTION).say(OTHER_OFFER).user('yes').write('b.js', SLUG).say(OFFER);
      fs.renameSync(first.file, first.file.replace('thread', 'earlier'));
      const history_base = { thread_id: 'thread', end_ordinal_exclusive: 100 };
      p.codex('thread', p.root, { history_base }).skipIds(10).user('yes').write('a.js', RETRY);
      const memory = await sandbox.imported(p);
      assert.deepEqual(
        (await memory.sessions()).sessions.map(({ turns }) => turns),
        [3],
      );
      assert.equal((await memory.why({ path: 'a.js', symbol: 'retryUpload' })).origin?.asked, OFFER);
    }),
  );

  it(
    'when Codex has copied it from Claude Code',
    inSandbox(async (p, sandbox) => {
      const { file } = p.claude('original').user(ASK_RETRY).write('a.js', RETRY).say('Done.');
      const copy = p.codex('copy').record('event_msg', { type: 'task_started', turn_id: 'external-import-turn-1' });
      copy.user(ASK_RETRY).say('Done.');
      const records = [{ source_path: file, imported_thread_id: 'copy' }];
      fs.writeFileSync(join(p.home, '.codex', 'external_agent_session_imports.json'), JSON.stringify({ records }));
      assert.deepEqual(await sessionsOf(await sandbox.imported(p)), ['original']);
    }),
  );
});
