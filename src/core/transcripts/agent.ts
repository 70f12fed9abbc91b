import type { Json } from '../support/json';
import type { SessionLog } from './session';
import type { ForeignDatabase } from './sqlite/database';

export type Environment = Readonly<Record<string, string | undefined>>;

/** What decides where an agent keeps its files. */
export interface Machine {
  env: Environment;
  home: string;
  platform: NodeJS.Platform;
  /** The `User` folders of VS Code and its forks. Most do not exist. */
  editorFolders: readonly string[];
  /** The folders that are or were this workspace, as `normalizePath` spells them. */
  roots: readonly string[];
  /** The user does not trust the workspace's files. */
  untrusted?: boolean;
}

/** A file or folder met on the way through a store. */
export interface StoreEntry {
  path: string;
  /** Its path below the store, a name at a time. */
  parts: readonly string[];
  isFolder: boolean;
}

/** The transcript that is being read. */
export interface Source {
  path: string;
  /** Stand in for an id and a time that it lacks: the file's name without its ending, and when it last changed. */
  name: string;
  modified: number;
  roots: readonly string[];
  /** For a part that had to be left out, in words for the user. */
  report: (problem: string) => void;
}

/** Where a session ran. */
export interface Place {
  folder: string;
  remote?: string;
}

/** Takes one file's records in order. */
export interface RecordReader {
  read(record: Json): void;
  /** The sessions so far. More records may follow, when the file grows. */
  finish(): SessionLog[];
  /** What a new reader needs to go on from here, if no event is half read. It is stored, so it holds no text. */
  restingState?(): Json | undefined;
}

/** JSON Lines, one JSON object, or a JSON list, whose items are then the records. */
export interface RecordFormat {
  recognises(record: Json): boolean;
  /** If the first recognised record tells. Saves reading other projects' files. */
  placeOf?(record: Json): Place | undefined;
  createReader(source: Source, state?: Json): RecordReader;
}

/** The text comes decoded, with LF line ends. */
export interface TextFormat {
  recognises(opening: string): boolean;
  read(text: string, source: Source): SessionLog[];
}

/** One of many in a database. Listing it must be cheap: it is read only when `version` is new. */
export interface StoredSession {
  id: string;
  /** Not asked of a session that is known to be another project's. */
  readonly version: string;
  /** Saves reading other projects' sessions. */
  place?(): Place | undefined;
  read(): SessionLog[];
}

export interface DatabaseFormat {
  recognises(database: ForeignDatabase): boolean;
  sessionsIn(database: ForeignDatabase, source: Source): Iterable<StoredSession>;
}

/** A session that is spread over several files. */
export interface BundleFormat {
  /** The path that stands for the session that a file is part of. Null for a part that is found by way of another. */
  bundleOf(file: string): string | null | undefined;
  /** The files and folders whose change means that the session may have changed. They need not exist. */
  partsOf(bundle: string): string[];
  read(source: Source): SessionLog[];
}

/** All that Backstory knows about one coding agent. Its readers never throw on bad content: they pass over it. */
export interface Agent {
  /** `agent-names.ts` has its name. */
  id: string;
  /** Raised when a reader learns something, so that files are read again. */
  version: number;
  /** The folders and files that hold this agent's transcripts on this machine. They need not exist. */
  stores(machine: Machine): string[];
  /** Its transcripts lie in the project, and may have been committed on another machine. */
  keepsInWorkspace?: true;
  /** It deletes the turns that the user takes back, so one that is archived and no longer there was abandoned. */
  deletesRewoundTurns?: true;
  /** Whether something inside a store may be, or may hold, a transcript of this workspace. */
  looksAt(entry: StoreEntry, roots: readonly string[]): boolean;
  /** The folder that a session began in, from the first bytes of its file. Saves reading other projects' files. */
  folderIn?(opening: string): string | undefined;
  records?: RecordFormat;
  text?: TextFormat;
  database?: DatabaseFormat;
  bundle?: BundleFormat;
}
