import { chmodSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { version } from '../../../package.json';
import { storeError } from '../errors';
import { wasmPath } from '../support/built-files';
import { unique } from '../support/collections';
import { bytesOf, namesIn, replaceFile, statOf, textOf, versionOf } from '../support/files';
import { asList, asObject, asText, parseJson } from '../support/json';
import { LAUNCHER_NAME } from './editing/addition';
import { batchLauncher, shellLauncher } from './launcher-scripts';

const MAX_RUNTIMES = 4;
const IS_WINDOWS = process.platform === 'win32';

const isNewerThanThis = (other: string): boolean => other.localeCompare(version, 'en', { numeric: true }) > 0;

function writeIfChanged(path: string, bytes: Buffer): void {
  if (!bytesOf(path)?.equals(bytes)) replaceFile(path, bytes, 'private');
}

/** A copy of the command line, and a script that runs it, at paths that no update of the extension changes. */
export class Launcher {
  readonly path: string;
  readonly folder: string;
  /** A `.js` file's kind would depend on any package.json above it. */
  private readonly program: string;
  private readonly manifest: string;

  constructor(private readonly dataFolder: string) {
    this.folder = join(dataFolder, 'program');
    this.path = join(this.folder, LAUNCHER_NAME + (IS_WINDOWS ? '.cmd' : ''));
    this.program = join(this.folder, 'cli.cjs');
    this.manifest = join(this.folder, 'manifest.json');
  }

  isInstalled(): boolean {
    return [this.path, this.program].every(statOf);
  }

  /** Writes only what has changed. */
  install(): void {
    const build = dirname(wasmPath(''));
    const before = asObject(parseJson(textOf(this.manifest) ?? ''));
    const source = versionOf(join(build, 'program.cjs'));
    // An older copy could not open the stores that a newer one has written.
    const keepsCopy =
      this.isInstalled() &&
      (build === this.folder || before.source === source || isNewerThanThis(asText(before.version)));
    if (!keepsCopy) this.copy(build);

    const runtimes = unique([process.execPath, ...asList(before.runtimes).map(asText)])
      .filter(statOf)
      .slice(0, MAX_RUNTIMES);
    const script = (IS_WINDOWS ? batchLauncher : shellLauncher)(runtimes, this.program, this.dataFolder);
    if (textOf(this.path) !== script.trim()) replaceFile(this.path, script, 'shared');
    chmodSync(this.path, 0o700);
    const copied = keepsCopy ? before : { version, source };
    writeIfChanged(this.manifest, Buffer.from(JSON.stringify({ ...copied, runtimes })));
  }

  private copy(build: string): void {
    const wasm = namesIn(join(build, 'wasm')).map((name) => join('wasm', name));
    const programs = namesIn(build).filter((name) => /\.(?:cjs|bytecode)$/.test(name));
    for (const name of [...wasm, ...programs, 'cli.js']) {
      const bytes = bytesOf(join(build, name));
      if (!bytes) throw storeError(`Cannot read ${join(build, name)}. Install Backstory again.`);
      writeIfChanged(name === 'cli.js' ? this.program : join(this.folder, name), bytes);
    }
  }
}
