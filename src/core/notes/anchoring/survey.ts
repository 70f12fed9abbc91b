import { listPaths } from '../../code/file-list';
import { grammarFor } from '../../code/grammars';
import { SourceFile } from '../../code/source-file';
import { bytesOf, statOf } from '../../support/files';
import { Pace } from '../../support/pacing';
import { RecentCache } from '../../support/recent-cache';
import { decodeText, utf16Of } from '../../text/decode';
import type { Workspace } from '../../workspace/workspace';
import { Edition } from './edition';

/** Larger files are generated. They keep the notes that they have, but no code is looked for in them. */
export const MAX_SEARCHED_SIZE = 1 << 20;
const MAX_READ_SIZE = 16 << 20;

/** Source code may hold a NUL in a string. */
export const isBinary = (path: string, bytes: Buffer): boolean =>
  !grammarFor(path) && bytes.subarray(0, 8000).includes(0) && !utf16Of(bytes);

/** The files on disk. Each is read again only when it has changed. */
export class Survey {
  private readonly known = new Map<string, { version: string; size: number; edition?: Edition }>();
  private readonly opened = new RecentCache<SourceFile | undefined>(8);
  /** Shared by all that works through these files. */
  readonly pace = new Pace();

  constructor(private readonly workspace: Workspace) {}

  /** Undefined unless it is a file inside the workspace. */
  file(path: string): Edition | undefined {
    const stat = statOf(this.workspace.absolutePath(path));
    if (!stat?.isFile()) {
      this.known.delete(path);
      return undefined;
    }
    const version = `${stat.ino} ${stat.size} ${stat.mtimeMs} ${stat.ctimeMs}`;
    if (this.known.get(path)?.version !== version)
      this.known.set(path, { version, size: stat.size, edition: this.editionAt(path, version, stat.size) });
    return this.known.get(path)?.edition;
  }

  /** The absolute path, if it is a folder inside the workspace. */
  folder(path: string): string | undefined {
    const absolute = this.workspace.absolutePath(path);
    return statOf(absolute)?.isDirectory() && this.workspace.pathInside(path) !== undefined ? absolute : undefined;
  }

  /** Every file that code may have moved to. */
  async all(): Promise<Edition[]> {
    const editions: Edition[] = [];
    for (const path of await listPaths(this.workspace)) {
      const edition = this.file(path);
      if (edition?.path === path && (this.known.get(path)?.size ?? 0) <= MAX_SEARCHED_SIZE) editions.push(edition);
      if (this.pace.isDue) await this.pace.pause();
    }
    return editions;
  }

  private editionAt(given: string, version: string, size: number): Edition | undefined {
    const path = this.workspace.pathInside(given);
    if (path === undefined) return undefined;
    const text = (): string | undefined => {
      const bytes = size > MAX_READ_SIZE ? undefined : bytesOf(this.workspace.absolutePath(path));
      return bytes && !isBinary(path, bytes) ? decodeText(bytes) : undefined;
    };
    const read = (): SourceFile | undefined => {
      const content = text();
      return content === undefined ? undefined : new SourceFile(path, content);
    };
    return new Edition(path, text, () => this.opened.get(path, version, read));
  }
}
