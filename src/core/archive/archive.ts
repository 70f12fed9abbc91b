import { join } from 'node:path';
import { addTo, sumOf } from '../support/collections';
import { bytesOf, namesIn, removeFile, replaceFile, statOf } from '../support/files';
import { mapPaced } from '../support/pacing';
import { hashOf } from '../text/hash';
import type { SessionLog } from '../transcripts/session';
import { mergeLogs } from './merge';
import { decodeSegment, encodeSegment } from './segment';

const SEGMENT_NAME = /^([\w-]+)\.(\d+)\.json\.gz$/;

const PULLED = 'team_';
const FROM_REPOSITORY = 'repository_';

export type EntryIdentity = Pick<SessionLog, 'agent' | 'session' | 'owner' | 'keptBy'>;

/** A session's name in the archive. Ids come from outside, so they never become part of a path. */
export const entryNameOf = ({ agent, session, owner, keptBy }: EntryIdentity): string =>
  `${keptBy ? FROM_REPOSITORY : owner === undefined ? '' : PULLED}${agent}-${hashOf(session).toString(36)}`;

/** The names that one session has as the user's own, as a teammate's and as the repository's. */
export const entryNamesOf = ({ agent, session }: EntryIdentity): string[] =>
  ['', PULLED, FROM_REPOSITORY].map((prefix) => prefix + entryNameOf({ agent, session }));

/** The name that a teammate's or the repository's session would have as the user's own. */
export const ownEntryOf = (name: string): string => name.slice(name.indexOf('_') + 1);

/** Whether a name is that of a session with this id, of whichever agent. */
export const isEntryOf = (name: string, session: string): boolean => name.endsWith(`-${hashOf(session).toString(36)}`);

export const isPulledEntry = (name: string): boolean => name.startsWith(PULLED);
export const isRepositoryEntry = (name: string): boolean => name.startsWith(FROM_REPOSITORY);

export interface ArchivedSession {
  /** Undefined if no segment can be read. */
  log?: SessionLog;
  damaged: string[];
}

/**
 * The lasting copy of a workspace's sessions. Each import adds a segment; only `redact` rewrites one. Teammates' sessions
 * lie apart, and a new segment of theirs takes the place of the last.
 */
export class Archive {
  constructor(
    private readonly folder: string,
    private readonly pulledFolder: string,
  ) {}

  /** The numbers of each session's segments, in order. The user's own sessions come first. */
  list(): Map<string, number[]> {
    const entries = new Map<string, number[]>();
    for (const file of [...namesIn(this.folder), ...namesIn(this.pulledFolder)]) {
      const [, name, number] = SEGMENT_NAME.exec(file) ?? [];
      if (name) addTo(entries, name, Number(number));
    }
    for (const [name, numbers] of entries) {
      numbers.sort((a, b) => a - b);
      if (isPulledEntry(name)) numbers.splice(0, numbers.length - 1);
    }
    return entries;
  }

  read(name: string, segments: readonly number[]): ArchivedSession {
    const session: ArchivedSession = { damaged: [] };
    for (const path of segments.map((number) => this.pathOf(name, number))) {
      const bytes = bytesOf(path);
      const part = bytes && decodeSegment(bytes, path);
      if (part) session.log = session.log ? mergeLogs(session.log, part) : part;
      // A pull may just have replaced it.
      else if (bytes || !isPulledEntry(name)) session.damaged.push(path);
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

  removeAll(name: string): void {
    for (const file of namesIn(this.folderOf(name)))
      if (file.startsWith(`${name}.`)) removeFile(join(this.folderOf(name), file));
  }

  async bytes(): Promise<number> {
    const files = [this.folder, this.pulledFolder].flatMap((folder) =>
      namesIn(folder).map((file) => join(folder, file)),
    );
    const sizes = await mapPaced(files, (file) => statOf(file)?.size ?? 0);
    return sumOf(sizes, (size) => size);
  }

  private folderOf(name: string): string {
    return isPulledEntry(name) ? this.pulledFolder : this.folder;
  }

  private pathOf(name: string, number: number): string {
    return join(this.folderOf(name), `${name}.${number}.json.gz`);
  }
}
