import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import type { Memory } from '../../../src/core/memory';
import type { TurnDetail } from '../../../src/core/sessions/timeline';
import * as copilot from '../../support/copilot-chat';
import * as story from '../../support/evidence-story';
import type { Project } from '../../support/project';
import { filesUnder, inSandbox, type Sandbox } from '../../support/sandbox';
import { ASK_RETRY, ASK_SLUG } from '../../support/snippets';

/** What the release with archive format 1 stored of `playEvidence`. */
const OLD_ARCHIVE = join(__dirname, '../../fixtures/evidence-in-archive-1');
const SECRET = ['ghp', 'aB3dE6gH9jK2mN5pQ8sT1vW4yZ7bC0eF3hJ6'].join('_');

async function turnsOf(memory: Memory, session: string): Promise<TurnDetail[]> {
  return (await memory.conversation(session)).conversation;
}

const supplementsOf = async (memory: Memory, session: string): Promise<string[]> =>
  (await turnsOf(memory, session)).flatMap(({ number, supplements }) =>
    supplements.map(({ kind, text }) => `${number} ${kind}: ${text}`),
  );

const hitsOf = async (memory: Memory, query: string): Promise<string[]> =>
  (await memory.search({ query, kind: 'turn' })).results.map(({ id }) => id);

const archived = ({ home }: Project): string =>
  filesUnder(join(home, 'store'))
    .filter((file) => file.endsWith('.json.gz'))
    .map((file) => gunzipSync(fs.readFileSync(file)).toString())
    .join();

function withOldArchive(project: Project, sandbox: Sandbox): Promise<Memory> {
  fs.cpSync(OLD_ARCHIVE, join(project.home, 'store', 'workspaces', 'old'), { recursive: true });
  return sandbox.open(project, { workspaceId: 'old' });
}

describe('The evidence that was not said aloud', () => {
  it(
    'is kept in the turn that it belongs to, and is found',
    inSandbox(async (project, sandbox) => {
      story.playEvidence(project);
      const memory = await sandbox.imported(project);
      assert.deepEqual(await supplementsOf(memory, 'rich'), [
        `1 thinking: ${story.THOUGHT}`,
        `1 task: ${story.TASK}`,
        '3 report: Started.',
        `3 report: ${story.REPORT}`,
        `4 document: ${story.SPECIFICATION}`,
      ]);
      assert.deepEqual(await supplementsOf(memory, 'reasoned'), ['1 thinking: The gannet timeout is missing.']);
      const found = { cormorant: 'rich:1', walrus: 'rich:1', pelican: 'rich:3', heron: 'rich:3', otters: 'rich:4' };
      for (const [query, id] of Object.entries(found)) assert.deepEqual(await hitsOf(memory, query), [id], query);
    }),
  );

  it(
    'ranks below what was',
    inSandbox(async (project, sandbox) => {
      project.claude('said').user('look at the uploads').say('The cormorant limit stays at three for now.');
      project.claude('thought').user('look at the uploads').think('The cormorant limit, yes the cormorant limit.');
      assert.deepEqual(await hitsOf(await sandbox.imported(project), 'cormorant limit'), ['said:1', 'thought:1']);
    }),
  );

  it(
    'is redacted and bounded',
    inSandbox(async (project, sandbox) => {
      const long = `Use ${SECRET}. ${'Then think it over once more. '.repeat(20_000)}`;
      project.claude('long').user('follow docs/plan.md').think(long).read('docs/plan.md', long).say('Done.');
      const supplements = await supplementsOf(await sandbox.imported(project), 'long');
      assert.deepEqual(
        supplements.map((text) => text.length < 40_000),
        [true, true],
      );
      assert.ok(!archived(project).includes(SECRET));
    }),
  );

  it(
    'lacks the documents that did not give the agent its task',
    inSandbox(async (project, sandbox) => {
      project.claude('reader').user(ASK_RETRY).read('README.md', '# Photos').read('a.js', 'let a;').say('Done.');
      assert.deepEqual(await supplementsOf(await sandbox.imported(project), 'reader'), []);
    }),
  );

  it(
    'lacks thinking if the user leaves that out',
    inSandbox(async (project, sandbox) => {
      story.playEvidence(project);
      const memory = await sandbox.open(project);
      await memory.changeSetting({ name: 'excludedContent', add: ['thinking'] });
      await memory.import({});
      assert.doesNotMatch(archived(project), /cormorant|gannet/);
      assert.deepEqual(await hitsOf(memory, 'heron'), ['rich:3']);

      await memory.changeSetting({ name: 'excludedContent', remove: ['thinking'] });
      await memory.import({});
      assert.deepEqual(await hitsOf(memory, 'cormorant'), ['rich:1']);
    }),
  );
});

