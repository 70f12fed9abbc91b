import assert from 'node:assert/strict';
import type { AskedFrom } from '../../../src/core/quoting/request';
import type { ClaudeCodeScript } from '../../support/claude-code-script';
import { inSandbox } from '../../support/sandbox';
import { ASK_RETRY, ASK_SLUG, ASK_TOTAL, RETRY, SLUG, TOTAL } from '../../support/snippets';

/** `lead` is the conversation up to the edit that writes retryUpload. */
function check(
  title: string,
  lead: (script: ClaudeCodeScript) => ClaudeCodeScript,
  askedFrom: AskedFrom,
  asked: string,
): void {
  it(
    title,
    inSandbox(async (project, sandbox) => {
      lead(project.claude()).write('a.js', RETRY);
      const memory = await sandbox.imported(project);
      const { origin } = await memory.why({ path: 'a.js', symbol: 'retryUpload' });
      const [range] = (await memory.blame({ path: 'a.js' })).ranges;
      for (const answer of [origin, range]) assert.deepEqual([answer?.askedFrom, answer?.asked], [askedFrom, asked]);
    }),
  );
}

const OFFER = 'Shall I send a failed upload again when the CDN answers 503?';
const OPTION = 'Send a failed upload again when the CDN answers 503';
const PLAN = '# Plan: Sturdier uploads\n\n## Context\n\nA busy CDN loses photos.\n\n## Steps\n\n1. Add a loop';
const PLAN_SUMMARY = 'Sturdier uploads — A busy CDN loses photos.';

describe('The request behind an edit', () => {
  check('is the prompt', (s) => s.user(ASK_RETRY), 'prompt', ASK_RETRY);
  check('may be short', (s) => s.user('hello').say('What now?').user('retry uploads'), 'prompt', 'retry uploads');
  check(
    'is the third of three tasks',
    (s) => s.user(ASK_SLUG).write('b.js', SLUG).user(ASK_TOTAL).write('c.js', TOTAL).user(ASK_RETRY),
    'prompt',
    ASK_RETRY,
  );
  check(
    'leaves out a pasted log',
    (s) => s.user(`${ASK_RETRY}\nError: 503\n    at send (a.js:3:9)\n2026-03-12 09:00:01 upload aborted`),
    'prompt',
    ASK_RETRY,
  );
  check(
    "leaves out a wrapper's preamble",
    (s) => s.user(`<system_instruction>Rename the branch first.</system_instruction>\n${ASK_RETRY}`),
    'prompt',
    ASK_RETRY,
  );

  for (const word of [
    'yes',
    'ok, go ahead',
    'yse',
    'go ahaed pls',
    'go head',
    "yeah let's add that",
    'yes, on a new branch, with small commits, and open a PR',
    'sí, hazlo',
    'ja bitte',
    '好的',
    'давай',
    '👍',
  ])
    check(
      `is the offer that "${word}" accepts`,
      (s) => s.user('why are photos lost?').say(OFFER).user(word),
      'proposal',
      OFFER,
    );

  for (const choice of ['2', 'do 2', 'option 2 please', 'the second one', '第2个']) {
    const list = `Two ways:\n\n1. Show an error and let the user decide\n2. ${OPTION}\n\nWhich one?`;
    check(
      `is the option that "${choice}" picks`,
      (s) => s.user('photos get lost').say(list).user(choice),
      'proposal',
      OPTION,
    );
  }
  check(
    'is the lettered option that "do c" picks',
    (s) => s.user('photos get lost').say(`a) Do nothing\nb) Show an error\nc) ${OPTION}`).user('do c'),
    'proposal',
    OPTION,
  );

  check(
    'is an option that was offered inside a sentence',
    (s) => s.user('photos get lost').say(`Shall I (a) only show an error message, or (b) ${OPTION}?`).user('b'),
    'proposal',
    OPTION,
  );
  check(
    'is a prompt that opens with assent and then asks for something of its own',
    (s) => s.user('the footer is off').say('Shall I move the footer?').user(`yes, and commit. Also ${ASK_RETRY}`),
    'prompt',
    `yes, and commit. Also ${ASK_RETRY}`,
  );
  check(
    'is not a side question before "continue"',
    (s) =>
      s
        .user(ASK_RETRY)
        .shell('ls')
        .user('what does nonlocal mean?')
        .say('It names an outer variable.')
        .user('continue'),
    'earlier-prompt',
    ASK_RETRY,
  );
  check(
    'leaves out the lines of a log that look like prose, and keeps the words after it',
    (s) => s.user('uploads fail:\nSending the photo\n09:00:01.5 got 503\nGiving up now\n\nmake them retry'),
    'prompt',
    'uploads fail: make them retry',
  );

  for (const word of ['continue', 'contineu', '继续', 'weiter']) {
    check(
      `is the last real one before an interruption and "${word}"`,
      (s) => s.user(ASK_RETRY).shell('ls').user('[Request interrupted by user]').user(word),
      'earlier-prompt',
      ASK_RETRY,
    );
  }
  check(
    'is not a compaction summary',
    (s) => s.user(ASK_RETRY).shell('ls').user('The user wanted…', { isCompactSummary: true }),
    'prompt',
    ASK_RETRY,
  );
  check(
    "is not a subagent's brief",
    (s) => s.user(ASK_RETRY).subagent('a', 'Write a.js with a loop'),
    'prompt',
    ASK_RETRY,
  );

  check(
    'is a plan that was handed over',
    (s) => s.user(`Implement the following plan:\n\n${PLAN}`),
    'plan',
    PLAN_SUMMARY,
  );
  check('is a plan that was pasted', (s) => s.user(PLAN), 'plan', PLAN_SUMMARY);
  check(
    'is a plan that was approved',
    (s) => s.user('plan it').tool('ExitPlanMode', { plan: PLAN }),
    'plan',
    PLAN_SUMMARY,
  );
  check(
    'is not a plan that was turned down',
    (s) => s.user(ASK_RETRY).tool('ExitPlanMode', { plan: PLAN }, { error: 'rejected' }),
    'prompt',
    ASK_RETRY,
  );

  check(
    'is a slash command with the finding that the edit answers',
    (s) =>
      s
        .user('<command-name>/review</command-name><command-args>42</command-args>')
        .say('- The footer has the wrong year in its copyright line\n- An upload is lost when the CDN answers 503'),
    'command',
    '/review 42 — An upload is lost when the CDN answers 503',
  );

  check(
    'is an instruction typed while the agent worked, once',
    (s) => s.user(ASK_SLUG).write('b.js', SLUG).queue(ASK_RETRY).user(ASK_RETRY),
    'prompt',
    ASK_RETRY,
  );
  check(
    'is not an aside typed while the agent worked',
    (s) => s.user(ASK_RETRY).shell('ls').queue('by the way, which licence do we use?'),
    'earlier-prompt',
    ASK_RETRY,
  );
});
