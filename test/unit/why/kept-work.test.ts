import assert from 'node:assert/strict';
import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { resolveTarget } from '../../../src/core/code/target';
import { coverageOf } from '../../../src/core/reports/coverage';
import { blameOf } from '../../support/answers';
import { partsFor } from '../../support/parts';
import type { Project } from '../../support/project';
import { inSandbox } from '../../support/sandbox';
import { ASK_RETRY, ASK_SLUG, ASK_TOTAL, RETRY, SLUG, TOTAL } from '../../support/snippets';

interface Expected {
  origin?: string;
  changes?: string[];
  commits?: string[];
}

function check(title: string, play: (project: Project) => unknown, target: string, expected: Expected): void {
  it(
    title,
    inSandbox(async (project, sandbox) => {
      project.write('README.md', 'Photos\n').commit('Begin');
      play(project);
      const [path = '', symbol] = target.split('#');
      const { origin, changes, commits } = await (await sandbox.imported(project)).why({ path, symbol });
      assert.deepEqual(
        [origin?.session, changes.map(({ session }) => session)],
        [expected.origin, expected.changes ?? []],
      );
      if (expected.commits)
        assert.deepEqual(
          commits.map(({ subject }) => subject),
          expected.commits,
        );
    }),
  );
}

const RETRY_UPLOAD = { path: 'a.js', symbol: 'retryUpload' };
const NAMESAKE = `export async function retryUpload(send, attempts) {
  const ticket = await backgroundQueue.schedule(send);
  return backgroundQueue.waitFor(ticket, attempts);
}
`;
const RIVAL = RETRY.replace("new Error('The CDN is unavailable')", 'new UploadFailure(response.statusText)');
const RENAMED = RETRY.replace('retryUpload', 'resend').replace('503', '429').replace('The CDN', 'The gateway');
const IMPORTS = `// Copyright the authors of this project. Licensed under the MIT licence.
import { readFile, writeFile } from 'node:fs/promises';
import {
  createServerConnection,
  describeServerFailure,
} from './connection.js';
import { settingsOfProject } from './settings.js';

`;

describe('Work that was thrown away', () => {
  for (const target of ['a.js#retryUpload', 'a.js']) {
    for (const [what, text] of Object.entries({ 'a namesake': NAMESAKE, 'a first attempt': RIVAL }))
      check(
        `is no origin of ${target}: ${what} that was cleaned away`,
        (p) => {
          p.claude('discarded').user('try a queue').write('a.js', text);
          p.git('clean', '-fdq');
          p.claude('kept').user(ASK_RETRY).write('a.js', RETRY);
          p.commit('Retry');
        },
        target,
        { origin: 'kept' },
      );

    for (const merged of ['first', 'second'])
      check(
        `is no origin of ${target}: the rival of the ${merged} branch`,
        (p) => {
          for (const [branch, text] of Object.entries({ first: RETRY, second: RIVAL })) {
            p.git('checkout', '-qb', branch, 'main');
            p.claude(branch).user(ASK_RETRY).write('a.js', text);
            p.commit(branch);
          }
          p.git('checkout', '-q', 'main');
          p.git('merge', '--squash', merged);
          p.commit('Retry');
        },
        target,
        { origin: merged },
      );
  }

  check(
    'is no origin of what a person then wrote under the same name',
    (p) => {
      p.claude('discarded').user('try a queue').write('a.js', NAMESAKE);
      p.write('a.js', RETRY).commit('By hand');
    },
    'a.js#retryUpload',
    {},
  );

  check(
    'is no origin when it was an edit that git took back',
    (p) => {
      p.write('a.js', SLUG).commit('Slugs');
      p.claude('discarded').user('try retries').add('a.js', RIVAL);
      p.git('checkout', 'a.js');
      p.claude('kept').user(ASK_RETRY).add('a.js', RETRY);
      p.commit('Retry');
    },
    'a.js#retryUpload',
    { origin: 'kept' },
  );

  for (const order of ['before', 'after'])
    check(
      `is no origin when it was an experimental copy, made ${order} the real file`,
      (p) => {
        const experiment = (): void => {
          p.claude('experiment').user('try a variant').write('a.experiment.js', RIVAL);
          fs.rmSync(p.path('a.experiment.js'));
        };
        if (order === 'before') experiment();
        p.claude('kept').user(ASK_RETRY).write('a.js', RETRY);
        if (order === 'after') experiment();
        p.commit('Retry');
      },
      'a.js#retryUpload',
      { origin: 'kept' },
    );

  it(
    'is no origin when the user rewound it, and a later turn wrote the file anew',
    inSandbox(async (p, sandbox) => {
      const script = p.claude().user('hello there').say('Hello.');
      script.rewound(() => script.user('try a variant').write('a.js', RIVAL));
      script.user(ASK_RETRY).shell(`cat > a.js <<'END'\n${RETRY}END`);
      const { origin, changes } = await (await sandbox.imported(p.write('a.js', RETRY))).why(RETRY_UPLOAD);
      assert.deepEqual([origin?.asked, origin?.lines, changes], [ASK_RETRY, 9, []]);
    }),
  );
});

