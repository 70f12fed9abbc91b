import {
  closeSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
  type Stats,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { causeOf, storeError } from '../errors';

/** For files whose absence is an ordinary answer. */
function orUndefined<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch {
    return undefined;
  }
}

export const statOf = (path: string): Stats | undefined => orUndefined(() => statSync(path, { throwIfNoEntry: false }));
export const bytesOf = (path: string): Buffer | undefined => orUndefined(() => readFileSync(path));
export const textOf = (path: string): string | undefined => bytesOf(path)?.toString().trim();
export const namesIn = (folder: string): string[] => orUndefined(() => readdirSync(folder)) ?? [];

/** Fewer bytes at the end of the file. Throws if it cannot be read. */
export function bytesAt(path: string, start: number, length: number): Buffer {
  const file = openSync(path, 'r');
  try {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, readSync(file, bytes, 0, length, start));
  } finally {
    closeSync(file);
  }
}

/** Follows symbolic links as far as the path exists. */
export function realPathOf(path: string): string {
  const real = orUndefined(() => realpathSync.native(path));
  return real ?? (dirname(path) === path ? path : join(realPathOf(dirname(path)), basename(path)));
}

/** Changes whenever the file does. */
export function versionOf(path: string): string {
  const stat = statOf(path);
  return stat ? `${stat.ino} ${stat.size} ${stat.mtimeMs}` : '';
}

export function makePrivateFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw storeError(`Cannot create ${folder}: ${causeOf(error)}.`);
  }
}

/** The file is on disk, whole, when this returns; a reader never sees part of it. */
export function replaceFile(path: string, content: string | Buffer, visibility: 'private' | 'shared'): void {
  const isPrivate = visibility === 'private';
  try {
    mkdirSync(dirname(path), { recursive: true, mode: isPrivate ? 0o700 : undefined });
    // The library writes once and ignores a short count, so a disk that fills up would leave half a file in place.
    const tmpfileCreated = (temporary: string): void => writeFileSync(temporary, content, { flag: 'r+' });
    writeFileAtomic.sync(path, '', { tmpfileCreated, ...(isPrivate && { mode: 0o600 }) });
  } catch (error) {
    throw storeError(`Cannot write ${path}: ${causeOf(error)}.`);
  }
}

export function removeFile(path: string): void {
  try {
    rmSync(path, { force: true });
  } catch (error) {
    throw storeError(`Cannot delete ${path}: ${causeOf(error)}.`);
  }
}
