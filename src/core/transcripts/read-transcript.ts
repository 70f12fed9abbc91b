import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { sumOf } from '../support/collections';
import { bytesAt } from '../support/files';
import { DAY_MS } from '../text/dates';
import { decodeText } from '../text/decode';
import { plural } from '../text/excerpt';
import type { BundleFormat, Place, Source, StoredSession, TextFormat } from './agent';
import { archiveExport } from './archive-export';
import { contentOf } from './file-bytes';
import { finished } from './finish';
import { holdsWork, onlyRetracts } from './housekeeping';
import { hasOnlyGrown, RecordFile, type Bookmark } from './record-file';
import { AGENTS } from './registry';
import type { Edit, SessionLog } from './session';
import { ForeignDatabase } from './sqlite/database';
import { SQLITE_MAGIC } from './sqlite/pages';

const HEAD_BYTES = 4096;
const MAX_TEXT_BYTES = 256 << 20;
const MAX_PROBLEMS = 20;
const MAX_EDIT_LINES = 200_000;
/** Only sessions that are at work are worth keeping in memory. */
const GROWING = { files: 8, withinMs: 3_600_000 };
/** An older session seldom goes on. */
const BOOKMARKED_FOR_MS = 7 * DAY_MS;

export interface Sessions {
  outcome: 'read';
  sessions: SessionLog[];
  problems: string[];
  /** It held only warm-up runs and the like, which were understood and left out. */
  isHousekeeping: boolean;
  /** These are only the events behind the bookmark that was given. */
  isSequel?: boolean;
  isSanitized?: boolean;
  bookmark?: Bookmark;
}

export type Reading =
  | Sessions
  | { outcome: 'unknown' }
  | { outcome: 'elsewhere'; folder: string }
  /** The caller reads those that it wants, and closes it. */
  | {
      outcome: 'database';
      stored: Iterable<StoredSession>;
      read: (session: StoredSession) => Sessions;
      close: () => void;
    };

export interface ReadOptions {
  /** Dates the events of a file that has no times of its own. */
  modified: number;
  roots?: readonly string[];
  /** Given if the path stands for a session that is spread over several files. */
  bundle?: BundleFormat;
  /** Used if the file has only grown since. */
  bookmark?: Bookmark;
  /** Lets the reading stop early at a session that ran somewhere else. */
  wanted?: (place: Place) => boolean;
  /** Called after each piece of the file. May throw to stop. */
  onBytes?: (count: number) => void;
}

class OpenSource implements Source {
  readonly name: string;
  modified: number;
  readonly roots: readonly string[];
  private problems: string[] = [];
  private unlisted = 0;

  constructor(
    readonly path: string,
    { modified, roots = [] }: ReadOptions,
  ) {
    this.name = basename(path).replace(/\.\w+(?:\.(?:gz|zst))?$/, '');
    this.modified = Math.floor(modified);
    this.roots = roots;
  }

  readonly report = (problem: string): void => {
    if (this.problems.length < MAX_PROBLEMS) this.problems.push(problem);
    else this.unlisted++;
  };

  /** With the problems that have been met since the last time. */
  result(read: readonly SessionLog[], isSequel = false): Sessions {
    // A sequel is finished by whoever knows the events before it.
    const logs = isSequel ? read : read.map((log) => finished(log));
    for (const { events } of logs) for (const event of events) if (event.kind === 'edit') this.limit(event);
    const problems = [
      ...this.problems,
      ...(this.unlisted > 0 ? [`it has ${plural(this.unlisted, 'more problem')}`] : []),
    ];
    [this.problems, this.unlisted] = [[], 0];
    const sessions = logs.filter((log) => (isSequel ? log.events.length > 0 : holdsWork(log) || onlyRetracts(log)));
    return { outcome: 'read', sessions, problems, isHousekeeping: logs.length > 0 && sessions.length === 0 };
  }

