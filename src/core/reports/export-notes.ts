import { dirname, join } from 'node:path';
import { usageError, type PathProblem } from '../errors';
import { jsonLinesOf, leftOutOf } from '../notes/exchange/json-lines';
import { mifOf } from '../notes/exchange/mif-export';
import { NOTES_FOLDER } from '../notes/note';
import type { Parts } from '../parts';
import { realPathOf, replaceFile, statOf } from '../support/files';
import { agentTraceOf } from './agent-trace-export';
import { markdownOf } from './notes-markdown';
import type { NoteFormat, NotesExportRequest } from './results';

interface Written {
  text: string;
  /** Agent Trace has records in place of notes. */
  notes?: number;
  records?: number;
  /** What could not be read. */
  leftOut?: PathProblem[];
}

export interface ExportedNotes extends Omit<Written, 'text'> {
  format: NoteFormat;
  bytes: number;
  leftOut: PathProblem[];
  /** The file, or else the text. */
  file?: string;
  text?: string;
}

/** `folder` is where the text is going. */
const WRITERS: Record<NoteFormat, (parts: Parts, folder: string) => Promise<Written>> = {
  jsonl: jsonLinesOf,
  mif: mifOf,
  'agent-trace': agentTraceOf,
  markdown: async (parts, folder) => ({
    ...(await markdownOf(parts, folder)),
    leftOut: leftOutOf((await parts.notebook.ledger()).broken),
  }),
};

export async function exportNotes(parts: Parts, request: NotesExportRequest): Promise<ExportedNotes> {
  const { format, file, overwrite, dryRun } = request;
  const { root } = parts.workspace;
  const folder = file === undefined ? root : dirname(realPathOf(file));
  if (file !== undefined) {
    const existing = statOf(file);
    if (existing && !existing.isFile())
      throw usageError(`${file} is not an ordinary file; name one, or - for standard output.`);
    if (folder === realPathOf(join(root, NOTES_FOLDER)))
      throw usageError(`${NOTES_FOLDER} is for the notes themselves; export them somewhere else.`);
    if (existing && !overwrite)
      throw usageError(`${file} exists already; choose another name, or overwrite it with --force.`);
  }
  const { text, leftOut = [], ...counts } = await WRITERS[format](parts, folder);
  if (file !== undefined && !dryRun) replaceFile(file, text, 'shared');
  const result = file === undefined ? { text: dryRun ? undefined : text } : { file };
  return { format, ...counts, bytes: Buffer.byteLength(text), leftOut, ...result };
}
