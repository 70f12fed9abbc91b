import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { aider } from '../../../src/core/transcripts/agents/aider/agent';
import { toConversation, type Conversation } from '../../../src/core/transcripts/conversation';
import type { SessionLog, ToolCall } from '../../../src/core/transcripts/session';
import { machineOf } from '../../../src/core/workspace/machine';
import { blameOf, sessionsOf } from '../../support/answers';
import { addedBy, editsIn, promptsOf, repliesIn } from '../../support/reading';
import { inSandbox } from '../../support/sandbox';

const HISTORY = '.aider.chat.history.md';
const TOKENS = 'Tokens: 2.1k sent, 80 received.';
const MALFORMED = [
  'The LLM did not conform to the edit format.',
  'https://aider.chat/docs/troubleshooting/edit-errors.html',
];

const printed = (...messages: string[]): string =>
  messages.map((message) => `${`> ${message}`.trimEnd()}  \n`).join('');
const typed = (text: string): string =>
  `\n${text
    .split('\n')
    .map((line) => `#### ${line}  \n`)
    .join('')}`;
const replied = (text: string, ...output: string[]): string => `\n${text}\n\n${printed(TOKENS, ...output)}`;
const started = (time = '2026-03-10 09:00:00', version = '0.86.1'): string =>
  `\n# aider chat started at ${time}\n\n${printed('/usr/bin/aider --api-key example=not-for-the-index', `Aider v${version}`)}`;
const markers = (before: string, after: string): string =>
  `<<<<<<< SEARCH\n${before && `${before}\n`}=======\n${after}\n>>>>>>> REPLACE`;
const block = (path: string, before: string, after: string): string =>
  `${path}\n\`\`\`py\n${markers(before, after)}\n\`\`\``;
const listing = (path: string, text: string): string => `${path}\n\`\`\`\n${text}\n\`\`\``;
const trimmed = (text: string): string => text.replace(/ +$/gm, '');

function logsOf(text: string, path = `/app/${HISTORY}`, roots = ['/app']): SessionLog[] {
  return aider.text?.read(text, { path, name: '', modified: Date.now(), roots, report: () => assert.fail() }) ?? [];
}

function chatOf(text: string): Conversation {
  const [log, ...others] = logsOf(text);
  assert.ok(log && others.length === 0);
  return toConversation(log);
}

const chat = (...parts: string[]): Conversation => chatOf(started() + parts.join(''));
const changesIn = (conversation: Conversation): string[] =>
  editsIn(conversation).map((edit) => `${edit.action} ${edit.path}: ${addedBy(edit).join('|')}`);
const callsIn = ({ turns }: Conversation): ToolCall[] =>
  turns.flatMap(({ steps }) => steps.filter((step) => step.kind === 'tool'));
const keysOf = (logs: SessionLog[]): string[] =>
  logs.flatMap(({ session, events }) => events.map(({ key }) => `${session} ${key}`));

const ONE_EDIT =
  typed('Raise the limit') +
  replied(
    `Raised.\n\n${block('a.py', 'x = 1', 'x = 2')}`,
    'Applied edit to a.py',
    'Commit 1a2b3c4 fix: Raise the limit',
  );

