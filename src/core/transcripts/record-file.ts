import type { Stats } from 'node:fs';
import { bytesAt } from '../support/files';
import type { Json } from '../support/json';
import { hashOf } from '../text/hash';
import type { Place, RecordFormat, RecordReader, Source } from './agent';
import { compressionOf, contentOf } from './file-bytes';
import { RecordSplitter, type Batch } from './json-lines';
import type { SessionLog } from './session';

/** A file that shows no known record this far in is something else. */
const RECOGNITION = { records: 2000, problems: 200 };
const SAMPLE_BYTES = 4096;

/** How far a file has been read, and what it looked like up to there. */
interface Mark {
  offset: number;
  inode: number;
  sample: number;
}

/** Lets another process read on. It holds none of the transcript's text. */
export interface Bookmark extends Mark {
  line: number;
  /** Its position among the formats. */
  format: number;
  state: Json;
}

function sampleOf(path: string, offset: number): number {
  const length = Math.min(SAMPLE_BYTES, offset);
  return hashOf(...[0, offset - length].map((start) => bytesAt(path, start, length).toString('latin1')));
}

/** The file is the same one, longer, and begins and stood at the old end as it did. */
export const hasOnlyGrown = (path: string, { ino, size }: Stats, mark: Mark | undefined): boolean =>
  mark?.inode === ino && size > mark.offset && mark.sample === sampleOf(path, mark.offset);

/** A file of JSON records as far as it has been read. It can go on from there when the file has only grown. */
export class RecordFile {
  /** Where the session ran, if that made the reading stop. */
  unwanted?: Place;
  mark?: Mark;
  private readonly splitter: RecordSplitter;
  private format?: RecordFormat;
  private reader?: RecordReader;
  private readonly unknown = { records: 0, problems: 0 };
  private offset: number;

  /** From a bookmark, it yields only the events behind that. */
  constructor(
    private readonly source: Source,
    private readonly formats: readonly RecordFormat[],
    from?: Bookmark,
  ) {
    this.offset = from?.offset ?? 0;
    this.splitter = new RecordSplitter(from?.line);
    this.format = from && formats[from.format];
    this.reader = this.format?.createReader(source, from?.state);
  }

  /** Undefined if it is of no known format, or unwanted. */
  async readOn(
    head: Buffer,
    { ino }: Stats,
    { wanted, onBytes }: { wanted?: (place: Place) => boolean; onBytes?: (count: number) => void },
  ): Promise<SessionLog[] | undefined> {
    const { path } = this.source;
    this.mark = undefined;
    for await (const chunk of contentOf(path, head, { start: this.offset, onBytes })) {
      this.offset += chunk.length;
      this.take(this.splitter.push(chunk), wanted);
      const isHopeless = this.unknown.records > RECOGNITION.records || this.unknown.problems > RECOGNITION.problems;
      if (this.unwanted || (!this.reader && isHopeless)) return undefined;
    }
    this.take(this.splitter.pause(), wanted);
    if (!this.reader) return undefined;
    if (!compressionOf(head) && this.splitter.isLineByLine)
      this.mark = { offset: this.offset, inode: ino, sample: sampleOf(path, this.offset) };
    return this.reader.finish();
  }

  /** Undefined in the middle of a line or of a tool call, and for most agents. */
  bookmark(): Bookmark | undefined {
    const { mark, format } = this;
    const line = this.splitter.wholeLines();
    const state = mark && format && line !== undefined ? this.reader?.restingState?.() : undefined;
    return state && mark && format && { ...mark, line: line ?? 0, format: this.formats.indexOf(format), state };
  }

  private take({ records, problems }: Batch, wanted: ((place: Place) => boolean) | undefined): void {
    for (const problem of problems) this.source.report(problem);
    this.unknown.problems += problems.length;
    this.unknown.records += records.length;
    for (const record of this.reader ? [] : records) {
      this.format = this.formats.find((candidate) => candidate.recognises(record));
      if (!this.format) continue;
      const place = this.format.placeOf?.(record);
      if (place && wanted?.(place) === false) this.unwanted = place;
      else this.reader = this.format.createReader(this.source);
      break;
    }
    for (const record of records) this.reader?.read(record);
  }
}
