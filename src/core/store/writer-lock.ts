import { readlinkSync, rmdirSync } from 'node:fs';
import { rm, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { lock } from 'proper-lockfile';
import { causeOf, storeError, systemCode } from '../errors';
import { makePrivateFolder, statOf, textOf } from '../support/files';

const LOCK = 'writer.lock';
/** A holder touches the lock while it lives. One that has not for this long is dead. */
const STALE_MS = 10_000;
const RETRY_MS = 100;
const MAX_WAIT_MS = 10 * 60_000;

export type Release = () => Promise<void>;

/** Where a process id means the same as here. Containers can share a host's name, but not its namespace. */
function machine(): string {
  const namespace = '/proc/self/ns/pid';
  return `${hostname()} ${statOf(namespace) ? readlinkSync(namespace) : ''}`;
}

/** Tells this very lock from an earlier one at its path. */
function claimOn(lockPath: string): string {
  const { ino, birthtimeMs } = statOf(lockPath) ?? {};
  return `${ino ?? ''} ${birthtimeMs ?? ''} ${machine()}`.trim();
}

/** Spares the wait for the lock of a process that is known to have ended. */
function breakIfAbandoned(lockPath: string): void {
  const [pid, claim] = textOf(`${lockPath}.holder`)?.split('\n') ?? [];
  if (!(Number(pid) > 0) || claim !== claimOn(lockPath)) return;
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    if (systemCode(error) === 'ESRCH' && claim === claimOn(lockPath)) removeFolder(lockPath);
  }
}

function removeFolder(path: string): void {
  try {
    rmdirSync(path);
  } catch {
    // Another waiter was quicker.
  }
}

/** Whether a writer that shows signs of life holds the lock. */
export function isBeingWritten(folder: string): boolean {
  const lockPath = join(folder, LOCK);
  if (statOf(lockPath)) breakIfAbandoned(lockPath);
  return Date.now() - (statOf(lockPath)?.mtimeMs ?? 0) < STALE_MS;
}

/** Takes a store's writer lock if it is free. */
export async function tryLock(folder: string): Promise<Release | undefined> {
  makePrivateFolder(folder);
  const lockfilePath = join(folder, LOCK);
  try {
    if (statOf(lockfilePath)) breakIfAbandoned(lockfilePath);
    // A writer that loses its lock can at worst repeat work: segments merge, and the index catches up.
    const options = {
      lockfilePath,
      stale: STALE_MS,
      update: 1000,
      onCompromised: () => undefined,
    };
    const release = await lock(folder, options);
    const holder = `${lockfilePath}.holder`;
    // Without it, as on a full disk, the lock still expires.
    await writeFile(holder, `${process.pid}\n${claimOn(lockfilePath)}`, { mode: 0o600 }).catch(() => undefined);
    return () =>
      rm(holder, { force: true })
        .finally(() => release())
        .catch(() => undefined);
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
