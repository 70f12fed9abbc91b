import { gzipSync } from 'node:zlib';
import { usageError } from '../errors';
import type { Store } from '../store/store';
import { replaceFile, statOf } from '../support/files';
import { EXPORT_HEADER, portable } from '../transcripts/archive-export';

export interface ExportRequest {
  /** Absolute. */
  file: string;
  overwrite?: boolean;
  dryRun?: boolean;
}

export interface Exported {
  file: string;
  sessions: number;
  bytes: number;
}

/** Writes the user's own sessions that are not excluded into one file, which `import` takes on any machine. */
export async function exportArchive(store: Store, { file, overwrite, dryRun }: ExportRequest): Promise<Exported> {
  if (statOf(file)?.isDirectory()) throw usageError(`${file} is a folder; name a file.`);
  if (statOf(file) && !overwrite)
    throw usageError(`${file} exists already; choose another name, or overwrite it with --force.`);
  const rows = await store.read((index) => index.sessions.own().toReversed());
  // Gzip members can simply follow one another, so only one session at a time is held uncompressed.
  const line = (record: object): Buffer => gzipSync(`${JSON.stringify(record)}\n`);
  const sessions = rows.flatMap((row) => {
    const log = store.sessions.logOf(row);
    return log ? [line(portable(log))] : [];
  });
  const bytes = Buffer.concat([line(EXPORT_HEADER), ...sessions]);
  if (!dryRun) replaceFile(file, bytes, 'private');
  return { file, sessions: sessions.length, bytes: bytes.length };
}
