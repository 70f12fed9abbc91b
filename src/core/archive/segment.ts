import { gunzipSync, gzipSync } from 'node:zlib';
import { newerFormatError } from '../errors';
import { asObject, isObject } from '../support/json';
import type { SessionLog } from '../transcripts/session';

/** Format 2 adds kinds of events and a segment's corrections to earlier ones. Segments of format 1 are read as they are. */
export const ARCHIVE_FORMAT = 2;
/** Higher levels take far longer for a few percent. */
const GZIP_LEVEL = 4;

/** A segment is a session's facts and some of its events, as gzipped JSON. */
export function encodeSegment(log: SessionLog): Buffer {
  return gzipSync(JSON.stringify({ format: ARCHIVE_FORMAT, ...log }), { level: GZIP_LEVEL });
}

/** Undefined for a damaged one. Gzip's checksum vouches for the content, so only the outline is checked. */
export function decodeSegment(bytes: Buffer, path: string): SessionLog | undefined {
  let stored: unknown;
  try {
    stored = JSON.parse(gunzipSync(bytes).toString());
  } catch {
    return undefined;
  }
  const { format, ...log } = asObject(stored);
  if (typeof format === 'number' && format > ARCHIVE_FORMAT) throw newerFormatError(path);
  const { agent, session, folders, events } = log;
  const isWhole =
    typeof agent === 'string' && typeof session === 'string' && Array.isArray(folders) && Array.isArray(events);
  return isWhole && events.every(isObject) ? (log as unknown as SessionLog) : undefined;
}
