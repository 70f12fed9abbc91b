import { fork } from 'node:child_process';
import { createBirpc, type BirpcReturn } from 'birpc';
import { builtPath } from '../../support/built-files';
import { execute, type GitCall } from './execute';
import type { SpawnerFunctions } from './spawner-process';

let spawner: BirpcReturn<SpawnerFunctions> | undefined;

export const runGit = (call: GitCall): Promise<Buffer | undefined> =>
  spawner?.execute(call).catch(() => execute(call)) ?? execute(call);

/**
 * On Linux a process is started by copying its parent's page tables, which holds up every thread of one as large as an
 * extension host for tens of milliseconds. From now on a small process does that. If it ends, git is run directly again.
 */
export function spawnGitApart(): void {
  if (process.platform !== 'linux') return;
  const child = fork(builtPath('spawner.js'), {
    env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
    execArgv: [],
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  const remote = createBirpc<SpawnerFunctions>(
    {},
    { post: (message: object) => child.send(message), on: (listener) => child.on('message', listener), timeout: -1 },
  );
  const giveUp = (): void => {
    spawner = undefined;
    remote.$close();
  };
  child.on('error', giveUp).on('exit', giveUp);
  spawner = remote;
}
