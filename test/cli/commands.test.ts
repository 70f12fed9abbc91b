import assert from 'node:assert/strict';
import fs from 'node:fs';
import { playDemo } from '../../demo/story';
import { backstory, dataOf, shapedLike } from '../support/cli';
import { Project } from '../support/project';
import { inSandbox, Sandbox } from '../support/sandbox';
import { ASK_RETRY, RETRY } from '../support/snippets';

describe('The command line', () => {
  let sandbox: Sandbox;
  let project: Project;

  before(() => {
    sandbox = new Sandbox();
    playDemo((project = sandbox.project()));
    backstory(project, 'import');
  });

  after(() => sandbox.dispose());

  function check(line: string, data: object, text: RegExp): void {
    it(`answers ${line}`, () => {
      assert.deepEqual(shapedLike(dataOf(project, ...line.split(' ')), data), data);
      const { status, stdout, stderr } = backstory(project, ...line.split(' '));
      assert.deepEqual([status, stderr], [0, '']);
      assert.match(stdout, text);
    });
  }

  const retry = { session: 'demo-retry', agent: 'claude-code', turn: 1, asked: ASK_RETRY, askedFrom: 'prompt' };
  const review = { session: 'demo-review', agent: 'codex', turn: 2, askedFrom: 'proposal' };
  const subject = { path: 'src/upload.ts', symbol: 'retryWithBackoff', start: 9, end: 16 };

  check('import', { sessions: { added: 0, updated: 0, unchanged: 3 }, skipped: [], failed: [] }, /3 unchanged/);
  check(
    'why src/upload.ts#retryWithBackoff',
    { ...subject, notes: [], origin: retry, changes: [review] },
    /Reason +"retry/,
  );
  check('why src/upload.ts:13', subject, /^retryWithBackoff/);
  check('why tools/thumbnails.py', { symbol: null, origin: { session: 'demo-thumbnails' } }, /panoramas/);
  check(
    'history src/upload.ts#isRetryable',
    { events: [{ type: 'created', ...review }, { sessions: ['demo-review'] }] },
    /\+function isRetryable/,
  );
  check(
    'blame tools/thumbnails.py README.md',
    {
      files: [
        { path: 'tools/thumbnails.py', ranges: [{ start: 1, end: 3, session: 'demo-thumbnails' }] },
        { ranges: [] },
      ],
    },
    /1-3 +demo-thumbnails:1/,
  );
  check(
    'search jitter --limit 1',
    { results: [{ id: 'demo-retry:1', kind: 'turn', session: 'demo-retry' }] },
    /adds jitter/,
  );
  check(
    'sessions --limit 1',
    { sessions: [{ session: 'demo-thumbnails', turns: 1, files: ['tools/thumbnails.py'] }], total: 3 },
    /1 of 3 sessions/,
  );
  check('show demo-rev', { kind: 'session', session: 'demo-review' }, /Turn 2[^]*update src\/upload.ts/);
  check('show demo-review:2', { kind: 'turn', turn: 2 }, /> 2\n/);
  check('status', { sessions: 3, agents: { 'claude-code': 2, codex: 1 } }, /Sessions +3/);
  check('reindex', { sessions: 3 }, /Indexed 3 sessions/);

  check('doctor', { pending: 0, problems: [] }, /Claude Code: 2 sessions of this workspace in 2 files[^]*No problems/);
  check('forget demo-retry --dry-run', { session: 'demo-retry' }, /Would forget "Retry uploads/);
  check('export out.gz --dry-run', { sessions: 3 }, /Would write 3 sessions/);
  check('config add excluded-path *.env --dry-run', { excludedPaths: ['*.env'] }, /excluded-path +\*.env/);
  check('config', { folders: [], excludedPaths: [] }, /Nothing is set/);

  function fails(line: string, code: number, cause: RegExp): void {
    it(`exits with ${code} and one line for: ${line}`, () => {
      const args = line.split(' ').filter(Boolean);
      const { status, stdout, stderr } = backstory(project, ...args);
      assert.deepEqual([status, stdout, stderr.split('\n').length], [code, '', 2]);
      assert.match(stderr, cause);
      const answer: unknown = JSON.parse(backstory(project, '--json', ...args).stdout);
      assert.deepEqual(answer, { ok: false, error: stderr.replace('backstory: ', '').trim(), code });
    });
  }

  fails('blam a', 2, /unknown command 'blam'.*blame/);
  fails('team psuh', 2, /unknown command 'psuh'.*push/);
  fails('search x --limt 3', 2, /unknown option '--limt'.*--limit/);
  fails('why', 2, /missing.*target/);
  fails('sessions --limit 0', 2, /whole number/);
  fails('search x --since 2026-02-30', 2, /must be a date/);
  fails('record --kind wish --title x', 2, /wish/);
  fails('why ../outside.ts', 2, /outside the workspace/);
  fails('why src/upload.ts:0', 2, /count from 1/);
  fails('why src/upload.ts:99', 3, /no line 99/);
  fails('why src/upload.ts#nothing', 3, /called nothing/);
  fails('blame missing.ts', 3, /no file missing.ts/);
  fails('show nothing', 3, /no session, turn, note or commit/);
  fails('forget nothing', 3, /no session nothing/);
  fails('forget nothing --undo', 3, /No session nothing was forgotten/);
  fails('config add disabled-agent clippy', 2, /no agent; use claude-code/);
  fails('config remove folder nowhere', 3, /is not set/);
  fails('export README.md', 2, /exists already/);
  fails('import nowhere', 3, /no file or folder nowhere/);
  fails('status --workspace nowhere', 3, /no folder nowhere/);

  it('has help for the program and for each command', () => {
    assert.match(backstory(project, '--help').stdout, /why[^]*Exit codes/);
    assert.match(backstory(project, 'import', '--help').stdout, /--dry-run[^]*--json[^]*Examples:\n +backstory import/);
  });

  it('lists the commands when none is given, and exits with 2', () => {
    const { status, stdout, stderr } = backstory(project, 'notes');
    assert.deepEqual([status, stdout], [2, '']);
    assert.match(stderr, /^Usage: backstory notes[^]*confirm/);
    assert.deepEqual(shapedLike(JSON.parse(backstory(project, '--json').stdout), { code: 2 }), { code: 2 });
  });

  it('takes a path from the current folder, or from the workspace that is named', () => {
    const inside = new Project(project.path('src'), project.home, { git: false });
    const outside = sandbox.project('elsewhere');
    assert.deepEqual(shapedLike(dataOf(inside, 'why', 'upload.ts:13'), subject), subject);
    assert.deepEqual(
      shapedLike(dataOf(outside, 'why', 'src/upload.ts:13', '--workspace', project.root), subject),
      subject,
    );
  });

  it(
    'records a note that why and show then give',
    inSandbox((fresh) => {
      const { id } = dataOf(
        fresh.write('a.js', RETRY),
        'record',
        'a.js:3',
        '--title',
        'No 4xx',
        '--why',
        'Futile.',
      ) as {
        id: string;
      };
      const expected = { notes: [{ id, kind: 'decision', title: 'No 4xx', state: 'active', stale: false }] };
      assert.deepEqual(shapedLike(dataOf(fresh, 'why', 'a.js#retryUpload'), expected), expected);
      assert.match(backstory(fresh, 'show', id).stdout, /Futile[^]*a.js#retryUpload/);
    }),
  );

  it(
    'writes nothing in a dry run',
    inSandbox((fresh) => {
      fresh.claude().user(ASK_RETRY);
      for (const args of [['import'], ['record', '--title', 'x'], ['reindex']])
        assert.equal(backstory(fresh, ...args, '--dry-run').status, 0);
      assert.deepEqual([fs.readdirSync(fresh.home), fs.readdirSync(fresh.root)], [['.claude'], ['.git']]);
    }),
  );

  it(
    'exits with 1 when a file fails, and imports the others',
    inSandbox((fresh) => {
      const { status, stdout } = backstory(
        fresh.write('a.js', RETRY),
        'import',
        'a.js',
        fresh.claude().user('go').file,
      );
      assert.equal(status, 1);
      assert.match(stdout, /a.js: it is not a transcript[^]*1 session added/);
    }),
  );

  it(
    'says where it looked when it finds nothing',
    inSandbox((fresh) => assert.match(backstory(fresh, 'import').stdout, /Looked in:[^]*\.claude.projects/)),
  );

  it(
    'prints terminal escapes from a transcript as text',
    inSandbox((fresh) => {
      fresh.claude('evil').user('retry \u001b]0;owned\u0007 \u009b2J \u202eplease').write('a.js', RETRY);
      backstory(fresh, 'import');
      for (const line of ['why a.js', 'blame a.js', 'show evil', 'sessions', 'search retry', 'sessions --json']) {
        const { stdout } = backstory(fresh, ...line.split(' '));
        assert.match(stdout, /\\u001b\]0;owned/);
        assert.doesNotMatch(stdout.replaceAll('\n', ''), /[\p{Cc}\u202e]/u);
      }
    }),
  );
});
