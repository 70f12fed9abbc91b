import { join } from 'node:path';
import { addTo, sumOf } from '../support/collections';
import { bytesOf, namesIn, removeFile, replaceFile, statOf } from '../support/files';
import { mapPaced } from '../support/pacing';
import { hashOf } from '../text/hash';
import type { SessionLog } from '../transcripts/session';
import { mergeLogs } from './merge';
import { decodeSegment, encodeSegment } from './segment';

const SEGMENT_NAME = /^([\w-]+)\.(\d+)\.json\.gz$/;

/** A session's name in the archive. Ids come from outside, so they never become part of a path. */
export const entryNameOf = ({ agent, session }: Pick<SessionLog, 'agent' | 'session'>): string =>
  `${agent}-${hashOf(session).toString(36)}`;

export interface ArchivedSession {
  /** Undefined if no segment can be read. */
  log?: SessionLog;
  damaged: string[];
}

/** The lasting copy of a workspace's sessions. Each import adds a segment; only `redact` rewrites one. */
export class Archive {
  constructor(readonly folder: string) {}

  /** The numbers of each session's segments, in order. */
  list(): Map<string, number[]> {
    const entries = new Map<string, number[]>();
    for (const file of namesIn(this.folder)) {
      const [, name, number] = SEGMENT_NAME.exec(file) ?? [];
      if (name) addTo(entries, name, Number(number));
    }
    for (const numbers of entries.values()) numbers.sort((a, b) => a - b);
    return entries;
  }

  read(name: string, segments: readonly number[]): ArchivedSession {
    const session: ArchivedSession = { damaged: [] };
    for (const path of segments.map((number) => this.pathOf(name, number))) {
      const bytes = bytesOf(path);
      const part = bytes && decodeSegment(bytes, path);
      if (part) session.log = session.log ? mergeLogs(session.log, part) : part;
      else session.damaged.push(path);
    }
    return session;
  }

  /** Returns the new segment's number. */
  append(log: SessionLog, segments: readonly number[]): number {
    const name = entryNameOf(log);
    let number = (segments.at(-1) ?? 0) + 1;
    while (statOf(this.pathOf(name, number))) number++;
    replaceFile(this.pathOf(name, number), encodeSegment(log), 'private');
    return number;
  }

  replace(log: SessionLog, number: number): void {
    replaceFile(this.pathOf(entryNameOf(log), number), encodeSegment(log), 'private');
  }

  remove(name: string, segments: readonly number[]): void {
    for (const number of segments) removeFile(this.pathOf(name, number));
  }

  async bytes(): Promise<number> {
    const sizes = await mapPaced(namesIn(this.folder), (file) => statOf(join(this.folder, file))?.size ?? 0);
    return sumOf(sizes, (size) => size);
  }

  private pathOf(name: string, number: number): string {
    return join(this.folder, `${name}.${number}.json.gz`);
  }
}
