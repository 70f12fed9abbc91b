import fs from 'node:fs';
import { join } from 'node:path';
import { parseSymbols } from '../../../src/core/code/symbols';
import type { Memory } from '../../../src/core/memory';
import { hashOf } from '../../../src/core/text/hash';
import { Repository } from '../repository';

const SOURCE = /\.(?:go|rs|tsx?|py|js)$/;
const GENERATED = /\.min\.js$|\.d\.ts$|(?:^|\/)(?:vendor|dist|www|testdata|grammars)\//;
const MIN_LINES = 3;

export interface Drawn {
  path: string;
  symbol: string;
  code: string[];
  /** Transcripts explain at least half its lines. Otherwise they explain none. */
  isByAgent: boolean;
}

export interface Quota {
  byAgent: number;
  byCommits: number;
}

/** Functions at random, as many files as possible giving one each. `except` holds those to pass over, as `FILE#SYMBOL`. */
export async function drawFunctions(
  memory: Memory,
  seed: string,
  quota: Quota,
  except: ReadonlySet<string> = new Set(),
): Promise<Drawn[]> {
  const shuffled = <Item>(items: Item[], nameOf: (item: Item) => string): Item[] =>
    items.sort((a, b) => hashOf(seed, nameOf(a)) - hashOf(seed, nameOf(b)));
  const paths = new Repository(memory.root())
    .lines('ls-files')
    .filter((path) => SOURCE.test(path) && !GENERATED.test(path));
  const pool: (Drawn & { place: number })[] = [];
  const firstsOf = (isByAgent: boolean): number =>
    pool.filter((each) => each.isByAgent === isByAgent && each.place === 0).length;
  for (const path of shuffled(paths, String)) {
    if (firstsOf(true) >= quota.byAgent && firstsOf(false) >= quota.byCommits) break;
    const functions = shuffled(await functionsIn(memory, path), ({ symbol }) => symbol);
    for (const isByAgent of [true, false]) {
      const own = functions.filter((each) => each.isByAgent === isByAgent && !except.has(`${path}#${each.symbol}`));
      pool.push(...own.map((each, place) => ({ ...each, place })));
    }
  }
  pool.sort((a, b) => a.place - b.place);
  return [
    ...pool.filter(({ isByAgent }) => isByAgent).slice(0, quota.byAgent),
    ...pool.filter(({ isByAgent }) => !isByAgent).slice(0, quota.byCommits),
  ];
}

async function functionsIn(memory: Memory, path: string): Promise<Drawn[]> {
  const file = join(memory.root(), path);
  const text = fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '';
  const symbols = (await parseSymbols(path, text)) ?? [];
  const { ranges } = symbols.length > 0 ? await memory.blame({ path }) : { ranges: [] };
  return symbols.flatMap(({ kind, qualifiedName: symbol, start, end }) => {
    const code = text.split('\n').slice(start - 1, end);
    const claimed = code.filter((_, at) => ranges.some((each) => each.start <= start + at && start + at <= each.end));
    const isNamed = symbols.filter(({ qualifiedName }) => qualifiedName === symbol).length === 1;
    const isClear = claimed.length === 0 || claimed.length * 2 >= code.length;
    return kind === 'function' && isNamed && isClear && code.length >= MIN_LINES
      ? [{ path, symbol, code, isByAgent: claimed.length > 0 }]
      : [];
  });
}
