import assert from 'node:assert/strict';
import { CommitHistory } from '../../../src/core/code/history/commit-history';
import { SourceFiles } from '../../../src/core/code/source-file';
import { Workspace } from '../../../src/core/workspace/workspace';
import type { Project } from '../../support/project';
import { inSandbox } from '../../support/sandbox';
import { ASK_RETRY, ASK_SLUG, RETRY, SLUG } from '../../support/snippets';

function check(title: string, play: (project: Project) => unknown, rows: string[]): void {
  it(
    title,
    inSandbox(async (project, sandbox) => {
      play(project);
      const card = await (await sandbox.imported(project)).card({ path: 'a.js', symbol: 'retryUpload' });
      assert.deepEqual(
        card?.rows.map(({ label, text }) => `${label}: ${text}`),
        rows,
      );
    }),
  );
}

describe('A card', () => {
  check(
    'opens with the earlier request that set the work going, where the last one does not tell',
    (p) =>
      p
        .claude()
        .user(ASK_SLUG)
        .say('Later.')
        .user(ASK_RETRY)
        .say('How often?')
        .user('take the number of attempts from the caller')
        .write('a.js', RETRY),
    [`Asked earlier: ${ASK_RETRY}`, 'Asked: take the number of attempts from the caller'],
  );

  check(
    "quotes the point of the commit's message when there is no reason",
    (p) => {
      p.claude().user(ASK_RETRY).write('a.js', RETRY);
      p.commit(
        'Survive a busy CDN\n\nOne photo in fifty was lost\nat peak hours.\n\n- Bump the linter to the version that we use elsewhere',
      );
    },
    [`Asked: ${ASK_RETRY}`, 'Commit: Survive a busy CDN — One photo in fifty was lost at peak hours.'],
  );

  check(
    'quotes the closest passage when none names the function',
    (p) =>
      p
        .claude()
        .user('make the gallery sturdier')
        .write('a.js', RETRY)
        .say(
          '- Thumbnails now load lazily as the page scrolls\n- A failed upload gets a retry while the CDN is unavailable',
        ),
    ['Context: A failed upload gets a retry while the CDN is unavailable', 'Asked: make the gallery sturdier'],
  );

  check(
    'leaves out a go-ahead about something else that a long turn moved on from',
    (p) => {
      const script = p
        .claude()
        .user('check the footer')
        .say('Shall I correct the copyright year shown in the footer?')
        .user('yes');
      for (const name of 'bcdef') script.write(`${name}.txt`, name);
      script.write('a.js', RETRY).say('`retryUpload` is new, because a busy CDN was losing photos.');
    },
    ['Reason: retryUpload is new, because a busy CDN was losing photos.'],
  );

  check(
    "takes a plan's problem, not its check boxes, its steps or the alternatives that it rejects",
    (p) => {
      const plan = `# Plan: Sturdier gallery
## Checklist
- [ ] Run the linter and the whole test suite
- [x] Read the contributing guide first
## Problem
Uploads are lost when the CDN is busy, because nothing is sent **again**.
## Alternatives considered
### Queue
Retry each upload from a queue, so that an unavailable CDN never fails it.`;
      p.claude().user(plan).write('a.js', RETRY);
    },
    ['Plan: Uploads are lost when the CDN is busy, because nothing is sent again.'],
  );

  check(
    'shows how the code began first, and of its later changes only one',
    (p) => {
      p.claude().user(ASK_RETRY).write('a.js', RETRY);
      p.claude()
        .user('retryUpload is broken: an upload fails for good on a 502, which should get a retry too')
        .edit('a.js', '!== 503', '< 500')
        .say('The bug was that retryUpload knew one status only, so a gateway error lost the photo.');
    },
    [
      `Asked: ${ASK_RETRY}`,
      'Changed for: The bug was that retryUpload knew one status only, so a gateway error lost the photo.',
    ],
  );

  check(
    'has no Markdown, and no long path',
    (p) =>
      p
        .claude()
        .user(
          'a failed upload *must* retry, as [the guide](docs/guide.md) says of `packages/gallery/src/upload/queue.js` (in packages/gallery/src/upload/retries/)',
        )
        .write('a.js', RETRY),
    ['Asked: a failed upload must retry, as the guide says of …/queue.js (in …/retries/)'],
  );

  check(
    "quotes the title of a merge and the repository's own documents, where there are only commits",
    (p) => {
      p.commit('Begin');
      p.git('checkout', '-qb', 'retry');
      p.write('a.js', RETRY).commit('wip');
      p.git('checkout', '-q', 'main');
      p.git(
        'merge',
        '--no-ff',
        'retry',
        '-m',
        'Merge pull request #4 from example/retry\n\nRetry an upload when the CDN is unavailable',
      );
      p.write(
        'docs/design.md',
        '## Background\n\nWe need `retryUpload` because photographers lost whole albums at noon.',
      ).commit('Describe');
    },
    [
      'Merge: Retry an upload when the CDN is unavailable',
      'Document: We need retryUpload because photographers lost whole albums at noon.',
      'First commit: wip',
    ],
  );

  it(
    'says which function a helper was written for, unless others can use it too',
    inSandbox(async (project, sandbox) => {
      const helper = 'function isBusy(response) {\n  return response.status === 503 || response.status === 429;\n}\n';
      const user = RETRY.replace('response.status !== 503', '!isBusy(response)');
      project
        .claude()
        .user(ASK_RETRY)
        .write('a.js', helper + user);
      project.claude().user(ASK_RETRY).write('b.js', `export ${helper}${user}`);
      project.claude().user(ASK_SLUG).add('a.js', SLUG.replace('title.toLowerCase()', 'String(isBusy(title))'));
      const memory = await sandbox.imported(project);
      const rowsOf = async (path: string): Promise<string[] | undefined> =>
        (await memory.card({ path, symbol: 'isBusy' }))?.rows.map(({ label, text }) => `${label}: ${text}`);
      assert.deepEqual(await rowsOf('a.js'), ['Written for: retryUpload', `Asked: ${ASK_RETRY}`]);
      assert.deepEqual(await rowsOf('b.js'), [`Asked: ${ASK_RETRY}`]);
    }),
  );

  it(
    'shows the title of a note that another links to',
    inSandbox(async (project, sandbox) => {
      const [memory, target] = [
        await sandbox.open(project.write('a.js', RETRY)),
        { path: 'a.js', symbol: 'retryUpload' },
      ];
      const { id } = await memory.notes.record(undefined, { title: 'Signed addresses last a minute' });
      await memory.notes.record(target, { title: 'Three attempts', why: `See [[${id}]]` });
      assert.equal((await memory.card(target))?.rows[0]?.text, 'Three attempts. See Signed addresses last a minute');
    }),
  );

  it(
    'fits a hover however long its texts are',
    inSandbox(async (project, sandbox) => {
      const long = `${ASK_RETRY}. `.repeat(40);
      project.claude().user(long).write('a.js', RETRY).say(`\`retryUpload\` exists because ${long}`);
      const [memory, target] = [await sandbox.imported(project), { path: 'a.js', symbol: 'retryUpload' }];
      for (const title of ['One', 'Two', 'Three']) await memory.notes.record(target, { title, why: long });
      const rows = (await memory.card(target))?.rows ?? [];
      assert.deepEqual(rows.map(({ isQuote }) => isQuote).slice(0, 4), [false, false, false, true]);
      assert.ok(
        rows.every(({ isQuote, text }) => !isQuote || text.endsWith('.')),
        'A quotation is never cut',
      );
      assert.ok(rows.reduce((lines, { label, text }) => lines + Math.ceil((label + text).length / 100), 0) <= 9);
    }),
  );

  it(
    'can name the commits of its lines before git has traced them',
    inSandbox(async (project) => {
      project.write('a.js', RETRY).commit('Retry');
      project.replace('a.js', '503', '429').commit('Widen');
      project.write('a.js', project.read('a.js') + SLUG).commit('Slugs');
      const workspace = await Workspace.open({ folder: project.root, env: project.env });
      const file = new SourceFiles(workspace).open({ path: 'a.js' });
      const commits = await new CommitHistory(workspace).lastCommitsOf(file, { start: 1, end: 9 });
      assert.deepEqual(
        commits.map(({ subject }) => subject),
        ['Widen', 'Retry'],
      );
    }),
  );
});
