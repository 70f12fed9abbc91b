import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { causeOf, storeError, type PathProblem } from '../errors';
import { namesIn, replaceFile, statOf, versionOf } from '../support/files';
import { mapPaced } from '../support/pacing';
import { decodeText, doubtAbout } from '../text/decode';
import type { Workspace } from '../workspace/workspace';
import type { AuditLog } from './audit-log';
import type { Fault } from './format/front-matter';
import { NOTES_FOLDER, type Entry } from './note';
import { watchNotes } from './note-watch';
import { ParsedNotes, type ParsedFiles } from './parsed-notes';

export const MAX_NOTE_BYTES = 1 << 20;
/** Fewer notes are looked at anew for each question, and parsed anew by each process. */
const MANY = 200;
/** A watcher may be deaf, as on a network drive. */
const WATCHED_FOR_MS = 30_000;

export interface BrokenFile extends PathProblem {
  line: number;
}

export interface FolderListing {
  /** Oldest first. */
  entries: Entry[];
  broken: BrokenFile[];
}

/** Editors' lock files and a folder's README are not meant as notes. */
const isNoteName = (name: string): boolean => /\.md$/i.test(name) && !/^\.|^readme\.md$/i.test(name);

/** The note files. They are the only record of notes, so a pull or an edit by hand takes effect at once. */
export class NoteFolder {
  private files = new Map() as ParsedFiles;
  private watcher?: { close: () => void };
  /** The latest look at the files, until the watcher reports a change. */
  private latest?: { folderVersion: string; time: number; listing: Promise<FolderListing> };
  private looking: Promise<unknown> = Promise.resolve();
  private listing: FolderListing = { entries: [], broken: [] };

  constructor(
    private readonly workspace: Workspace,
    readonly log: AuditLog,
  ) {}

  /** The same object for as long as no file changes. */
  list(): Promise<FolderListing> {
    const folderVersion = versionOf(join(this.workspace.root, NOTES_FOLDER));
    const watched = this.watcher && this.latest?.folderVersion === folderVersion ? this.latest : undefined;
    if (watched && Date.now() - watched.time < WATCHED_FOR_MS) return watched.listing;
    // One at a time, so that no file is parsed twice.
    const listing = this.looking.then(() => this.look());
    // A look that is only a precaution keeps nobody waiting.
    const latest = (this.latest = { folderVersion, time: Date.now(), listing: watched?.listing ?? listing });
    this.looking = listing.then(
      () => void (latest.listing = listing),
      () => (this.latest = undefined),
    );
    return latest.listing;
  }

  close(): void {
    this.watcher?.close();
    this.watcher = undefined;
  }

  /** Adds a file, and never replaces one. `text` is for an entry that is to keep its own wording and layout. */
  async add(entry: Entry, text?: string): Promise<void> {
    const content = text ?? (await import('./format/entry-file')).formatEntry(entry);
    const path = this.pathOf(entry.file);
    if (statOf(path)) throw storeError(`${entry.file} exists already, and has been left as it is.`);
    if (Buffer.byteLength(content) > MAX_NOTE_BYTES) throw storeError(`"${entry.title}" is larger than 1 MB.`);
    replaceFile(path, content, 'shared');
    this.latest = undefined;
    await this.log.written(entry);
  }

  /** A file as it stands, not yet redacted. */
  textOf(file: string): string {
    return decodeText(readFileSync(this.pathOf(file)));
  }

  doubtAbout(file: string): string | undefined {
    return doubtAbout(readFileSync(this.pathOf(file)));
  }

  private async look(): Promise<FolderListing> {
    const { root, storeFolder } = this.workspace;
    const folder = join(root, NOTES_FOLDER);
    const names = namesIn(folder).filter(isNoteName);
    if (names.length >= MANY) this.watcher ??= watchNotes(root, () => (this.latest = undefined));
    const cache = new ParsedNotes(storeFolder);
    const before = (this.files.size === 0 && names.length >= MANY && cache.read()) || this.files;
    const files: ParsedFiles = new Map();
    let parsed = 0;
    await mapPaced(names, async (name) => {
      const [file, version] = [`${NOTES_FOLDER}/${name}`, versionOf(`${folder}/${name}`)];
      const known = before.get(file);
      if (known?.version !== version) parsed++;
      files.set(file, known?.version === version ? known : { version, content: await this.read(file) });
    });
    // A deleted note's text must not live on there.
    const hasLost = files.size - parsed < before.size;
    if (names.length >= MANY ? parsed >= MANY / 4 || hasLost : before.size >= MANY) cache.write(files);
    if (parsed > 0 || files.size !== this.files.size) [this.files, this.listing] = [files, listingOf(files)];
    return this.listing;
  }

  private async read(file: string): Promise<Entry | Fault> {
    // Loaded late, because most commands in most workspaces have no note to parse.
    const { parseEntry } = await import('./format/entry-file');
    try {
      const stat = statOf(this.pathOf(file));
      if (!stat?.isFile()) return { problem: 'it is not an ordinary file', line: 1 };
      if (stat.size > MAX_NOTE_BYTES) return { problem: 'it is larger than 1 MB', line: 1 };
      return parseEntry(this.textOf(file), file, stat.mtimeMs);
    } catch (error) {
      return { problem: causeOf(error), line: 1 };
    }
  }

  /** Refuses a symbolic link that leads out of the workspace. */
  private pathOf(file: string): string {
    return this.workspace.absolutePath(this.workspace.relativePath(file));
  }
}

function listingOf(files: ReadonlyMap<string, { content: Entry | Fault }>): FolderListing {
  const broken: BrokenFile[] = [];
  const entries: Entry[] = [];
  for (const [path, { content }] of files) {
    if ('problem' in content) broken.push({ path, reason: content.problem, line: content.line });
    else entries.push(content);
  }
  // Where a file was copied, the id stays with the one that is named after it.
  const isNamedAfterId = ({ id, file }: Entry): boolean => file.endsWith(`/${id}.md`);
  const byId = new Map<string, Entry>();
  for (const entry of [...entries.filter(isNamedAfterId), ...entries.filter((each) => !isNamedAfterId(each))]) {
    const first = byId.get(entry.id);
    if (first) broken.push({ path: entry.file, reason: `it has the same id as ${first.file}`, line: 1 });
    else byId.set(entry.id, entry);
  }
  const isOlder = (a: Entry, b: Entry): boolean => (a.created === b.created ? a.id < b.id : a.created < b.created);
  return { entries: [...byId.values()].sort((a, b) => (isOlder(a, b) ? -1 : 1)), broken };
}
