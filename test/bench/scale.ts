import fs from 'node:fs';
import { Memory } from '../../src/core/memory';
import { sumOf } from '../../src/core/support/collections';
import { filesUnder } from '../support/sandbox';
import { costOf, typicalTimeOf } from './command';
import { HeavyUser, LONG_SESSION } from './heavy-user';
import { heavyUser, KEPT, type SizeName } from './sizes';
import { millisecondsOf, percentile } from './timing';

/** How the command line's costs grow with a history, and with one session. */

const MORE_TURNS = 15;
const megabytesUnder = (folder: string): number => sumOf(filesUnder(folder), (file) => fs.statSync(file).size) / 1e6;

async function firstImport(name: SizeName): Promise<HeavyUser> {
  const user = await heavyUser(name);
  user.forgetEverything();
  const { ms, megabytes } = costOf(user.project, 'import');
  const [read, stored] = [user.transcripts, user.project.env.BACKSTORY_HOME ?? ''].map(megabytesUnder) as [
    number,
    number,
  ];
  console.log(
    `${name}: ${read.toFixed()} MB imported in ${(ms / 1000).toFixed(1)} s (${(ms / read).toFixed(1)} ms a MB), ` +
      `peak ${megabytes.toFixed()} MB, store ${((100 * stored) / read).toFixed(1)}%`,
  );
  return user;
}

function coldCommands({ project }: HeavyUser): void {
  for (const args of [['import'], ['search', 'bare komi tansul'], ['why', 'src/module1.ts:2'], ['sessions']]) {
    const [ms, { megabytes }] = [typicalTimeOf(project, args), costOf(project, ...args)];
    console.log(`  ${args[0] ?? ''}: ${ms.toFixed()} ms, ${megabytes.toFixed()} MB`);
  }
}

/** Leaves the transcripts and the code as they were. */
async function oneMoreTurn({ project, folder }: HeavyUser): Promise<void> {
  const script = project.claude(LONG_SESSION);
  const { size } = fs.statSync(script.file);
  const later = new HeavyUser(folder, 2);
  const next = later.project.claude(LONG_SESSION).skipIds(1e9);
  later.project.tick(1e8);
  let turns = 0;
  const addTurn = (): void => later.turn(next, `src/later${turns++}.ts`);
  const memory = await Memory.open({ folder: project.root, env: project.env });
  try {
    const [unchanged, grown] = [typicalTimeOf(project, ['import']), typicalTimeOf(project, ['import'], addTurn)];
    const warm: number[] = [];
    for (let n = 0; n < MORE_TURNS; n++) {
      addTurn();
      warm.push(await millisecondsOf(() => memory.import({ paths: [script.file] })));
    }
    console.log(
      `  one more turn: ${grown.toFixed()} ms as a new process (${unchanged.toFixed()} ms with nothing new), ` +
        `${percentile(warm, 0.5).toFixed(1)} ms in a running one`,
    );
  } finally {
    memory.close();
    fs.truncateSync(script.file, size);
    project.git('clean', '-fdq');
  }
}

const PARTS: Record<string, () => Promise<unknown>> = {
  async session() {
    for (const name of ['1 MB session', '50 MB session', '500 MB session'] as const)
      await oneMoreTurn(await firstImport(name));
  },
  tenth: async () => coldCommands(await firstImport('tenth')),
  async whole() {
    const user = await firstImport('whole');
    coldCommands(user);
    await oneMoreTurn(user);
  },
};

async function main(names: readonly string[]): Promise<void> {
  console.log(`The invented histories are kept in ${KEPT}.`);
  for (const [name, part] of Object.entries(PARTS)) if (names.length === 0 || names.includes(name)) await part();
}

void main(process.argv.slice(2));
