import { existsSync } from 'node:fs';
import { join } from 'node:path';

/** A file that the build puts beside the bundles. Code that runs from source borrows the build's. */
export function builtPath(name: string): string {
  return existsSync(join(__dirname, 'wasm')) ? join(__dirname, name) : join(__dirname, '../../../dist', name);
}

export const wasmPath = (name: string): string => builtPath(join('wasm', name));
