import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { TeamStatus } from '../../src/core/team/results';
import { backstory, CLI, dataOf } from '../support/cli';
import { ADMIN, usePostgres } from '../support/postgres';
import { ASK_RETRY, RETRY } from '../support/snippets';
import { inCrew, type Teammate } from '../support/teammates';

/** Runs `team push` on a terminal, which `script` provides, and gives one answer to each question. */
async function pushOnTerminal(mate: Teammate, answers: string[]): Promise<string> {
  const child = spawn('script', ['-qec', `"${process.execPath}" "${CLI}" team push`, '/dev/null'], {
    cwd: mate.root,
    env: { ...process.env, ...mate.env },
  });
  let [output, answered] = ['', 0];
  child.stdout.on('data', (chunk: Buffer) => {
    output += chunk.toString();
    if (output.split('every word:').length - 1 > answered) child.stdin.write(`${answers[answered++] ?? ''}\n`);
  });
  await once(child, 'close');
  return output;
}

describe('backstory team', () => {
  const server = usePostgres();

  it(
    'takes two people from an empty database to a why, and never shows or stores the password',
    inCrew(server, async (crew) => {
      const author = await crew.join('author');
      author.claude('retry').user(ASK_RETRY).write('upload.js', RETRY);
      author.commit('Retry');
      const colleague = await crew.join('colleague', { from: author });
      let said = '';
      const run = (mate: Teammate, status: number, expected: RegExp, ...args: string[]): void => {
        const ran = backstory(mate, ...args);
        said += ran.stdout + ran.stderr;
        assert.match(ran.stdout + ran.stderr, expected);
        assert.equal(ran.status, status, args.join(' '));
      };
      run(author, 0, /1 session added/, 'import');
      run(author, 2, /1 of 1 turn[^]*upload\.js[^]*Nothing was sent/, 'team', 'push');
      run(author, 0, /> uploads fail[^]*\+export async function retryUpload[^]*dry run/, 'team', 'push', '--dry-run');
      run(author, 0, /1 session sent/, 'team', 'push', '--yes');
      run(author, 0, /0 sessions sent, 0 withdrawn, 1 unchanged/, 'team', 'push');
      run(colleague, 1, /backstory team grant colleague/, 'team', 'pull');
      run(author, 0, /author \(admin\), colleague \(write\)/, 'team', 'grant', 'colleague');
      run(colleague, 0, /author's Claude Code, turn 1/, 'search', '--team', 'uploads');
      const { shared, toPull, pulled } = dataOf(colleague, 'team', 'status') as TeamStatus;
      assert.deepEqual([shared, toPull, pulled], [{ author: 1 }, 1, 0]);
      run(colleague, 0, /1 session added/, 'team', 'pull');
      run(colleague, 0, /uploads fail[^]*author's Claude Code/, 'why', 'upload.js#retryUpload');
      run(colleague, 3, /no session retry of yours/, 'team', 'private', 'retry');
      run(author, 0, /retry is withdrawn/, 'team', 'withdraw', 'retry');
      run(colleague, 0, /1 removed/, 'team', 'pull');
      run(author, 0, /no longer private/, 'team', 'private', 'retry', '--undo');
      run(author, 0, /Readers +author \(admin\), and/, 'team', 'revoke', 'colleague');
      author.url = '';
      run(author, 2, /Set BACKSTORY_TEAM_URL/, 'team', 'status');
      assert.doesNotMatch(said + author.stored() + colleague.stored(), /pw-of/);
      assert.doesNotMatch(author.stored() + colleague.stored(), /127\.0\.0\.1/);
    }),
  );

  (process.platform === 'linux' ? it : it.skip)(
    'asks on a terminal, shows every word if asked, and sends only on yes',
    inCrew(server, async (crew) => {
      const [author] = await crew.pair();
      author.claude().user(ASK_RETRY).write('upload.js', RETRY);
      await author.memory.import({});
      const count = async (): Promise<number> => (await crew.sql(ADMIN, 'SELECT FROM backstory.sessions')).length;
      assert.match(await pushOnTerminal(author, ['']), /Nothing was sent/);
      assert.equal(await count(), 0);
      assert.match(await pushOnTerminal(author, ['s', 'y']), /lastFailure[^]*1 session sent/);
      assert.equal(await count(), 1);
    }),
  );
});
