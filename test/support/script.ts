import fs from 'node:fs';
import path from 'node:path';
import type { Project } from './project';

/** An invented session, written to its transcript a record at a time, as an agent does. */
export abstract class Script {
  private calls = 0;

  constructor(
    protected readonly project: Project,
    readonly id: string,
    protected readonly cwd: string,
    readonly file: string,
  ) {
    fs.mkdirSync(path.dirname(file), { recursive: true });
  }

  append(record: object): this {
    fs.appendFileSync(this.file, `${JSON.stringify(record)}\n`);
    return this;
  }

  /** For a script that goes on with a file that another has begun. */
  skipIds(count: number): this {
    this.calls += count;
    return this;
  }

  protected nextId(prefix: string): string {
    return `${prefix}_${this.id}_${String(++this.calls).padStart(12, '0')}`;
  }

  protected recordedPath(file: string): string {
    return this.cwd.includes('\\') ? path.win32.join(this.cwd, file) : path.posix.join(this.cwd, file);
  }
}
