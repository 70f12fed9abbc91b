import fs from 'node:fs';
import { parseArgs } from 'node:util';
import { Sandbox } from '../support/sandbox';
import { RETRY } from '../support/snippets';
import { millisecondsOf } from './timing';

/** Puts one very long line into every field of a session, and compares the time with that for a line of plain words. */

const UNITS = [
  ...[' ', '\t', '\n', 'a', 'A', '1', 'aA', 'a.', 'a/', 'a_', 'a-', 'a:', 'a=', 'a,', '. ', '重'],
  ...['"', "'", '`', '\\', '*', '#', '-', '<', '(', '[', '{', '$(', '[a](', '<a>', '**a', '1. ', '|', ';', '&&'],
  ...['token=', 'password: "', 'http://', '://a:', 'curl ', 'sk-', 'eyJ', '<private>', '-----BEGIN PRIVATE KEY-----'],
  ...['key=a1', '=aaaaaaaaaaaaaa1 ', 'kind: Secret data: {', '\\n', 's.', 'ey', 'ZXlK', '1Q~', 'curl \\\n'],
  ...['git stash ', 'cp a /tmp/', '"$(cat <<E\n', '<<E ', 'error: ', 'because ', '<system-reminder>', 'function f('],
];

async function timeFor(line: string): Promise<number> {
  const sandbox = new Sandbox();
  try {
    const project = sandbox.project('app', { git: false });
    for (const script of [project.claude(), project.codex()])
      script
        .user(`x${line}x`)
        .shell(`npm test ${line}x`, `x${line}x`)
        .write(`${script.id}.js`, `${RETRY}// ${line}x\n`)
        .say(`retryUpload ${line}x`)
        .shell('npm test')
        .user('no, undo that');
    const path = fs.readdirSync(project.root)[0] ?? '';
    project.write(path, RETRY);
    const memory = await sandbox.open(project);
    return await millisecondsOf(async () => {
      await memory.import({});
      await memory.card({ path, symbol: 'retryUpload' });
      await memory.search({ query: 'retryUpload test' });
      await memory.proposals.list();
      await memory.briefings.prime();
    });
  } finally {
    sandbox.dispose();
  }
}

async function main(): Promise<void> {
  const options = { length: { type: 'string', default: '10000000' } } as const;
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const lineOf = (unit: string): string => unit.repeat(Number(values.length) / unit.length);
  await timeFor('warm up');
  const plain = await timeFor(lineOf('plain words and more '));
  console.log(`Plain words: ${plain.toFixed(0)} ms`);
  for (const unit of positionals.length > 0 ? positionals : UNITS) {
    const ratio = await timeFor(lineOf(unit)).then((time) => `${(time / plain).toFixed(1)}×`, String);
    console.log(`${ratio.padStart(8)}  ${JSON.stringify(unit)}`);
  }
}

void main();