describe('An abandoned turn', () => {
  it(
    'is one that an agent has deleted from its chat since it was imported',
    inSandbox(async (project, sandbox) => {
      const [one, two, three] = ['one', 'two', 'three'].map((prompt) =>
        copilot.request(prompt, [{ kind: 'thinking', value: `About ${prompt}.` }, copilot.text('Yes.')]),
      );
      const [memory, file] = [await sandbox.open(project), join(project.home, 'chat.json')];
      for (const last of [two, three]) {
        fs.writeFileSync(file, JSON.stringify(copilot.chat([one ?? {}, last ?? {}])));
        await memory.import({ paths: [file] });
      }
      assert.deepEqual(
        (await turnsOf(memory, 'chat-1')).map(({ abandoned, supplements }) => [supplements[0]?.text, abandoned]),
        [
          ['About one.', undefined],
          ['About two.', true],
          ['About three.', undefined],
        ],
      );
    }),
  );

  it(
    'stays in the conversation and in search, marked',
    inSandbox(async (project, sandbox) => {
      story.playEvidence(project);
      const memory = await sandbox.imported(project);
      for (const session of ['rich', 'reasoned']) {
        const abandoned = (await turnsOf(memory, session)).filter((turn) => turn.abandoned);
        assert.deepEqual(
          abandoned.map(({ number }) => number),
          [2],
        );
      }
      const [hit] = (await memory.search({ query: 'badger counter' })).results;
      assert.deepEqual([hit?.id, hit?.abandoned], ['rich:2', true]);
    }),
  );
});

describe('A session in an archive of format 1', () => {
  it(
    'becomes what a first import would make of it, while its transcript exists',
    inSandbox(async (project, sandbox) => {
      story.playEvidence(project);
      const [old, fresh] = [await withOldArchive(project, sandbox), await sandbox.imported(project)];
      assert.notEqual((await fresh.status()).id, 'old');
      assert.deepEqual(await supplementsOf(old, 'rich'), []);
      assert.deepEqual((await old.import({})).sessions, { added: 0, updated: 2, unchanged: 0 });
      // A supplement may stand on either side of what a subagent did in the meantime.
      const shown = async (memory: Memory, session: string): Promise<unknown> =>
        JSON.parse(JSON.stringify(await memory.show(session)).replace(/"afterSteps":\d+/g, '"afterSteps":0'));
      for (const session of ['rich', 'reasoned'])
        assert.deepEqual(await shown(old, session), await shown(fresh, session));
      assert.equal((await old.why({ path: 'src/slug.js', symbol: 'slugify' })).origin?.asked, ASK_SLUG);

      const before = archived(project);
      await old.reindex();
      assert.deepEqual((await old.import({})).sessions, { added: 0, updated: 0, unchanged: 2 });
      assert.equal(archived(project), before);
    }),
  );

  it(
    'is whole as it is, once its transcript is gone',
    inSandbox(async (project, sandbox) => {
      story.playEvidence(project);
      for (const agent of ['.claude', '.codex']) fs.rmSync(join(project.home, agent), { recursive: true });
      const memory = await withOldArchive(project, sandbox);
      await memory.import({});
      const prompts = (await turnsOf(memory, 'rich')).map(({ prompt }) => prompt);
      assert.deepEqual(prompts.slice(0, 3), [ASK_RETRY, story.ABANDONED, ASK_SLUG]);
      const { edits, problems } = await memory.status();
      assert.deepEqual([edits, problems], [3, []]);
    }),
  );
});
