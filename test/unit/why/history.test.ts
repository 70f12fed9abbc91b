import assert from 'node:assert/strict';
import type { Project } from '../../support/project';
import { inSandbox } from '../../support/sandbox';
import { ASK_RETRY, ASK_SLUG, RETRY, SLUG } from '../../support/snippets';

/** Session `first` writes the function; `play` does something to it. */
function check(title: string, play: (project: Project) => unknown, target: string, changes: string[]): void {
  it(
    title,
    inSandbox(async (project, sandbox) => {
      project.claude('first').user(ASK_RETRY).write('a.js', `${SLUG}\n${RETRY}`);
      project.commit('Retry');
      play(project);
      project.commit('Later');
      const [path = '', symbol] = target.split('#');
      const why = await (await sandbox.imported(project)).why({ path, symbol });
      assert.deepEqual([why.origin?.session, why.changes.map(({ session }) => session)], ['first', changes]);
    }),
  );
}

const later = (project: Project): ReturnType<Project['claude']> => project.claude('later').user('tidy the upload code');

describe("A function's origin", () => {
  check('stays when an agent renames it', (p) => later(p).edit('a.js', 'retryUpload', 'resend'), 'a.js#resend', [
    'later',
  ]);
  check('stays when a person renames it', (p) => p.replace('a.js', 'retryUpload', 'resend'), 'a.js#resend', []);
  check(
    'stays when an agent moves it to another file',
    (p) => later(p).write('b.js', RETRY).edit('a.js', RETRY, ''),
    'b.js#retryUpload',
    ['later'],
  );
  check(
    'stays when an agent moves it and changes only its visibility',
    (p) => later(p).write('b.js', RETRY.replace('retryUpload', '_retryUpload')).edit('a.js', RETRY, ''),
    'b.js#_retryUpload',
    ['later'],
  );
  check('stays when a person moves it', (p) => p.write('a.js', SLUG).write('b.js', RETRY), 'b.js#retryUpload', []);
  check('stays when its file is renamed', (p) => p.git('mv', 'a.js', 'b.js'), 'b.js#retryUpload', []);
  check(
    'stays when an agent rewrites all of it',
    (p) => later(p).edit('a.js', RETRY, 'export function retryUpload(job) {\n  return uploadQueue.schedule(job);\n}\n'),
    'a.js#retryUpload',
    ['later'],
  );
  check(
    'is untouched when an agent rewrites the file to change another function',
    (p) => later(p).write('a.js', `${SLUG.replace('NFKD', 'NFKC')}\n${RETRY}`),
    'a.js#retryUpload',
    [],
  );

  it(
    'is the copying session for a copy whose original still stands',
    inSandbox(async (project, sandbox) => {
      project.claude('first').user(ASK_RETRY).write('a.js', RETRY);
      later(project).write('b.js', RETRY);
      const { origin } = await (await sandbox.imported(project)).why({ path: 'b.js', symbol: 'retryUpload' });
      assert.equal(origin?.session, 'later');
    }),
  );

  it(
    'is not the session that only moved or changed what a person wrote',
    inSandbox(async (project, sandbox) => {
      project.write('a.js', `${SLUG}\n${RETRY}`).commit('By hand');
      later(project).write('b.js', RETRY).edit('a.js', RETRY, '').edit('a.js', '(title) {', '(title = "") {');
      project.commit('Tidy');
      const memory = await sandbox.imported(project);
      for (const target of [
        { path: 'b.js', symbol: 'retryUpload' },
        { path: 'a.js', symbol: 'slugify' },
      ]) {
        const { origin, changes, commits } = await memory.why(target);
        assert.deepEqual([origin, changes.length, commits.at(-1)?.subject], [null, 1, 'By hand']);
      }
    }),
  );
});

describe('History', () => {
  it(
    'gives changes with their requests and diffs, commits with their sessions, and notes, in order',
    inSandbox(async (project, sandbox) => {
      project.claude('first').user(ASK_RETRY).write('a.js', RETRY);
      project.commit('Retry');
      project.claude('other').user(ASK_SLUG).add('a.js', SLUG);
      project.claude('second').user('retry on every server error').edit('a.js', '!== 503', '< 500');
      project.commit('Widen');
      const memory = await sandbox.imported(project);
      await memory.notes.record({ path: 'a.js', symbol: 'retryUpload' }, { title: 'Never a 4xx' });

      const { events } = await memory.history({ path: 'a.js', symbol: 'retryUpload' });
      assert.deepEqual(
        events.map((event) => {
          if (event.type === 'commit') return `${event.subject} from ${event.sessions.join()}`;
          return event.type === 'note' ? event.title : `${event.type}: ${event.asked ?? ''}`;
        }),
        [
          `created: ${ASK_RETRY}`,
          'Retry from first',
          'changed: retry on every server error',
          'Widen from second',
          'Never a 4xx',
        ],
      );
      assert.match(JSON.stringify(events[2]), /"- +if \(response.status !== 503.*"\+ +if \(response.status < 500/);
      const ofFile = (await memory.history({ path: 'a.js' })).events.map(({ type }) => type);
      assert.deepEqual(ofFile, ['created', 'commit', 'changed', 'changed', 'commit', 'note']);
    }),
  );
});

describe('Code that no transcript explains', () => {
  it(
    'shows its first and last commits, passing over formatting and ignored ones',
    inSandbox(async (project, sandbox) => {
      project.write('a.js', RETRY).commit('Retry uploads');
      project.replace('a.js', '!== 503', '< 500').commit('Retry every 5xx');
      project.write('a.js', project.read('a.js').replaceAll('  ', '\t').replaceAll("'", '"')).commit('Format');
      const codemod = project.replace('a.js', 'attempt++', 'attempt += 1').commit('Codemod');
      project.write('.git-blame-ignore-revs', `# noise\n${codemod}\n`).commit('Ignore');
      const card = await (await sandbox.imported(project)).card({ path: 'a.js', symbol: 'retryUpload' });
      assert.deepEqual(
        card?.rows.map(({ label, text }) => `${label}: ${text}`),
        ['First commit: Retry uploads', 'Changed for: Retry every 5xx'],
      );
    }),
  );

  it(
    'has no card when it is not committed either',
    inSandbox(async (project, sandbox) => {
      const memory = await sandbox.imported(project.write('a.js', RETRY));
      assert.equal(await memory.card({ path: 'a.js', symbol: 'retryUpload' }), undefined);
    }),
  );
});