describe('Aider', () => {
  describe('conversation', () => {
    it('makes a session of each chat, and a prompt of the lines that were typed together', () => {
      const logs = logsOf(
        started() + typed('One\n\ntwo') + replied('Yes.') + started('2026-03-11 10:00:00') + typed('Three'),
      );
      assert.deepEqual(logs.map(toConversation).map(promptsOf), [['One\n\ntwo'], ['Three']]);
    });

    it('keeps the headings and quotes of a reply in it', () => {
      const reply = '> Opening quote\n\n#### Step one  \n\nText\n\n> A quote  \n\nMore\n\n#### Step two\n\nEnd';
      const text = started() + typed('Explain') + replied(reply);
      for (const [form, expected] of [
        [text, reply],
        [trimmed(text), trimmed(reply)],
      ] as const) {
        assert.deepEqual(promptsOf(chatOf(form)), ['Explain']);
        assert.deepEqual(repliesIn(chatOf(form)), [expected]);
      }
    });

    it('finds the prompts of versions that print nothing after a reply', () => {
      const old = chatOf(
        `${started(undefined, '0.37.0')}${typed('One')}\nFirst\n\n#### Heading\n\nstill\n\n${typed('Two')}\nSecond\n\n`,
      );
      assert.deepEqual(promptsOf(old), ['One', 'Two']);
      assert.deepEqual(repliesIn(old), ['First\n\n#### Heading\n\nstill', 'Second']);
    });

    it('finds the prompt after an interrupted reply', () => {
      const stopped = chat(
        typed('One'),
        printed('', '^C again to exit'),
        '\nHalf\n\na.py\n```py\n<<<<<<< SE\n\n',
        typed('Two'),
        replied('Done'),
      );
      assert.deepEqual(promptsOf(stopped), ['One', 'Two']);
      assert.deepEqual(repliesIn(stopped), ['Half', 'Done']);
      assert.equal(stopped.turns[0]?.steps[0]?.kind, 'marker');
    });

    it('leaves out the command line and output of several lines, and keeps thinking apart', () => {
      const thought = '<thinking-content-0a1b>\nPondered.\n</thinking-content-0a1b>\n\nSaid.';
      const commandLine = printed('aider --message one\n\ntwo --api-key not-for-the-index');
      const text = started() + commandLine + typed('Go') + replied(thought, 'mkdir a     \ntouch unspoken');
      for (const form of [text, trimmed(text)])
        assert.doesNotMatch(JSON.stringify(logsOf(form)), /not-for-the-index|unspoken/);
      assert.deepEqual(repliesIn(chatOf(text)), ['Said.']);
      assert.deepEqual(
        chatOf(text).turns[0]?.supplements.map((each) => [each.kind, each.text]),
        [['thinking', 'Pondered.']],
      );
    });

    it('takes nothing that Aider logs as input by itself for a prompt', () => {
      const conversation = chat(
        typed('Go'),
        replied('Which file?'),
        typed('Add file to the chat? (Y)es/(N)o/(A)ll/(S)kip all [Yes]: skip'),
        typed('<blank>'),
        typed('/add a.py'),
        replied('Thanks.'),
        typed('/tokens'),
        typed('/lint'),
        typed('# Fix any errors below, if possible.\n\n## Running: flake8'),
        replied('Mended.'),
      );
      assert.deepEqual(
        conversation.turns.map(({ form, prompt }) => `${form} ${prompt}`),
        ['typed Go', 'command /lint'],
      );
    });

    it('reads /ask as one request, and its code as no edit', () => {
      const asked = chat(
        typed('/ask How?'),
        typed('How?'),
        replied(`Like this.\n\n${block('a.py', 'x = 1', 'x = 2')}`),
      );
      assert.deepEqual(promptsOf(asked), ['How?']);
      assert.deepEqual(changesIn(asked), []);
    });

    it("takes the editor's code in architect mode, under the user's request", () => {
      const proposal = `Use a constant.\n\n${listing('a.py', 'x = DRAFT')}`;
      const conversation = chat(
        typed('/architect Tidy up'),
        typed('Tidy up'),
        replied(proposal, 'Edit the files? (Y)es/(N)o [Yes]: y'),
        typed(proposal),
        replied(block('a.py', 'x = 1', 'x = LIMIT'), 'Applied edit to a.py'),
      );
      assert.deepEqual(promptsOf(conversation), ['Tidy up']);
      assert.deepEqual(changesIn(conversation), ['update /app/a.py: x = LIMIT']);
    });
  });

  describe('edits', () => {
    const applied = (reply: string, ...paths: string[]): string[] =>
      changesIn(chat(typed('Go'), replied(reply, ...paths.map((path) => `Applied edit to ${path}`))));

    it('counts only the lines that a block changes, and keeps the block out of the reply', () => {
      assert.deepEqual(applied(block('a.py', 'a\nb', 'a\nc\nb'), 'a.py'), ['update /app/a.py: c']);
      assert.deepEqual(repliesIn(chat(ONE_EDIT)), ['Raised.']);
    });

    it('reads a name inside the fence, markers of other lengths, and a block that repeats no name', () => {
      const reply =
        '```py\nsrc/a.py\n<<<<< SEARCH\na\n=====\nb\n>>>>>>>>> REPLACE\n```\n\n```py\n' + markers('c', 'd') + '\n```';
      assert.deepEqual(applied(`${reply}\n\n${block('**b.py**', 'e', 'f')}`, 'src\\a.py', 'b.py'), [
        'update /app/src/a.py: b|d',
        'update /app/b.py: f',
      ]);
    });

    it('believes Aider about the file where the model named another', () => {
      assert.deepEqual(applied(block('wrong.py', 'a', 'b'), 'src/right.py'), ['update /app/src/right.py: b']);
    });

    it('reads whole files in any fence, and none that was only shown', () => {
      const reply = `${listing('shown.py', 'no')}\n\npath/to/a.md\n<source>\n\`\`\`\nyes\n\`\`\`\n</source>`;
      assert.deepEqual(applied(reply, 'a.md'), ['write /app/a.md: ```|yes|```']);
      assert.deepEqual(applied('Here:\n\n```\nonly\n```', 'a.py'), ['write /app/a.py: only']);
    });

    it('counts only what changed when a file is listed again', () => {
      const conversation = chat(
        typed('Make it'),
        replied(listing('a.py', 'a\nb'), 'a.py', 'Create new file? (Y)es/(N)o [Yes]: y', 'Applied edit to a.py'),
        typed('Extend it'),
        replied(listing('a.py', 'a\nb\nc'), 'Applied edit to a.py'),
      );
      assert.deepEqual(changesIn(conversation), ['create /app/a.py: a|b', 'update /app/a.py: c']);
    });

    it('reads unified diffs without line numbers', () => {
      const diff =
        '```diff\n--- a/a.py\n+++ b/a.py\n@@ ... @@\n-def f():\n-  a\n+def f():\n+  b\n--- b.py\n+++ b.py\n@@ @@\n c\n+d\n```';
      assert.deepEqual(applied(diff, 'a.py', 'b.py'), ['update /app/a.py:   b', 'update /app/b.py: d']);
    });

    it('reads the patch format', () => {
      const reply =
        'Patched.\n\n*** Begin Patch\n*** Update File: a.py\n@@\n-a\n+b\n*** Delete File: b.py\n*** End Patch';
      assert.deepEqual(applied(reply, 'a.py', 'b.py'), ['update /app/a.py: b', 'delete /app/b.py: ']);
      assert.deepEqual(repliesIn(chat(typed('Go'), replied(reply, 'Applied edit to a.py'))), ['Patched.']);
    });

    const report = (others: string): string =>
      `# 1 SEARCH/REPLACE block failed to match!\n\n## SearchReplaceNoExactMatch: This SEARCH block failed to exactly match lines in a.py\n${markers('gone  \n\nold', 'lost')}\n\nThe SEARCH section must exactly match an existing block of lines${others}`;

    it('keeps the blocks that landed beside one that failed, and reads no block from the report', () => {
      const reply = [block('a.py', 'gone  \n\nold', 'lost'), block('a.py', 'a', 'b'), block('b.py', 'c', 'd')].join(
        '\n\n',
      );
      const others = "\n\n# The other 2 SEARCH/REPLACE blocks were applied successfully.\nDon't re-send them.";
      const text = started() + typed('Go') + replied(reply, ...MALFORMED, '', report(others)) + replied('Sorry.');
      for (const conversation of [text, trimmed(text)].map(chatOf)) {
        assert.deepEqual(changesIn(conversation), ['update /app/a.py: b', 'update /app/b.py: d']);
        assert.deepEqual(repliesIn(conversation), ['Sorry.']);
        assert.deepEqual(
          callsIn(conversation).map(({ detail, error }) => [detail, Boolean(error)]),
          [['a.py', true]],
        );
      }
    });

    it('keeps the hunks that landed beside one that failed', () => {
      const diff = '```diff\n--- a.py\n+++ a.py\n@@ @@\n-gone\n+lost\n@@ @@\n-a\n+b\n```';
      const failure =
        'UnifiedDiffNoMatch: hunk failed to apply!\n\na.py does not contain these 1 exact lines in a row:\n```\ngone\n```';
      const text = started() + typed('Go') + replied(diff, ...MALFORMED, failure) + replied('Sorry.');
      for (const conversation of [text, trimmed(text)].map(chatOf)) {
        assert.deepEqual(changesIn(conversation), ['update /app/a.py: b']);
        assert.deepEqual(repliesIn(conversation), ['Sorry.']);
      }
    });

    it('has no edit for a reply that failed, was malformed, was refused or was a dry run', () => {
      const endings = [
        [...MALFORMED, report('')],
        [...MALFORMED, 'a.py\n^^^ Expected `=======`'],
        ['a.py', 'Create new file? (Y)es/(N)o [Yes]: n', 'Skipping edits to a.py'],
        ['Did not apply edit to a.py (--dry-run)'],
      ];
      for (const output of endings)
        assert.deepEqual(changesIn(chat(typed('Go'), replied(block('a.py', 'gone  \n\nold', 'lost'), ...output))), []);
    });

    it('takes back the edits and the commit that /undo removed, and no others', () => {
      const second =
        typed('Again') + replied(block('a.py', 'x = 2', 'x = 3'), 'Applied edit to a.py', 'Commit 9f8e7d6 fix: Again');
      const refused = typed('/undo') + printed('The last commit was not made by aider in this chat session.');
      const conversation = chat(
        ONE_EDIT,
        second,
        typed('/undo'),
        printed('Removed: 9f8e7d6 fix: Again', 'Now at:  1a2b3c4 fix: Raise the limit'),
        refused,
      );
      assert.deepEqual(changesIn(conversation), ['update /app/a.py: x = 2']);
      assert.deepEqual(
        callsIn(conversation).map(({ detail }) => detail),
        ['git commit -m "fix: Raise the limit"', 'a.py'],
      );
    });

    it("gives its own commits and the commands that it ran, but not the commit of the user's changes", () => {
      const output = [
        'Committing a.py before applying edits.',
        'Commit 0000aaa chore: What the user did',
        'Commit 1111bbb fix: Say "no"',
        'Run shell command? (Y)es/(N)o [Yes]: y',
        'Running echo ready > state.txt',
      ];
      const conversation = chat(typed('Go'), replied('Done.', ...output));
      assert.deepEqual(
        callsIn(conversation).map(({ detail }) => detail),
        [`git commit -m 'fix: Say "no"'`, 'echo ready > state.txt'],
      );
      assert.deepEqual(changesIn(conversation), ['write /app/state.txt: ready']);
    });
  });

  describe('identity', () => {
    const text = started() + ONE_EDIT;

    it('is the same in another place and time zone, and without the spaces at the ends of lines', () => {
      const expected = keysOf(logsOf(text));
      const zone = process.env.TZ;
      process.env.TZ = 'Pacific/Auckland';
      try {
        assert.deepEqual(keysOf(logsOf(trimmed(text), '/other/copy.md', ['/other'])), expected);
      } finally {
        if (zone === undefined) delete process.env.TZ;
        else process.env.TZ = zone;
      }
    });

    it('holds as the file grows, through half-written lines', () => {
      const all = new Set(keysOf(logsOf(text + typed('More') + replied('Yes.'))));
      for (let end = started().length; end <= text.length; end++)
        for (const key of keysOf(logsOf(text.slice(0, end)))) assert.ok(all.has(key), `cut at ${end}`);
    });

    it('tells apart chats that began in the same second', () => {
      const [first, second] = logsOf(started() + typed('One') + started() + typed('Two'));
      assert.notEqual(first?.session, second?.session);
    });

    it('claims no file that merely mentions a chat', () => {
      assert.equal(aider.text?.recognises(text), true);
      assert.equal(aider.text.recognises(`# Notes\n${text}`), false);
    });

    it('gets through megabytes of lookalikes', () => {
      for (const line of ['> x\n', '> x\n\n', '#### x\n', '<<<<<<< SEARCH\n', '```\n', '*', ' ', '\n'])
        assert.equal(
          logsOf(started() + typed('Go') + replied(`a\n\n${line.repeat(200_000)}b`, 'Applied edit to a.py')).length,
          1,
        );
    });
  });

  describe('in a project', () => {
    const CODE = 'def retry_delay(attempt):\n    return min(60, 2 ** attempt) + jitter_for(attempt)';
    const work = (time: string): string =>
      started(time) +
      typed('Add a delay between the retries of an upload') +
      replied(
        block('retry.py', '', CODE),
        'retry.py',
        'Create new file? (Y)es/(N)o [Yes]: y',
        'Applied edit to retry.py',
        'Commit 1a2b3c4 feat: Cap retry_delay at a minute because the server drops idle uploads',
      );

    it(
      'looks where the variable and the settings say, then in the root',
      inSandbox((project) => {
        const storesWith = (value: string): string[] =>
          aider.stores(
            machineOf({
              env: { AIDER_CHAT_HISTORY_FILE: value },
              home: project.home,
              platform: process.platform,
              roots: [project.root],
            }),
          );
        project.write('.aider.conf.yml', '#chat-history-file: no.md\n');
        assert.deepEqual(storesWith(''), [project.path(HISTORY)]);
        project.write('.aider.conf.yml', 'model: any\r\nchat-history-file: logs/my chat.md # moved\r\n');
        fs.writeFileSync(join(project.home, '.aider.conf.yml'), 'chat-history-file: "~/all.md"\n');
        assert.deepEqual(storesWith('env.md'), [
          project.path('env.md'),
          project.path('logs/my chat.md'),
          join(project.home, 'all.md'),
          project.path(HISTORY),
        ]);
      }),
    );

    it(
      "takes only this project's chats from a history that several projects share",
      inSandbox(async (project, sandbox) => {
        const other = started('2026-03-11 09:00:00') + typed('rename the invoice fields') + replied('Which ones?');
        const shared = join(sandbox.folder, 'all.md');
        fs.writeFileSync(shared, work('2026-03-10 09:00:00') + other);
        const env = { ...project.env, AIDER_CHAT_HISTORY_FILE: shared };
        const memory = await sandbox.imported(project.write('retry.py', `${CODE}\n`), { env });
        assert.deepEqual(
          (await memory.sessions()).sessions.map(({ files }) => files),
          [['retry.py']],
        );
      }),
    );

    it(
      'lets no setting in an untrusted project say where to look',
      inSandbox(async (project, sandbox) => {
        project
          .write('.aider.conf.yml', 'chat-history-file: moved.md\n')
          .write('moved.md', work('2026-03-10 09:00:00'));
        assert.equal((await sessionsOf(await sandbox.imported(project, { trusted: false }))).length, 0);
        assert.equal((await sessionsOf(await sandbox.imported(project))).length, 1);
      }),
    );

    it(
      'traces a function to its request and its commit message, from a history that git ignores',
      inSandbox(async (project, sandbox) => {
        project
          .write('.gitignore', '.aider*\n')
          .write('retry.py', `${CODE}\n`)
          .write(HISTORY, work('2026-03-10 09:00:00'));
        project.commit('Add retries');
        const memory = await sandbox.imported(project);
        const { origin } = await memory.why({ path: 'retry.py', symbol: 'retry_delay' });
        assert.deepEqual([origin?.session], await sessionsOf(memory));
        assert.match(JSON.stringify(origin), /Add a delay between the retries.*because the server drops idle uploads/);
      }),
    );

    it(
      'attributes code from a committed history whose clock was hours ahead',
      inSandbox(async (project, sandbox) => {
        project.write('retry.py', `${CODE}\n`).write(HISTORY, work('2026-03-12 22:00:00')).commit('Add retries');
        assert.match(await blameOf(await sandbox.imported(project), 'retry.py'), /^\w+:1-2$/);
      }),
    );

    it(
      'does not attribute code that was committed before a chat on this machine',
      inSandbox(async (project, sandbox) => {
        project.write('retry.py', `${CODE}\n`).commit('Add retries');
        project.write(
          HISTORY,
          started('2026-03-20 09:00:00') +
            typed('Tidy') +
            replied(listing('retry.py', CODE), 'Applied edit to retry.py'),
        );
        assert.equal(await blameOf(await sandbox.imported(project), 'retry.py'), '');
      }),
    );
  });
});
