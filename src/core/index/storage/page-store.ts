import { join } from 'node:path';
import { newerFormatError } from '../../errors';
import { maxBy } from '../../support/collections';
import { namesIn, removeFile, replaceFile } from '../../support/files';
import { PAGE_SIZE, pageCountIn, PageFile } from './page-file';

const FILE_NAME = /^(\d+)-(\d+)\.sqlite$/;
/** The file is written anew when its commits come to this share of it, which spreads that cost over them. */
const MOST_APPENDED = { share: 0.5, bytes: 1 << 20 };
/** The same at the end of an import, after which the file may stay as it is for long. */
const MOST_APPENDED_AT_REST = { share: 0.05, bytes: 128 << 10 };

interface Generation {
  format: number;
  number: number;
  path: string;
}

function generationsIn(folder: string): Generation[] {
  return namesIn(folder).flatMap((name) => {
    const [, format, number] = FILE_NAME.exec(name) ?? [];
    return format ? [{ format: Number(format), number: Number(number), path: join(folder, name) }] : [];
  });
}

/**
 * A database's pages: the saved ones, read as they are needed, and those changed since. A rewrite gets a new file name,
 * because Windows replaces no file that a reader holds open.
 */
export class PageStore {
  private readonly changed = new Map<number, Buffer>();
  private file?: PageFile;
  private latest?: string;

  /** With `isBlank`, what is saved is ignored, and replaced by the next save. */
  constructor(
    private readonly folder: string,
    private readonly format: number,
    isBlank: boolean,
  ) {
    do {
      this.latest = this.newest()?.path;
      this.file = isBlank || this.latest === undefined ? undefined : PageFile.open(this.latest);
    } while (!this.file && this.newest()?.path !== this.latest);
  }

  get count(): number {
    return this.file || this.changed.has(0) ? pageCountIn(this.read(0)) : 0;
  }

  get unsavedBytes(): number {
    return this.changed.size * PAGE_SIZE;
  }

  get savedBytes(): number {
    return this.file?.bytes ?? 0;
  }

  read(number: number): Buffer {
    return this.changed.get(number) ?? this.file?.page(number) ?? Buffer.alloc(PAGE_SIZE);
  }

  write(number: number, page: Uint8Array): void {
    this.changed.set(number, Buffer.from(page));
  }

  /** Another process has saved since this one opened or saved. */
  isBehind(): boolean {
    return this.newest()?.path !== this.latest || (this.file?.isBehind() ?? false);
  }

  /** Only as the one writer. */
  save(isAtRest = false): void {
    if (this.changed.size === 0) return;
    const { file } = this;
    const appended = file ? file.bytes - file.baseBytes + this.unsavedBytes : Infinity;
    const most = isAtRest ? MOST_APPENDED_AT_REST : MOST_APPENDED;
    const room = Math.max(most.bytes, (file?.baseBytes ?? 0) * most.share);
    // A writer that has lost its lock must not mix its pages with another's.
    if (file && appended <= room && !this.isBehind()) file.append(this.changed);
    else this.rewrite();
    this.changed.clear();
  }

  close(): void {
    this.file?.close();
    this.file = undefined;
  }

  private rewrite(): void {
    const before = namesIn(this.folder).filter((name) => name.includes('.sqlite'));
    // By the clock, so that a folder that was deleted and filled again repeats no name.
    const path = join(this.folder, `${this.format}-${Math.max(Date.now(), (this.newest()?.number ?? 0) + 1)}.sqlite`);
    const whole = Buffer.allocUnsafe(this.count * PAGE_SIZE);
    for (let at = 0; at < whole.length; at += PAGE_SIZE) this.read(at / PAGE_SIZE).copy(whole, at);
    replaceFile(path, whole, 'private');
    this.close();
    [this.latest, this.file] = [path, PageFile.open(path)];
    for (const name of before) removeFile(join(this.folder, name));
  }

  private newest(): Generation | undefined {
    const all = generationsIn(this.folder);
    const newer = all.find(({ format }) => format > this.format);
    if (newer) throw newerFormatError(newer.path);
    return maxBy(
      all.filter(({ format }) => format === this.format),
      ({ number }) => number,
    );
  }
}
