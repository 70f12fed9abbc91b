import fs from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { Memory } from '../../../src/core/memory';
import { withCase } from '../case';

/** The name of a case's repository, by which the key knows it. */
export const nameOfCase = (folder: string): string => basename(resolve(folder)).replace(/\.git$/, '');

/** `folder` is a git directory, or a CASE, whose store is then kept in it for the next run. */
export async function withMemory<T>(folder: string, use: (memory: Memory) => Promise<T>): Promise<T> {
  if (!fs.existsSync(join(folder, 'transcripts'))) return withCase(folder, ({ memory }) => use(memory));
  const env = { HOME: resolve(folder), BACKSTORY_HOME: resolve(folder, 'store') };
  const memory = await Memory.open({ folder: resolve(folder, 'workspace'), env });
  await memory.import({ paths: [resolve(folder, 'transcripts')], all: true });
  return use(memory).finally(() => memory.close());
}
