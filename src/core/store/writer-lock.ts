import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { lock } from 'proper-lockfile';
import { causeOf, storeError, systemCode } from '../errors';
import { makePrivateFolder } from '../support/files';

/** A holder touches the lock while it lives. One that has not for this long is dead. */
const STALE_MS = 10_000;
const RETRY_MS = 100;
const MAX_WAIT_MS = 10 * 60_000;

export type Release = () => Promise<void>;

/** Takes a store's writer lock if it is free. */
export async function tryLock(folder: string): Promise<Release | undefined> {
  makePrivateFolder(folder);
  try {
    // A writer that loses its lock can at worst repeat work: segments merge, and the index catches up.
    const options = {
      lockfilePath: join(folder, 'writer.lock'),
      stale: STALE_MS,
      update: 1000,
      onCompromised: () => undefined,
    };
    const release = await lock(folder, options);
    return () => release().catch(() => undefined);
  } catch (error) {
    if (systemCode(error) === 'ELOCKED') return undefined;
    throw storeError(`Cannot write to ${folder}: ${causeOf(error)}.`);
  }
}

/** Undefined if the wait is cancelled. */
export async function waitForLock(folder: string, signal?: AbortSignal): Promise<Release | undefined> {
  for (let waited = 0; !signal?.aborted; waited += RETRY_MS) {
    const release = await tryLock(folder);
    if (release) return release;
    if (waited > MAX_WAIT_MS)
      throw storeError(`Another Backstory process has been writing to ${folder} for ten minutes.`);
    await sleep(RETRY_MS);
  }
  return undefined;
}

/** For saving what only spares the next reader some work. The disk may be full or read-only; the next import says so. */
export async function whenFree(folder: string, save: () => void): Promise<void> {
  const release = await tryLock(folder).catch(() => undefined);
  try {
    if (release) save();
  } catch {
    // The caller has its answers either way.
  } finally {
    await release?.();
  }
}
