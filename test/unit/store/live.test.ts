import assert from 'node:assert/strict';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Memory } from '../../../src/core/memory';
import { toConversation } from '../../../src/core/transcripts/conversation';
import { TranscriptReader } from '../../../src/core/transcripts/read-transcript';
import { sessionsOf } from '../../support/answers';
import { promptsOf } from '../../support/reading';
import { inSandbox } from '../../support/sandbox';
import { ASK_RETRY, RETRY } from '../../support/snippets';
import { until } from '../../support/until';

const finds = (memory: Memory, query: string): Promise<unknown> =>
  until(`a hit for ${query}`, async () => (await memory.search({ query })).results.length > 0);

describe('Watching', () => {
  for (const poll of [false, true]) {
    it(
      `picks up a store that appears, a new turn, a subagent, and a folder made anew${poll ? ', by polling' : ''}`,
      inSandbox(async (project, sandbox) => {
        const memory = await sandbox.open(project);
        const [reports, errors]: [unknown[], unknown[]] = [[], []];
        const watch = memory.watch({
          poll,
          onImported: (report) => reports.push(report),
          onError: (error) => errors.push(error),
        });
        try {
          await until('the first look', () => reports.length);
          const script = project.claude().user('about walruses');
          await finds(memory, 'walruses');
          script.user('about pelicans');
          await finds(memory, 'pelicans');
          script.subagent('a', 'count the otters').shell('ls');
          await finds(memory, 'otters');
          fs.rmSync(dirname(script.file), { recursive: true });
          const again = project.claude().user('about badgers');
          await finds(memory, 'badgers');
          again.user('about herons');
          await finds(memory, 'herons');
          assert.deepEqual(errors, []);
        } finally {
          watch.close();
        }
      }),
    );
  }
});

describe('Resting', () => {
  it(
    'reads nothing, though one transcript cannot be read',
    inSandbox(async (project, sandbox) => {
      const files = Array.from({ length: 50 }, (_, n) => project.claude().user(`task ${n}`).file);
      fs.writeFileSync(`${files[0] ?? ''}.gz`, Buffer.from('1f8b0800ffff', 'hex'));
      const [failures, reads, errors]: [number[], string[], unknown[]] = [[], [], []];
      const watch = (await sandbox.open(project)).watch({
        poll: true,
        onProgress: ({ path }) => reads.push(path),
        onImported: ({ failed }) => failures.push(failed.length),
        onError: (error) => errors.push(error),
      });
      try {
        await until('the first look', () => failures.length);
        assert.ok(reads.splice(0).length > 50);
        await sleep(8000);
        assert.deepEqual([failures[0], reads, errors], [1, [], []]);
      } finally {
        watch.close();
      }
    }),
  );
});

describe('A transcript that changes', () => {
  async function reread(reader: TranscriptReader, file: string): Promise<{ bytes: number; prompts: string[] }> {
    let bytes = 0;
    const reading = await reader.read(file, { modified: 1, onBytes: (count) => (bytes += count) });
    assert.equal(reading.outcome, 'read');
    return { bytes, prompts: reading.sessions.map(toConversation).flatMap(promptsOf) };
  }

  it(
    'is read from its old end when it has grown, even from the middle of a character',
    inSandbox(async (project) => {
      const [reader, { file }] = [
        new TranscriptReader(),
        project.codex().user('one').write('a.js', RETRY).user('重试'),
      ];
      const whole = fs.readFileSync(file);
      const cut = whole.lastIndexOf('试') + 1;
      fs.truncateSync(file, cut);
      assert.deepEqual(await reread(reader, file), { bytes: cut, prompts: ['one'] });
      fs.appendFileSync(file, whole.subarray(cut));
      assert.deepEqual(await reread(reader, file), { bytes: whole.length - cut, prompts: ['one', '重试'] });
    }),
  );

  it(
    'is read from the top when it was rewritten in place and is longer',
    inSandbox(async (project) => {
      const [reader, { file }] = [new TranscriptReader(), project.claude().user('short')];
      await reread(reader, file);
      fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace('short', 'a good deal longer'));
      assert.deepEqual((await reread(reader, file)).prompts, ['a good deal longer']);
    }),
  );
});

describe('The doctor', () => {
  it(
    'says for each agent where it looked, what it found and what it could not use, and writes nothing',
    inSandbox(async (project, sandbox) => {
      const ours = project.codex().user(ASK_RETRY);
      fs.appendFileSync(ours.file, 'garbage\n');
      const theirs = sandbox.project('other').codex().user('elsewhere');
      const odd = join(dirname(ours.file), 'rollout-odd.jsonl');
      fs.writeFileSync(odd, '{"colour":"blue"}\n');
      const { agents, pending } = await (await sandbox.open(project)).doctor();
      const codex = agents.find(({ agent }) => agent === 'codex');
      assert.deepEqual(codex?.lookedIn[0], { path: join(project.home, '.codex', 'sessions'), exists: true });
      assert.deepEqual(
        [pending, codex.files, codex.sessions, codex.skipped.map(({ path }) => path)],
        [1, 3, 1, [theirs.file]],
      );
      assert.deepEqual(codex.problems, [
        { path: odd, reason: 'it is not a transcript of an agent that Backstory knows' },
        { path: ours.file, reason: 'line 4 is not a JSON record and was skipped' },
      ]);
      assert.ok(!fs.existsSync(project.env.BACKSTORY_HOME ?? ''));
    }),
  );
});

describe('Discovery', () => {
  it(
    "follows the agents' variables, and looks in added folders for this workspace's sessions only",
    inSandbox(async (project, sandbox) => {
      project.claude('claude').user(ASK_RETRY);
      project.codex('codex').user(ASK_RETRY);
      sandbox.project('other').codex('theirs').user(ASK_RETRY);
      const [claude, backup] = [join(sandbox.folder, 'claude'), join(sandbox.folder, 'backup')];
      fs.renameSync(join(project.home, '.claude'), claude);
      fs.renameSync(join(project.home, '.codex'), backup);
      const memory = await sandbox.imported(project, { env: { ...project.env, CLAUDE_CONFIG_DIR: claude } });
      assert.deepEqual(await sessionsOf(memory), ['claude']);
      await memory.changeSetting({ name: 'folders', add: [backup] });
      await memory.import({});
      assert.deepEqual(await sessionsOf(memory), ['claude', 'codex']);
    }),
  );

  it(
    "reads a Codex file that has gone cold and been compressed, with the name from Codex's index",
    inSandbox(async (project, sandbox) => {
      const { file } = project.codex('cold').user(ASK_RETRY);
      // A Zstandard frame with one block that is stored as it is.
      const content = fs.readFileSync(file);
      const block = Buffer.alloc(3);
      block.writeUIntLE((content.length << 3) | 1, 0, 3);
      fs.writeFileSync(`${file}.zst`, Buffer.concat([Buffer.from('28b52ffd0058', 'hex'), block, content]));
      fs.rmSync(file);
      fs.writeFileSync(
        join(project.home, '.codex', 'session_index.jsonl'),
        '{"id":"cold","thread_name":"Sturdier uploads"}\n',
      );
      assert.equal((await (await sandbox.imported(project)).sessions()).sessions[0]?.title, 'Sturdier uploads');
    }),
  );
});
