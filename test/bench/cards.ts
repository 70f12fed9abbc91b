import fs from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { parseTarget, type Target } from '../../src/core/code/target';
import type { Candidate } from '../../src/core/evidence/features';
import { MODEL, rank } from '../../src/core/evidence/ranking';
import type { Memory } from '../../src/core/memory';
import { groupBy, unique } from '../../src/core/support/collections';
import type { Card } from '../../src/core/why/card';
import { drawFunctions } from './cards/draw';
import { fit, type Example, type Label } from './cards/fit';
import { addToKey, listsHeldBy, readKey, type Entry } from './cards/key';
import { nameOfCase, withMemory } from './cards/open-case';
import { lineOf, scoreOfCard, scoreWith, type Score } from './cards/score';
import { sheetOf, writeTurns } from './cards/sheet';

const USAGE = `npm run bench:cards -- COMMAND, where a CASE may also be a git directory:
  score CASE... [--key FILE]             score the cards, and list those that changed since the last run
  fit CASE... [--write]                  fit with each repository left out in turn, and then on all
  features CASE FILE#SYMBOL              print the best candidates with their features
  draw CASE... --seed TEXT [--each N]    write sheets to label or judge from, and apart from them the cards and prompts
  add FILE                               add labels to the key, as hashes`;
const OUT = resolve(__dirname, '../../out/cards');
const WEIGHTS = resolve(__dirname, '../../src/core/evidence/weights.json');

const targetOf = (text: string): Target => parseTarget(text, () => false);
const textOf = (card: Card | undefined): string =>
  [
    ...(card?.rows ?? []).map(({ label, text, remark }) => `${label}: ${text}${remark ? ` (${remark})` : ''}`),
    card?.byline,
  ].join('\n');

function write(file: string, text: string): void {
  fs.mkdirSync(join(OUT, file, '..'), { recursive: true });
  fs.writeFileSync(join(OUT, file), text);
}

async function forEachEntry(
  cases: string[],
  key: Entry[],
  visit: (memory: Memory, entry: Entry) => Promise<void>,
): Promise<void> {
  for (const folder of cases) {
    const entries = key.filter(({ repo }) => repo === nameOfCase(folder));
    if (entries.length === 0) console.log(`The key has no function of ${nameOfCase(folder)}.`);
    else
      await withMemory(folder, async (memory) => {
        for (const entry of entries) await visit(memory, entry);
      });
  }
}

function report(scores: ReadonlyMap<Entry, Score>): void {
  for (const [repo, own] of groupBy(scores, ([entry]) => entry.repo))
    console.log(
      lineOf(
        repo,
        own.map(([, score]) => score),
      ),
    );
  console.log(lineOf('Pooled', [...scores.values()]));
}

async function score(cases: string[], key: Entry[]): Promise<void> {
  const last = join(OUT, 'last.json');
  const cards = (fs.existsSync(last) ? JSON.parse(fs.readFileSync(last, 'utf8')) : {}) as Record<
    string,
    string | undefined
  >;
  const scores = new Map<Entry, Score>();
  await forEachEntry(cases, key, async (memory, entry) => {
    const [card, { quotations }] = [
      await memory.card(targetOf(entry.target)),
      await memory.evidence(targetOf(entry.target)),
    ];
    const own = scoreOfCard(entry, card?.rows ?? [], quotations);
    const name = `${entry.repo} ${entry.target}`;
    const [before, now] = [
      cards[name],
      `[${own.misleads ? 'misleads' : own.tells ? 'tells why' : 'vague'}]\n${textOf(card)}`,
    ];
    if (before !== undefined && before !== now)
      console.log(`${name}\n${before.replace(/^/gm, '- ')}\n${now.replace(/^/gm, '+ ')}\n`);
    cards[name] = now;
    scores.set(entry, own);
  });
  write('last.json', JSON.stringify(cards, undefined, 1));
  report(scores);
}

function labelOf({ excerpt }: Candidate, { misleading, need = [], evidence }: Entry): Label {
  return (['misleading', 'need', 'feature'] as const)[
    listsHeldBy(excerpt.text, [misleading, need, evidence]).indexOf(true)
  ];
}

