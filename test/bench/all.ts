import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

/** Runs the benchmarks that need no outside data, or those that are named. One at a time, so that none slows another. */

const BENCHMARKS: Record<string, string> = {
  scale: 'scale.ts',
  editor: 'editor.ts',
  search: 'search-speed.ts',
  live: 'live.ts',
  cursor: 'cursor-database.ts',
  lines: 'long-lines.ts',
  team: 'team.ts',
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
for (const name of names) {
  const file = BENCHMARKS[name];
  if (file === undefined) throw new Error(`There is no benchmark ${name}; use ${Object.keys(BENCHMARKS).join(', ')}.`);
  console.log(`\n── ${name}`);
  const args = ['--import', 'tsx', join(__dirname, file)];
  if (spawnSync(process.execPath, args, { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
}
