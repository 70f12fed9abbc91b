import type { Parts } from '../../parts';
import type { Json } from '../../support/json';
import type { Machine } from '../../transcripts/agent';
import type { ForeignDatabase } from '../../transcripts/sqlite/database';
import type { Draft } from './draft';
import type { ForeignPaths } from './foreign-paths';
import type { NoteTool } from './import-report';

/** A file or a git note that is being read, and where its reader puts what it finds. */
export interface Source {
  /** With forward slashes. For a git note, its ref and the object that it annotates. */
  path: string;
  /** Relative to the workspace, if it lies there. */
  inside?: string;
  /** The user named it, or a folder around it. */
  isGiven: boolean;
  parts: Pick<Parts, 'workspace' | 'store'>;
  paths: ForeignPaths;
  add(draft: Draft): void;
  /** A line of Backstory's own export. */
  addOwn(record: Json): void;
  skip(reason: string): void;
  /** For what is no note and no loss. It is reported only of a file that was itself named. */
  ignore(reason: string): void;
  fail(reason: string): void;
}

/** Reads one tool's notes. It looks at no code and writes nothing. */
export interface Reader {
  /** Absent for one that only explains why a file is not imported. */
  tool?: NoteTool;
  /** Its notes refs, below `refs/notes/`. */
  refs?: string[];
  /** Where its databases may lie. */
  databasesOn?(machine: Machine): string[];
  json?: {
    /** Tells a damaged file of this tool, by its path or its text, from one of no tool. */
    marks: RegExp;
    recognises(record: Json): boolean;
    read(record: Json, source: Source): void | Promise<void>;
  };
  /** False if the text is not this tool's. */
  readText?(text: string, source: Source): boolean;
  database?: {
    recognises(database: ForeignDatabase): boolean;
    read(database: ForeignDatabase, source: Source): Promise<void>;
  };
}

/** The folder of the workspace that holds a tool's own folder, such as `packages/api/` for its `.lore`. */
export function baseOf({ inside = '' }: Source, toolFolder: string): string {
  return inside.slice(0, Math.max(0, `/${inside}`.lastIndexOf(`/${toolFolder}/`)));
}
