import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { causeOf } from '../../errors';
import { bytesAt, statOf } from '../../support/files';
import type { Json } from '../../support/json';
import { decodeText, encodingOf } from '../../text/decode';
import { ForeignDatabase } from '../../transcripts/sqlite/database';
import { SQLITE_MAGIC } from '../../transcripts/sqlite/pages';
import type { Draft } from './draft';
import type { Candidate } from './finder';
import type { ForeignPaths } from './foreign-paths';
import type { NoteTool } from './import-report';
import { recordsIn } from './json-records';
import type { Outcomes, Provenance } from './outcomes';
import type { Reader, Source } from './source';

export interface Found extends Provenance, Pick<Candidate, 'inside' | 'modified'> {
  tool: NoteTool;
  draft: Draft;
}

export interface OwnRecord extends Provenance {
  record: Json;
}

const MAX_TEXT_MB = 200;

/** Hands each file to the reader that recognises it, and gathers what the readers find. */
export class Reading {
  readonly found: Found[] = [];
  readonly own: OwnRecord[] = [];

  constructor(
    private readonly readers: readonly Reader[],
    private readonly context: { parts: Source['parts']; paths: ForeignPaths },
    private readonly outcomes: Outcomes,
  ) {}

  /** Never throws. */
  async read(candidate: Candidate): Promise<void> {
    const { path, owner, bytes } = candidate;
    const source = this.sourceOf(candidate, owner?.tool);
    try {
      if (bytes) await this.readBytes(bytes, candidate);
      else if (bytesAt(path, 0, SQLITE_MAGIC.length).toString('latin1') === SQLITE_MAGIC)
        await this.readDatabase(candidate);
      else if (owner ?? (candidate.via === 'name' && /\.(?:db|sqlite3?)$/i.test(path)))
        source.fail('it is not a SQLite database');
      else if ((statOf(path)?.size ?? 0) > MAX_TEXT_MB << 20) source.fail(`it is larger than ${MAX_TEXT_MB} MB`);
      else await this.readBytes(readFileSync(path), candidate);
    } catch (error) {
      source.fail(causeOf(error));
    }
  }

  private async readDatabase(candidate: Candidate): Promise<void> {
    const database = ForeignDatabase.open(candidate.path);
    const reader = this.readers.find((each) => each.database?.recognises(database));
    const source = this.sourceOf(candidate, reader?.tool);
    const before = this.found.length;
    try {
      if (!reader) return this.passOver(candidate, 'it is not the database of a tool whose notes can be imported');
      await reader.database?.read(database, source);
      database.assertSteady();
    } catch (error) {
      // Rows refer to one another, so part of a database could give a note the wrong state.
      this.found.length = before;
      source.fail(causeOf(error));
    } finally {
      database.close();
    }
  }

  private async readBytes(bytes: Buffer, candidate: Candidate): Promise<void> {
    const encoding = encodingOf(bytes);
    const [text, found, own] = [decodeText(bytes, encoding), this.found.length, this.own.length];
    await this.readText(text, candidate);
    const isDamaged = encoding === 'utf-8' && !isUtf8(bytes);
    const doubt = isDamaged
      ? 'it has bytes that are not UTF-8, which were read as \ufffd'
      : `it is not in UTF-8, and was taken for ${encoding}; if its notes look garbled, save it as UTF-8 and import it again`;
    if (isDamaged || !/^utf-/.test(encoding))
      for (const each of [...this.found.slice(found), ...this.own.slice(own)]) each.doubt = doubt;
  }

  private async readText(text: string, candidate: Candidate): Promise<void> {
    const { records, faults } = recordsIn(text);
    const readerOf = (record: Json): Reader | undefined => this.readers.find(({ json }) => json?.recognises(record));
    const first = records.map(({ record }) => readerOf(record)).find(Boolean);
    if (!first && this.readers.some((reader) => reader.readText?.(text, this.sourceOf(candidate, reader.tool)))) return;

    const isMeantAsJson = faults.length > 0 || /\.jsonl?$/i.test(candidate.path);
    const isMarked = ({ json }: Reader): boolean =>
      !!json && (json.marks.test(candidate.path) || (isMeantAsJson && records.length === 0 && json.marks.test(text)));
    const owner = first ?? candidate.owner ?? this.readers.find(isMarked);
    const source = this.sourceOf(candidate, owner?.tool);
    if (!owner) {
      if (faults[0] && candidate.via === 'name') return source.fail(faults[0]);
      return this.passOver(candidate, text.trim() ? 'it holds no notes of a tool that can be imported' : 'it is empty');
    }
    for (const fault of faults) source.fail(fault);
    if (records.length + faults.length === 0) source.fail(text.trim() ? 'it is not a JSON object' : 'it is empty');
    for (const { record, where } of records) {
      const reader = readerOf(record);
      const part = this.sourceOf(candidate, (reader ?? owner).tool, where);
      try {
        if (reader) await reader.json?.read(record, part);
        else part.fail('it lacks the fields that mark a note');
      } catch (error) {
        part.fail(causeOf(error));
      }
    }
  }

  /** What was merely come across is not worth a word. */
  private passOver(candidate: Candidate, reason: string): void {
    if (candidate.via !== 'discovery') this.sourceOf(candidate).skip(reason);
  }

  private sourceOf({ path, inside, via, modified }: Candidate, tool?: NoteTool, where?: string): Source {
    const provenance = { path: inside ?? path, tool };
    const tell = (list: 'skipped' | 'failed') => (reason: string) =>
      this.outcomes.tell(list, provenance, where ? `${where}: ${reason}` : reason);
    return {
      ...{ path, inside, isGiven: via !== 'discovery', ...this.context },
      add: (draft) => tool && this.found.push({ ...provenance, tool, inside, modified, draft }),
      addOwn: (record) => this.own.push({ ...provenance, record }),
      skip: tell('skipped'),
      ignore: via === 'name' ? tell('skipped') : () => undefined,
      fail: tell('failed'),
    };
  }
}
