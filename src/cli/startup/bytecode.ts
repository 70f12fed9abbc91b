import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import type { run } from '../program';
import { compileForCommand } from './compilers';

/**
 * Loads the bundled program with the bytecode that the build has kept, which spares a command most of its start.
 * V8 ignores bytecode from another version of itself, but of the source it checks only the length: hence the stamp.
 */

const PROGRAM_FILE = 'program.cjs';
export const BYTECODE_FILE = 'program.bytecode';
/** The program ends in a stamp of its content, and its bytecode begins with it. */
const STAMP_LENGTH = 16;

function bytecodeFor(stamp: string): Buffer | undefined {
  try {
    const kept = readFileSync(join(__dirname, BYTECODE_FILE));
    return kept.toString('latin1', 0, STAMP_LENGTH) === stamp ? kept.subarray(STAMP_LENGTH) : undefined;
  } catch {
    return undefined;
  }
}

export function loadProgram(): { run: typeof run; bytecode: () => Buffer } {
  // Before the bytecode is read, which holds only under the same flags.
  compileForCommand();
  const filename = join(__dirname, PROGRAM_FILE);
  const source = readFileSync(filename, 'utf8');
  const stamp = source.slice(-STAMP_LENGTH);
  const script = new Script(`(function (module, exports, require, __filename, __dirname) {${source}\n})`, {
    filename,
    cachedData: bytecodeFor(stamp),
  });
  const program = { exports: {} as { run: typeof run } };
  (script.runInThisContext() as (...given: unknown[]) => void)(program, program.exports, require, filename, __dirname);
  return { run: program.exports.run, bytecode: () => Buffer.concat([Buffer.from(stamp), script.createCachedData()]) };
}
