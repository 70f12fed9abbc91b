import { readdirSync, type Dirent } from 'node:fs';
import { join } from 'node:path';
import { addTo, maxBy } from '../../../support/collections';
import { statOf } from '../../../support/files';
import type { Edit } from '../../session';
import { sideText } from '../../side-file';

const NOT_SOURCE = /^(?:\.(?!github$).*|node_modules|venv|__pycache__)$/;
const LIMITS = { entries: 20_000, mentions: 30, namesakes: 20, bytes: 1 << 20 };
/** How long a line must be to tell anything, and how much of a diff must stand in a file. */
const TELLING = { line: 8, characters: 40, share: 0.5 };

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

function filesByName(root: string): Map<string, string[]> {
  const files = new Map<string, string[]>();
  const folders = [''];
  let seen = 0;
  for (const folder of folders) {
    for (const entry of entriesOf(join(root, folder))) {
      if (++seen > LIMITS.entries) return files;
      if (entry.isFile()) addTo(files, entry.name, folder + entry.name);
      else if (entry.isDirectory() && !NOT_SOURCE.test(entry.name)) folders.push(`${folder}${entry.name}/`);
    }
  }
  return files;
}

/**
 * Until the middle of 2025, Cursor's edits were rendered without their file. Of the files that the session has
 * lately named, such an edit goes to the one that holds its lines.
 */
export class FileFinder {
  private readonly said: string[] = [];
  private readonly mentions = new Set<string>();
  private readonly contents = new Map<string, Set<string>>();
  private files?: Map<string, string[]>;

  constructor(private readonly root: string) {}

  hear(text: string): void {
    this.said.push(text);
  }

  /** Relative to the root. */
  fileOf({ hunks }: Edit): string | undefined {
    if (!this.root) return undefined;
    const lines = hunks
      .flatMap((hunk) => hunk.lines.filter((line) => !line.startsWith('-')))
      .map((line) => line.slice(1).trim())
      .filter((line) => line.length >= TELLING.line);
    const sizeIn = (path: string): number => lines.filter((line) => this.linesOf(path).has(line)).join('').length;
    const best = maxBy(this.candidates(), sizeIn);
    const needed = Math.max(TELLING.characters, lines.join('').length * TELLING.share);
    return best !== undefined && sizeIn(best) >= needed ? best : undefined;
  }

  /** The most recently named first. */
  private candidates(): string[] {
    const files = (this.files ??= filesByName(this.root));
    for (const word of this.said
      .splice(0)
      .join(' ')
      .split(/[^\p{L}\p{N}_.-]+/u)) {
      const name = word.replace(/\.$/, '');
      if (!files.has(name)) continue;
      this.mentions.delete(name);
      this.mentions.add(name);
    }
    const recent = [...this.mentions].slice(-LIMITS.mentions).reverse();
    return recent.flatMap((name) => files.get(name)?.slice(0, LIMITS.namesakes) ?? []);
  }

  private linesOf(path: string): Set<string> {
    let lines = this.contents.get(path);
    if (!lines) {
      const file = join(this.root, path);
      const text = (statOf(file)?.size ?? 0) > LIMITS.bytes ? '' : (sideText(file) ?? '');
      this.contents.set(path, (lines = new Set(text.split('\n').map((line) => line.trim()))));
    }
    return lines;
  }
}
