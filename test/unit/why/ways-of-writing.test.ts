import assert from 'node:assert/strict';
import { createPatch } from 'diff';
import { blameOf } from '../../support/answers';
import type { ClaudeCodeScript } from '../../support/claude-code-script';
import { inSandbox } from '../../support/sandbox';
import { ASK_RETRY, RETRY } from '../../support/snippets';

/** `record` only records the calls. The file that they are about is a.js, and ends up holding retryUpload. */
function check(title: string, record: (script: ClaudeCodeScript, file: string) => unknown, isAuthor = true): void {
  it(
    title,
    inSandbox(async (project, sandbox) => {
      record(project.claude('s').user(ASK_RETRY), project.write('a.js', RETRY).path('a.js'));
      assert.equal(await blameOf(await sandbox.imported(project), 'a.js'), isAuthor ? 's:1-9' : '');
    }),
  );
}

const PATCH = createPatch('a.js', '', RETRY).replace('--- a.js', '--- a/a.js').replace('+++ a.js', '+++ b/a.js');

function withRecordedDiff(command: string) {
  return (script: ClaudeCodeScript, filePath: string) => {
    const lines = RETRY.trimEnd().replace(/^/gm, '+').split('\n');
    const hunks = [{ oldStart: 0, oldLines: 0, newStart: 1, newLines: lines.length, lines }];
    script.tool('Bash', { command }, { details: { bashEditDiff: { files: [{ filePath, hunks, created: true }] } } });
  };
}

describe('An agent writes a file', () => {
  check('with a command whose diff is recorded', withRecordedDiff('node scripts/scaffold.js upload'));
  check('but not what someone else wrote while its tests ran', withRecordedDiff('npm test'), false);
  check('but not what a checkout brought', withRecordedDiff('git checkout main -- a.js'), false);
  check('with git apply', (s) => s.shell(`git apply <<'END'\n${PATCH}END`));
  check('with patch', (s) => s.shell(`cat <<'END' | patch -p1\n${PATCH}END`));
  check('with a patch that it had saved', (s) => s.write('fix.patch', PATCH).shell('git apply fix.patch'));
  check('but not with a patch that it only checks', (s) => s.shell(`git apply --check <<'END'\n${PATCH}END`), false);
  check(
    'but not with a patch that does not apply',
    (s) => s.shell(`git apply <<'END'\n${PATCH}END`, 'error: a.js: patch does not apply'),
    false,
  );
  check('through Serena', (s) =>
    s.tool('mcp__serena__replace_symbol_body', { name_path: 'retryUpload', relative_path: 'a.js', body: RETRY }),
  );
  check('through the file system server', (s, path) =>
    s.tool('mcp__filesystem__edit_file', { path, edits: [{ oldText: '', newText: RETRY }] }),
  );
  check('through an editor that hosts it', (s, path) => s.tool('mcp__acp__Write', { file_path: path, content: RETRY }));
  check(
    'but not when the server reports a failure',
    (s, path) => s.tool('mcp__filesystem__write_file', { path, content: RETRY }, { output: 'Error: access denied' }),
    false,
  );
  check('with PowerShell', (s) => s.tool('PowerShell', { command: `@'\n${RETRY}'@ | Set-Content -Path a.js` }));
});

const CHURN = `def monthly_churn(frame):
    leavers = frame[frame["status"] == "cancelled"]
    return leavers.groupby("month").size() / len(frame)`;
const REVENUE = `def monthly_revenue(frame):
    paying = frame[frame["status"] == "active"]
    return paying.groupby("month")["price"].sum()`;

function notebookOf(cells: string[], isListed: boolean): string {
  const stored = cells.map((code) => ({
    cell_type: 'code',
    outputs: [{ text: ['def printed():\n'] }],
    source: isListed ? code.split(/(?<=\n)/) : code,
  }));
  return JSON.stringify({ cells: stored, metadata: { kernelspec: { language: 'python' } } }, null, 1);
}

describe("A function in a notebook's cell", () => {
  const path = 'churn.ipynb';
  for (const [form, isListed] of Object.entries({ 'a list of lines': true, 'one string': false }))
    it(
      `has its origin, its commits and a hover, where the cell is stored as ${form}`,
      inSandbox(async (project, sandbox) => {
        const edit = (session: string, new_source: string, old_source: string): void => {
          const input = { notebook_path: project.path(path), cell_id: 'one', new_source };
          project
            .claude(session)
            .user(`work out the ${session}`)
            .tool('NotebookEdit', input, { details: { old_source } });
          project.write(path, notebookOf(['%time\nimport pandas', new_source], isListed)).commit(session);
        };
        const both = `${CHURN}\n\n${REVENUE}`;
        edit('churn', CHURN, '');
        edit('revenue', both, CHURN);
        const memory = await sandbox.imported(project);

        for (const session of ['churn', 'revenue']) {
          const { origin, commits } = await memory.why({ path, symbol: `monthly_${session}` });
          assert.deepEqual([origin?.session, origin?.lines, commits.at(-1)?.subject], [session, 3, session]);
        }
        const line =
          project
            .read(path)
            .split('\n')
            .findIndex((text) => text.includes('paying.groupby')) + 1;
        assert.match(await blameOf(memory, path), new RegExp(`revenue:\\d+-${line}$`));
        await assert.rejects(memory.why({ path, symbol: 'printed' }), /has no function/);

        const cell = { index: 1, text: `# Not saved yet\n${both}` };
        const { card } = await memory.hover({ path }, { cell, line: 2, column: 6, showCommits: true });
        assert.deepEqual([card?.symbol, card?.rows[0]?.text], ['monthly_churn', 'work out the churn']);
      }),
    );

  it(
    'has its origin when the agent wrote the notebook as JSON',
    inSandbox(async (project, sandbox) => {
      project
        .claude('churn')
        .user('work out the churn')
        .write(path, notebookOf([CHURN], true));
      const { origin } = await (await sandbox.imported(project)).why({ path, symbol: 'monthly_churn' });
      assert.deepEqual([origin?.session, origin?.lines], ['churn', 3]);
    }),
  );
});