  private limit(edit: Edit): void {
    if (sumOf(edit.hunks, ({ lines }) => lines.length) <= MAX_EDIT_LINES) return;
    this.report(`an edit of ${edit.path} has more than ${plural(MAX_EDIT_LINES, 'line')}, and is kept without them`);
    edit.hunks = [];
  }
}

/** Recognises transcripts by their content and reads them. Of a file that it has just read, it reads only what is new. */
export class TranscriptReader {
  private readonly growing = new Map<string, { source: OpenSource; file: RecordFile }>();

  /** Throws only if the file cannot be read at all. */
  async read(path: string, options: ReadOptions): Promise<Reading> {
    const source = new OpenSource(path, options);
    if (options.bundle) return source.result(options.bundle.read(source));
    const head = bytesAt(path, 0, HEAD_BYTES);
    if (head.toString('latin1').startsWith(SQLITE_MAGIC)) return readDatabase(source);
    const format = await textFormatOf(path, head);
    if (format) return source.result(format.read(await wholeText(path, head, options), source));
    return this.readRecords(source, head, options);
  }

  private async readRecords(fresh: OpenSource, head: Buffer, options: ReadOptions): Promise<Reading> {
    const { path } = fresh;
    const stats = statSync(path);
    const known = this.growing.get(path);
    this.growing.delete(path);
    const formats = [archiveExport, ...AGENTS.flatMap(({ records }) => records ?? [])];
    if (options.bookmark && hasOnlyGrown(path, stats, options.bookmark)) {
      const sequel = new RecordFile(fresh, formats, options.bookmark);
      const reading = fresh.result((await sequel.readOn(head, stats, options)) ?? [], true);
      return { ...reading, isSequel: true, bookmark: sequel.bookmark() ?? options.bookmark };
    }
    const { source, file } =
      known && hasOnlyGrown(path, stats, known.file.mark)
        ? known
        : { source: fresh, file: new RecordFile(fresh, formats) };
    source.modified = fresh.modified;
    const logs = await file.readOn(head, stats, options);
    if (!logs) return file.unwanted ? { outcome: 'elsewhere', folder: file.unwanted.folder } : { outcome: 'unknown' };
    if (Date.now() - stats.mtimeMs < GROWING.withinMs) this.growing.set(path, { source, file });
    for (const oldest of [...this.growing.keys()].slice(0, -GROWING.files)) this.growing.delete(oldest);
    return {
      ...source.result(logs),
      bookmark: Date.now() - stats.mtimeMs < BOOKMARKED_FOR_MS ? file.bookmark() : undefined,
    };
  }
}

function readDatabase(source: OpenSource): Reading {
  const database = ForeignDatabase.open(source.path);
  const close = (): void => database.close();
  try {
    const format = AGENTS.find((agent) => agent.database?.recognises(database))?.database;
    const stored = format?.sessionsIn(database, source);
    const read = (session: StoredSession): Sessions => {
      const logs = session.read();
      database.assertSteady();
      return source.result(logs);
    };
    if (stored) return { outcome: 'database', stored, read, close };
  } catch (error) {
    close();
    throw error;
  }
  close();
  return { outcome: 'unknown' };
}

async function textFormatOf(path: string, head: Buffer): Promise<TextFormat | undefined> {
  if (head[0] === '{'.charCodeAt(0)) return undefined;
  for await (const chunk of contentOf(path, head)) {
    const opening = decodeText(chunk.subarray(0, HEAD_BYTES));
    return /^\s*[{[]/.test(opening) ? undefined : AGENTS.find(({ text }) => text?.recognises(opening))?.text;
  }
  return undefined;
}

async function wholeText(path: string, head: Buffer, { onBytes }: ReadOptions): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of contentOf(path, head, { onBytes })) {
    if ((size += chunk.length) > MAX_TEXT_BYTES) throw new Error('it is larger than 256 MB');
    chunks.push(chunk);
  }
  return decodeText(Buffer.concat(chunks));
}
