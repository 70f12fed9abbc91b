import assert from 'node:assert/strict';
import fs from 'node:fs';
import { gunzipSync } from 'node:zlib';
import type { Memory } from '../../src/core/memory';
import { redactorFor } from '../../src/core/privacy/own-patterns';
import type { Project } from '../support/project';
import { filesUnder, inSandbox } from '../support/sandbox';

const [PATTERN, SECRET] = ['door-[a-z]{9}', 'door-wxyzzyxwv'];
const CODE = `export function unlock(lock) {\n  return lock.open('${SECRET}');\n}\n`;

function leak(project: Project): void {
  const script = project.claude('leaky').title(`about ${SECRET}`).user(`open it with ${SECRET}`);
  script.write('lock.js', CODE).shell(`npm test -- ${SECRET}`, `Exit code 1\nError: ${SECRET} was refused`);
  script.say(`I used ${SECRET}, because nothing else opens it.`);
}

async function tracesIn(memory: Memory): Promise<string[]> {
  const holds = (file: string): boolean =>
    (file.endsWith('.gz') ? gunzipSync(fs.readFileSync(file)) : fs.readFileSync(file)).includes(SECRET.slice(5));
  const shown = JSON.stringify([await memory.show('leaky'), await memory.search({ query: 'open door' })]);
  return [...filesUnder((await memory.status()).store).filter(holds), ...(shown.includes(SECRET) ? ['answers'] : [])];
}

describe("The user's own secret patterns", () => {
  it('remove the whole match or the group named secret, keep line breaks, and leave their own marks alone', async () => {
    const redact = await redactorFor(['pin (?P<secret>\\d+)', 'BEGIN[\\s\\S]*?END', 'red\\w+']);
    const redacted = redact('pin 1234, BEGIN\nx\nEND and redwood');
    assert.equal(redacted, 'pin [redacted], [redacted]\n\n and [redacted]');
    assert.equal(redact(redacted), redacted);
  });

  it(
    'are refused if they are broken or match nothing at all',
    inSandbox(async (project, sandbox) => {
      const memory = await sandbox.open(project);
      await assert.rejects(memory.changeSetting({ name: 'secretPatterns', add: ['(a'] }), /\(a is not a regular/);
      await assert.rejects(memory.changeSetting({ name: 'secretPatterns', add: ['a*'] }), /matches an empty text/);
    }),
  );

  it(
    'keep a secret out of what is imported and recorded from then on',
    inSandbox(async (project, sandbox) => {
      leak(project);
      const memory = await sandbox.open(project);
      await memory.changeSetting({ name: 'secretPatterns', add: [PATTERN] });
      await memory.import({});
      const { file } = await memory.notes.record({ path: 'lock.js' }, { title: 'A code', why: `It is ${SECRET}` });
      assert.deepEqual(await tracesIn(memory), []);
      assert.match(project.read(file), /It is \[redacted\]/);
    }),
  );

  it(
    'are applied to what is stored, for every process and for good, and name the notes that hold one',
    inSandbox(async (project, sandbox) => {
      leak(project);
      const [memory, other] = [await sandbox.imported(project), await sandbox.open(project)];
      const { file } = await memory.notes.record({ path: 'lock.js' }, { title: 'The code', why: `It is ${SECRET}` });
      await memory.proposals.capture({ text: `We decided to use ${SECRET} instead of a key, because keys get lost.` });
      await memory.changeSetting({ name: 'secretPatterns', add: [PATTERN] });
      const expected = { sessions: 1, events: 5, notes: [file] };
      assert.deepEqual(await memory.redact({ dryRun: true }), expected);
      assert.ok((await tracesIn(other)).length >= 4);

      assert.deepEqual(await memory.redact(), expected);
      fs.rmSync(project.path(file));
      await memory.import({});
      assert.deepEqual(await tracesIn(other), []);
      assert.deepEqual(await memory.redact(), { sessions: 0, events: 0, notes: [] });
    }),
  );
});
