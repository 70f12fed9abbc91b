import { readdirSync } from 'node:fs';
import { join, posix, resolve, sep } from 'node:path';
import { listFiles } from '../../code/file-list';
import { causeOf } from '../../errors';
import { gitNotesIn, readObjects } from '../../git/objects';
import { timeOfCommit } from '../../git/touched-files';
import { unique } from '../../support/collections';
import { realPathOf, statOf, textOf } from '../../support/files';
import { normalizePath, pathInside } from '../../support/recorded-path';
import type { Workspace } from '../../workspace/workspace';
import { NOTES_FOLDER } from '../note';
import type { Outcomes } from './outcomes';
import { RECORD_FOLDER } from './readers/adr';
import type { Reader } from './source';

/** A file or a git note that may hold notes. */
export interface Candidate {
  /** With forward slashes. For a git note, its ref and the object that it annotates. */
  path: string;
  /** Relative to the workspace, if it lies there. */
  inside?: string;
  via: 'name' | 'folder' | 'discovery';
  modified: number;
  /** The reader in whose ref, or in the place of whose database, it was found. */
  owner?: Reader;
  /** Only of a git note. */
  bytes?: Buffer;
}

const TOOL_FOLDERS = ['.lore', '.timbers', '.binote'];
/** Notes in these are about some other, or some invented, project. */
const NOT_OURS =
  /(?:^|\/)(?:(?:[\w-]*[-_])?(?:tests?|fixtures?)_*|testdata|examples?|samples?|templates?|vendor|third[-_]party)\//i;
const NEVER_ENTERED = new Set(['.git', 'node_modules']);
const MAY_HOLD_NOTES = /\.(?:jsonl?|ndjson|md|markdown|ya?ml|db|sqlite3?|note|mif)$|^[^.]+$/i;

/** Lists what an import is to read. */
export class Finder {
  private readonly candidates = new Map<string, Candidate>();

  constructor(
    private readonly workspace: Workspace,
    private readonly readers: readonly Reader[],
    private readonly outcomes: Outcomes,
  ) {}

  async named(paths: readonly string[]): Promise<Candidate[]> {
    for (const given of paths) {
      const path = resolve(this.workspace.root, given);
      const stat = statOf(path);
      if (stat?.isFile()) this.add(path, 'name');
      else if (stat?.isDirectory()) this.walk(path, 'folder', realPathOf(path));
      else
        this.outcomes.tell('failed', { path: given }, stat ? 'it is not an ordinary file' : 'no such file or folder');
      if (realPathOf(path) === this.workspace.root) await this.addGitNotes();
    }
    return [...this.candidates.values()];
  }

  async discovered(): Promise<Candidate[]> {
    const { root } = this.workspace;
    const files = (await listFiles(this.workspace)).filter((path) => !NOT_OURS.test(path));
    const nested = files.flatMap((path) => {
      const parts = path.split('/');
      const at = parts.findIndex((name) => TOOL_FOLDERS.includes(name));
      return at > 0 ? parts.slice(0, at + 1).join('/') : [];
    });
    // adr-tools names its folder in this file.
    const chosen = files
      .filter((path) => posix.basename(path) === '.adr-dir')
      .flatMap((path) => {
        const folder = textOf(join(root, path));
        return folder ? posix.join(posix.dirname(path), folder) : [];
      });
    // Those at the root are looked for by name, since git may have been told to ignore them.
    const single = files.filter((path) => RECORD_FOLDER.test(path) || posix.basename(path) === 'CHRONICLE.md');
    for (const path of unique([...TOOL_FOLDERS, ...nested, ...chosen, ...single, 'CHRONICLE.md', 'owns.db']))
      this.visit(this.workspace.absolutePath(path), 'discovery', root);
    await this.addGitNotes();
    const machine = this.workspace.machine();
    for (const reader of this.readers)
      for (const path of reader.databasesOn?.(machine) ?? [])
        if (statOf(path)?.isFile()) this.add(resolve(path), 'discovery', reader);
    return [...this.candidates.values()];
  }

  /** A link that came with a clone could otherwise copy any file of the user's into a note. */
  private visit(path: string, via: Candidate['via'], bounds: string): void {
    const stat = statOf(path);
    if (!stat) return;
    if (pathInside(normalizePath(bounds), normalizePath(realPathOf(path))) === undefined)
      this.outcomes.tell('skipped', { path: this.insideOf(path) ?? path }, `it leads out of ${bounds}`);
    else if (stat.isDirectory()) this.walk(path, via, bounds);
    else if (stat.isFile()) this.add(path, via);
  }

  private walk(folder: string, via: Candidate['via'], bounds: string): void {
    if (this.insideOf(folder) === NOTES_FOLDER) return;
    try {
      for (const entry of readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1))) {
        const path = join(folder, entry.name);
        if (NEVER_ENTERED.has(entry.name)) continue;
        if (entry.isDirectory()) this.walk(path, via, bounds);
        else if (MAY_HOLD_NOTES.test(entry.name) && statOf(path)?.isFile()) this.visit(path, via, bounds);
      }
    } catch (error) {
      this.outcomes.tell('failed', { path: this.insideOf(folder) ?? folder }, causeOf(error));
    }
  }

  private add(file: string, via: Candidate['via'], owner?: Reader): void {
    const real = realPathOf(file);
    if (this.candidates.has(real) && via !== 'name') return;
    const modified = statOf(file)?.mtimeMs ?? 0;
    this.candidates.set(real, { path: file.split(sep).join('/'), inside: this.insideOf(file), via, modified, owner });
  }

  private async addGitNotes(): Promise<void> {
    const { git } = this.workspace;
    for (const reader of this.readers)
      for (const ref of (reader.refs ?? []).map((name) => `refs/notes/${name}` as const)) {
        const notes = await gitNotesIn(git, ref);
        if (notes.size === 0) continue;
        const [blobs, modified = 0] = await Promise.all([
          readObjects(git, [...notes.values()]),
          timeOfCommit(git, ref),
        ]);
        for (const [at, object] of [...notes.keys()].entries()) {
          const [path, bytes] = [`${ref}:${object}`, blobs[at]];
          if (bytes) this.candidates.set(path, { path, via: 'discovery', modified, owner: reader, bytes });
          else this.outcomes.tell('failed', { path, tool: reader.tool }, 'this clone lacks its content');
        }
      }
  }

  private insideOf(path: string): string | undefined {
    const root = normalizePath(this.workspace.root);
    return pathInside(root, normalizePath(path)) ?? pathInside(root, normalizePath(realPathOf(path)));
  }
}
