import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import Mocha from 'mocha';
import { runEditorSuite } from './editor/launch';
import { tallyOf, type Tally } from './support/tally';

/** Runs the suites named on the command line, or all of them, and closes with one count. */

const usesHost = process.platform === 'linux';

function setUpHost(): void {
  execFileSync('bash', [join(__dirname, 'host', 'setup.sh')], { stdio: 'inherit' });
}

function installPostgres(): void {
  execFileSync('bash', [join(__dirname, 'team', 'install-postgres.sh')], { stdio: 'inherit' });
}

/** Mocha's workers are processes, which must learn to read TypeScript themselves. */
const IN_PARALLEL = { parallel: true, jobs: Math.min(4, availableParallelism()), require: ['tsx/cjs'] };

function runMocha(suite: string, timeout: number, options: Mocha.MochaOptions = {}): Promise<Tally> {
  const mocha = new Mocha({ timeout, slow: timeout, grep: process.env.GREP, ...options });
  const names = readdirSync(join(__dirname, suite), { recursive: true, encoding: 'utf8' });
  for (const name of names.filter((each) => each.endsWith('.test.ts')).sort())
    mocha.addFile(join(__dirname, suite, name));
  return tallyOf(mocha);
}

const SUITES: Record<string, () => Promise<Tally>> = {
  unit: () => runMocha('unit', 60_000, IN_PARALLEL),
  cli: () => runMocha('cli', 180_000, IN_PARALLEL),
  team() {
    installPostgres();
    return runMocha('team', 180_000, IN_PARALLEL);
  },
  editor() {
    const onDesktop = !usesHost || process.env.BACKSTORY_TEST_DESKTOP === '1';
    if (!onDesktop) setUpHost();
    return runEditorSuite(onDesktop ? undefined : join(__dirname, 'host', 'code'));
  },
  ui() {
    if (usesHost) setUpHost();
    if (usesHost) installPostgres();
    return runMocha('ui', 180_000);
  },
};

async function main(names: readonly string[]): Promise<void> {
  const total = { passed: 0, failed: 0, skipped: 0 };
  for (const name of names) {
    console.log(`\n── ${name}`);
    const suite = SUITES[name] ?? (() => Promise.reject(new Error(`There is no suite ${name}.`)));
    const tally = await Promise.resolve()
      .then(suite)
      .catch((error: unknown) => {
        console.error(error);
        return { passed: 0, failed: 1, skipped: 0 };
      });
    for (const key of ['passed', 'failed', 'skipped'] as const) total[key] += tally[key];
  }
  if (total.skipped > 0) console.log(`\n${total.skipped} skipped`);
  console.log(`\n${total.passed} passed, ${total.failed} failed`);
  process.exitCode = total.failed > 0 || total.passed === 0 ? 1 : 0;
}

void main(process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SUITES));
