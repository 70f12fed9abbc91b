import { isUtf8 } from 'node:buffer';
import { isObject, parseJson, type Json } from '../support/json';
import { excessOf } from '../support/json-bounds';
import { decodeText, encodingOf, utf16Of } from '../text/decode';

export const JSON_LINES = /\.jsonl(?:\.(?:gz|zst))?$/;
const MAX_RECORD_BYTES = 256 << 20;
const LINE_FEED = 10;

export interface Batch {
  records: Json[];
  problems: string[];
}

/** Cuts UTF-8 or UTF-16 bytes into records: one a line, or indented over several lines as formatters leave them. */
export class RecordSplitter {
  /** Only such a file can be read on from its old end. One JSON document is rewritten as a whole. */
  isLineByLine = true;
  private toUtf8?: (chunk: Buffer) => Buffer;
  private unfinished: Buffer[] = [];
  private unfinishedBytes = 0;
  private indented?: { lines: string[]; bytes: number; closer: string };

  constructor(private lineNumber = 0) {}

  /** How many lines have been taken, if the next byte begins another in UTF-8. */
  wholeLines(): number | undefined {
    return this.toUtf8 === asItIs && this.unfinishedBytes === 0 ? this.lineNumber : undefined;
  }

  push(bytes: Buffer): Batch {
    const chunk = (this.toUtf8 ??= converterFor(bytes))(bytes);
    const batch: Batch = { records: [], problems: [] };
    let from = 0;
    for (let end = chunk.indexOf(LINE_FEED); end >= 0; end = chunk.indexOf(LINE_FEED, from)) {
      this.keep(chunk.subarray(from, end));
      this.takeLine(batch);
      from = end + 1;
    }
    this.keep(chunk.subarray(from));
    return batch;
  }

  /** At the end of what there is. A last line that does not parse is still being written, and is kept for later. */
  pause(): Batch {
    const { unfinished, unfinishedBytes, lineNumber } = this;
    const batch: Batch = { records: [], problems: [] };
    this.takeLine(batch);
    this.lineNumber = lineNumber;
    if (batch.records.length === 0) Object.assign(this, { unfinished, unfinishedBytes });
    else if (lineNumber === 0) this.isLineByLine = false;
    return { records: batch.records, problems: [] };
  }

  private keep(piece: Buffer): void {
    this.unfinishedBytes += piece.length;
    if (this.unfinishedBytes <= MAX_RECORD_BYTES) this.unfinished.push(piece);
    else this.unfinished = [];
  }

  private takeLine(batch: Batch): void {
    const [first] = this.unfinished;
    const line = first && this.unfinished.length === 1 ? first : Buffer.concat(this.unfinished);
    const tooLong = this.unfinishedBytes > MAX_RECORD_BYTES;
    this.unfinished = [];
    this.unfinishedBytes = 0;
    this.lineNumber++;
    if (tooLong) batch.problems.push(`line ${this.lineNumber} is longer than 256 MB and was skipped`);
    else this.takeText(this.decode(line, batch), batch);
  }

  private decode(line: Buffer, batch: Batch): string {
    if (isUtf8(line)) return line.toString();
    const encoding = encodingOf(line);
    batch.problems.push(
      `line ${this.lineNumber} ${encoding === 'utf-8' ? 'has bytes that are not UTF-8' : `is not UTF-8 and was read as ${encoding}`}`,
    );
    return decodeText(line, encoding);
  }

  private takeText(line: string, batch: Batch): void {
    const text = line.trim();
    if (this.indented && line.startsWith('{"') && this.indented.closer === '}') {
      batch.problems.push(`the record before line ${this.lineNumber} is incomplete and was skipped`);
      this.indented = undefined;
    }
    if (this.indented) {
      this.indented.bytes += line.length;
      if (this.indented.bytes <= MAX_RECORD_BYTES) this.indented.lines.push(line);
      if (!line.startsWith(this.indented.closer)) return;
      this.parse(this.indented.lines.join('\n'), batch);
      this.indented = undefined;
    } else if (text === '{' || (text === '[' && this.lineNumber === 1)) {
      this.isLineByLine = false;
      this.indented = { lines: [text], bytes: 0, closer: text === '{' ? '}' : ']' };
    } else if (text) {
      this.parse(text, batch);
    }
  }

  private parse(text: string, batch: Batch): void {
    const value = parseJson(text) ?? text.split('\r').map(parseJson);
    const records = (Array.isArray(value) ? (value as unknown[]) : [value]).filter(isObject);
    for (const record of records) batch.records.push(record);
    if (records.length === 0)
      batch.problems.push(`line ${this.lineNumber} ${excessOf(text) ?? 'is not a JSON record'} and was skipped`);
  }
}

const asItIs = (chunk: Buffer): Buffer => chunk;

function converterFor(head: Buffer): (chunk: Buffer) => Buffer {
  const encoding = utf16Of(head);
  if (!encoding) return asItIs;
  const decoder = new TextDecoder(encoding);
  return (chunk) => Buffer.from(decoder.decode(chunk, { stream: true }));
}