async function fitAll(cases: string[], key: Entry[], writes: boolean): Promise<void> {
  const examples: Example[] = [];
  await forEachEntry(cases, key, async (memory, entry) => {
    const candidates = await memory.candidates(targetOf(entry.target));
    examples.push({
      entry,
      candidates,
      labels: new Map(candidates.map((each) => [each.excerpt, labelOf(each, entry)])),
    });
  });
  const names = unique(
    examples.flatMap(({ candidates }) => unique(candidates.flatMap(({ features }) => Object.keys(features)))),
  ).sort();
  const scores = new Map<Entry, Score>();
  for (const [repo, own] of groupBy(examples, ({ entry }) => entry.repo)) {
    const { model } = fit(
      examples.filter(({ entry }) => entry.repo !== repo),
      names,
    );
    write(`without-${repo}.json`, JSON.stringify(model));
    for (const { entry, candidates } of own) scores.set(entry, scoreWith(model, entry, candidates));
  }
  const { model, costs } = fit(examples, names);
  console.log('Feature, weight, and the loss that its removal would add:');
  for (const [name, cost] of [...costs].sort(([, a], [, b]) => b - a))
    console.log(
      `  ${name.padEnd(24)}${(model.weights[name] ?? 0).toFixed(2).padStart(6)}${cost.toFixed(1).padStart(7)}`,
    );
  console.log(
    `The margin is ${model.margin}, and the least relatedness ${model.relatedness}. With each repository left out of the fit:`,
  );
  report(scores);
  if (writes) fs.writeFileSync(WEIGHTS, `${JSON.stringify(model, undefined, 2)}\n`);
}

async function printFeatures(memory: Memory, target: string): Promise<void> {
  for (const { score: total, source, excerpt, features } of rank(
    await memory.candidates(targetOf(target)),
  ).ranked.slice(0, 12)) {
    const parts = Object.entries(features).map(([name, value]) => ({
      name,
      value,
      part: value * (MODEL.weights[name] ?? 0),
    }));
    const telling = parts.filter(({ value }) => value !== 0).sort((a, b) => b.part - a.part);
    const listed = telling.map(({ name, value, part }) => `${name} ${value.toFixed(2)} → ${part.toFixed(2)}`);
    console.log(`${total.toFixed(2)} ${source.kind}: ${excerpt.text}\n    ${listed.join(', ')}\n`);
  }
}

async function draw(memory: Memory, repo: string, seed: string, each: number, key: Entry[]): Promise<void> {
  const known = new Set(key.flatMap((entry) => (entry.repo === repo ? entry.target : [])));
  const byCommits = Math.floor(each / 6);
  await writeTurns(memory, join(OUT, repo, 'turns'));
  for (const [at, drawn] of (
    await drawFunctions(memory, seed, { byAgent: each - byCommits, byCommits }, known)
  ).entries()) {
    const [name, target] = [String(at + 1).padStart(2, '0'), { path: drawn.path, symbol: drawn.symbol }];
    write(`${repo}/sheets/${name}.md`, await sheetOf(memory, drawn));
    write(`${repo}/cards/${name}.txt`, `${drawn.path}#${drawn.symbol}\n${textOf(await memory.card(target))}\n`);
    write(`${repo}/prompts/${name}.txt`, (await memory.explanations.prompts([target])).join(''));
  }
  console.log(`Wrote ${join(OUT, repo)}`);
}

async function main(): Promise<void> {
  const text = { type: 'string' } as const;
  const options = {
    key: text,
    seed: text,
    each: { ...text, default: '15' },
    write: { type: 'boolean', default: false },
  } as const;
  const {
    values,
    positionals: [command, ...cases],
  } = parseArgs({ allowPositionals: true, options });
  const [first = '', target] = cases;
  const { seed } = values;
  if (command === 'add' && first) addToKey(readKey(first));
  else if (command === 'score' && first) await score(cases, readKey(values.key));
  else if (command === 'fit' && first) await fitAll(cases, readKey(values.key), values.write);
  else if (command === 'features' && target) await withMemory(first, (memory) => printFeatures(memory, target));
  else if (command === 'draw' && first && seed)
    for (const folder of cases)
      await withMemory(folder, (memory) => draw(memory, nameOfCase(folder), seed, Number(values.each), readKey()));
  else throw new Error(`Usage: ${USAGE}`);
}

void main();
