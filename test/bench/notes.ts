import fs from 'node:fs';
import os from 'node:os';
import { join } from 'node:path';
import { isDeepStrictEqual, parseArgs } from 'node:util';
import type { Location } from '../../src/core/notes/anchoring/locator';
import { unique } from '../../src/core/support/collections';
import { History, type Declared } from './notes-key';
import { hoverDisagreements, Trial } from './notes-trial';
import { Repository } from './repository';

/** Scores how notes hold over a repository's history. docs/benchmarks.md defines the figures. */

const USAGE = 'npm run bench:notes -- GIT_DIR... [--from SHARE] [--misses]';
const MIN_FUNCTIONS = 300;
const ALONE_EVERY = 10;

interface Outcome {
  origin: Declared;
  expected?: Declared;
  got?: Omit<Location, 'stale'>;
}

const isRight = ({ expected, got }: Outcome): boolean =>
  expected?.path === got?.path && expected?.qualifiedName === got?.symbol && expected?.start === got?.lines?.start;

function report(label: string, outcomes: readonly Outcome[]): void {
  const share = (whole: readonly Outcome[], test: (each: Outcome) => boolean): string => {
    const count = whole.filter(test).length;
    return `${count}/${whole.length} (${((100 * count) / Math.max(1, whole.length)).toFixed(2)}%)`;
  };
  const survivors = outcomes.filter(({ expected }) => expected);
  const displaced = survivors.filter(
    ({ origin, expected }) => origin.path !== expected?.path || origin.qualifiedName !== expected.qualifiedName,
  );
  const deleted = outcomes.filter(({ expected }) => !expected);
  console.log(
    `  ${label}: kept ${share(survivors, isRight)}, wrong ${share(outcomes, (each) => !!each.got && !isRight(each))},`,
    `renamed or moved kept ${share(displaced, isRight)}, deleted orphaned ${share(deleted, isRight)}`,
  );
}

function listMisses(outcomes: readonly Outcome[]): void {
  const named = (each?: Declared): string => (each ? `${each.path}:${each.start} ${each.qualifiedName}` : 'nothing');
  for (const { origin, expected, got } of outcomes.filter((each) => !isRight(each))) {
    const found = got ? `${got.path}:${got.lines?.start ?? 0} ${got.symbol ?? ''}` : 'nothing';
    console.log(`  ${named(origin)} got ${found}, expected ${named(expected)}`);
  }
}

/** The first commit with enough functions, from a share of the way through the history. */
async function startOf(history: History, share: number): Promise<number> {
  for (let at = Math.floor(share * history.commits.length); at < history.commits.length - 1; at++)
    if ((await history.functionsAt(history.commits[at] ?? '')).length >= MIN_FUNCTIONS) return at;
  throw new Error(`No commit before the newest has ${MIN_FUNCTIONS} functions.`);
}

async function measure(directory: string, folder: string, share: number): Promise<Record<string, Outcome[]>> {
  const source = new Repository(directory);
  const history = new History(source, join(folder, 'key'));
  const start = await startOf(history, share);
  const [early = '', newest = ''] = [history.commits[start], history.commits.at(-1)];
  const [origins, latest] = [await history.functionsAt(early), await history.functionsAt(newest)];
  const fates = await history.fatesFrom(start);
  console.log(
    `${directory}: ${early.slice(0, 7)} to ${newest.slice(0, 7)}, ${history.commits.length - 1 - start} commits`,
  );

  const trial = new Trial(source, folder);
  trial.checkOut(early);
  const attachments = await trial.attach(origins, early);
  trial.checkOut(newest);
  const warm = await trial.open();
  const listed = await warm.locator.locateAll(attachments);
  const withoutGit = await (await trial.open(false)).locator.locateAll(attachments);

  const paths = unique(latest.map(({ path }) => path));
  const cold = await hoverDisagreements(await trial.open(), attachments, listed, paths);
  console.log(
    `  hovers differ from the list: ${cold} before a list, ${await hoverDisagreements(warm, attachments, listed, paths)} after`,
  );
  const sample = attachments.filter((_, at) => at % ALONE_EVERY === 0);
  const { locator } = await trial.open();
  let differing = 0;
  for (const each of sample)
    if (!isDeepStrictEqual((await locator.locateAll([each])).get(each), listed.get(each))) differing++;
  console.log(`  placed otherwise when it is the only note: ${differing} of ${sample.length}`);

  const outcomesOf = (found: (at: number, origin: Declared) => Outcome['got']): Outcome[] =>
    origins.map((origin, at) => ({ origin, expected: fates.get(origin), got: found(at, origin) }));
  return {
    notes: outcomesOf((at) => listed.get(attachments[at] ?? {})),
    'without git': outcomesOf((at) => withoutGit.get(attachments[at] ?? {})),
    'path and name': outcomesOf((_, { path, qualifiedName }) => {
      const same = latest.find((each) => each.path === path && each.qualifiedName === qualifiedName);
      return same && { path, symbol: qualifiedName, lines: same };
    }),
  };
}

async function main(): Promise<void> {
  const options = { misses: { type: 'boolean' }, from: { type: 'string', default: '0' } } as const;
  const { values, positionals } = parseArgs({ allowPositionals: true, options });
  const share = Number(values.from);
  if (positionals.length === 0 || !(share >= 0 && share < 1)) throw new Error(`Usage: ${USAGE}`);
  const pooled = new Map<string, Outcome[]>();
  for (const directory of positionals) {
    const folder = fs.mkdtempSync(join(os.tmpdir(), 'backstory-notes-'));
    const results = await measure(directory, folder, share).finally(() =>
      fs.rmSync(folder, { recursive: true, force: true }),
    );
    for (const [label, outcomes] of Object.entries(results)) {
      report(label, outcomes);
      pooled.set(label, [...(pooled.get(label) ?? []), ...outcomes]);
    }
    if (values.misses) listMisses(results.notes ?? []);
  }
  if (positionals.length === 1) return;
  console.log('pooled');
  for (const [label, outcomes] of pooled) report(label, outcomes);
}

void main();
