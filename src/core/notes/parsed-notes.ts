import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { bytesOf, replaceFile, statOf } from '../support/files';
import type { Fault } from './format/front-matter';
import type { Entry } from './note';

/** By a note's file, what it held when it had this version. */
export type ParsedFiles = Map<string, { version: string; content: Entry | Fault }>;

/** Raise it with any change to what `parseEntry` makes of a file, the redaction included. */
const FORMAT = 1;

/** Spares a new process the parsing of a large folder of notes. Whatever goes wrong with it, they are parsed again. */
export class ParsedNotes {
  private readonly path: string;

  constructor(private readonly storeFolder: string) {
    this.path = join(storeFolder, 'parsed-notes.bin');
  }

  read(): ParsedFiles | undefined {
    try {
      const [format, files] = deserialize(bytesOf(this.path) ?? Buffer.alloc(0)) as [unknown, ParsedFiles];
      return format === FORMAT && files instanceof Map ? files : undefined;
    } catch {
      return undefined;
    }
  }

  write(files: ParsedFiles): void {
    try {
      if (statOf(this.storeFolder)) replaceFile(this.path, serialize([FORMAT, files]), 'private');
    } catch {
      // The disk may be full or read-only.
    }
  }
}
