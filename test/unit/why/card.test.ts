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
    [`Background: ${ASK_RETRY}`, 'Asked: take the number of attempts from the caller'],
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
    ['Asked: make the gallery sturdier', 'Context: A failed upload gets a retry while the CDN is unavailable'],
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

  it(
    'fits a hover however long its texts are',
    inSandbox(async (project, sandbox) => {
      const long = `${ASK_RETRY}. `.repeat(40);
      project.claude().user(long).write('a.js', RETRY).say(`\`retryUpload\` exists because ${long}`);
      const [memory, target] = [await sandbox.imported(project), { path: 'a.js', symbol: 'retryUpload' }];
      for (const title of ['One', 'Two', 'Three']) await memory.notes.record(target, { title, why: long });
      const rows = (await memory.card(target))?.rows ?? [];
      assert.equal(rows.length, 5);
      assert.ok(rows.reduce((lines, { label, text }) => lines + Math.ceil((label + text).length / 92), 0) <= 8);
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