describe('Lines that files have in common', () => {
  for (const isDeleted of [false, true])
    it(
      `are no origin: the imports of a file that ${isDeleted ? 'is gone' : 'still exists'}`,
      inSandbox(async (p, sandbox) => {
        p.claude()
          .user(ASK_SLUG)
          .write('b.js', IMPORTS + SLUG);
        p.commit('Slugs');
        if (isDeleted) fs.rmSync(p.path('b.js'));
        p.write('a.js', IMPORTS + TOTAL).commit('Totals');
        const memory = await sandbox.imported(p);
        assert.deepEqual([(await memory.why({ path: 'a.js' })).origin, await blameOf(memory, 'a.js')], [null, '']);
      }),
    );

  check(
    'are no origin: a function that a person copied',
    (p) => {
      p.claude().user(ASK_RETRY).write('b.js', RETRY);
      p.write('a.js', RETRY).commit('Copy');
    },
    'a.js#retryUpload',
    {},
  );
});

describe('A rename, a move and an edit in one commit', () => {
  const afterRetry = (change: (project: Project) => unknown) => (p: Project) => {
    p.claude('first')
      .user(ASK_RETRY)
      .write('a.js', RETRY + SLUG);
    p.commit('Retry');
    change(p);
    p.commit('Split');
  };
  const later = (p: Project): ReturnType<Project['claude']> => p.claude('later').user('split the helpers');
  const kept = { origin: 'first', commits: ['Split', 'Retry'] };
  const byHand = afterRetry((p) => p.write('a.js', SLUG).write('b.js', RENAMED));

  check('keep the origin when a person makes them', byHand, 'b.js#resend', kept);
  check(
    'keep the origin when an agent makes them',
    afterRetry((p) => later(p).write('b.js', RENAMED).edit('a.js', RETRY, '')),
    'b.js#resend',
    { ...kept, changes: ['later'] },
  );
  check(
    'keep the origin when an agent writes both files whole',
    afterRetry((p) => {
      later(p).shell(`cat > a.js <<'END'\n${SLUG}END\ncat > b.js <<'END'\n${RENAMED}END`);
      p.write('a.js', SLUG).write('b.js', RENAMED);
    }),
    'b.js#resend',
    { ...kept, changes: ['later'] },
  );
  check(
    'do not pass it on to a new function that takes the place of the old',
    afterRetry((p) => p.claude('later').user(ASK_TOTAL).write('b.js', TOTAL).edit('a.js', RETRY, '')),
    'b.js#invoiceTotal',
    { origin: 'later', commits: ['Split'] },
  );

  it(
    'count as a change of the same function',
    inSandbox(async (p) => {
      byHand(p);
      assert.match(JSON.stringify(await coverageOf(await partsFor(p), {})), /"symbol":"resend"[^}]*"changes":2/);
    }),
  );
});

describe("A commit's clock", () => {
  const committedEarly = (minutes: number) => (p: Project) => {
    p.tick(7200);
    p.claude('first').user(ASK_RETRY).write('a.js', RETRY);
    p.tick(-60 * minutes);
    p.commit('Retry');
  };
  check('may be minutes behind', committedEarly(9), 'a.js#retryUpload', { origin: 'first', commits: ['Retry'] });
  check('may not be an hour behind', committedEarly(60), 'a.js#retryUpload', {});
  check(
    'is not behind when an agent takes lines out and puts them back',
    (p) => {
      p.write('a.js', SLUG + RETRY).commit('By hand');
      p.claude()
        .user('see whether the retries matter')
        .edit('a.js', RETRY, '')
        .edit('a.js', SLUG, SLUG + RETRY);
    },
    'a.js#retryUpload',
    {},
  );
});

describe('A shallow clone', () => {
  it(
    'does not name the commit at which it is cut off, and names the right one once it is deepened',
    inSandbox(async (p, sandbox) => {
      p.write('a.js', RETRY).commit('Retry');
      p.write('logo.txt', 'big').commit('Enlarge the logo');
      p.git('clone', '-q', '--depth=1', pathToFileURL(p.root).href, `${sandbox.folder}/clone`);
      const clone = sandbox.project('clone');
      const memory = await sandbox.open(clone);
      const answers = [memory.why(RETRY_UPLOAD), memory.card(RETRY_UPLOAD), memory.history({ path: 'a.js' })];
      assert.doesNotMatch(JSON.stringify(await Promise.all(answers)), /logo/);

      clone.git('fetch', '-q', '--depth=2');
      const [commit] = (await memory.why(RETRY_UPLOAD)).commits;
      assert.deepEqual([commit?.subject, commit?.introduced], ['Retry', true]);
    }),
  );
});

describe('A failure of git', () => {
  it(
    'is not remembered',
    inSandbox(async (p) => {
      p.write('a.js', RETRY).commit('Retry');
      const parts = await partsFor(p);
      const place = await resolveTarget(parts.files, RETRY_UPLOAD);
      const found = async (): Promise<number[]> => [
        (await parts.inquirer.why(place)).commits.length,
        (await parts.commits.index()).numbers().size,
      ];
      fs.renameSync(p.path('.git/objects'), p.path('.git/away'));
      assert.deepEqual(await found(), [0, 0]);
      fs.renameSync(p.path('.git/away'), p.path('.git/objects'));
      assert.deepEqual(await found(), [1, 1]);
    }),
  );
});
