import { extname, resolve } from 'node:path';
import { Option } from 'commander';
import { ExitCode, usageError } from '../../core/errors';
import type { Memory } from '../../core/memory';
import { NOTE_FORMATS, type NoteFormat, type NotesExportRequest } from '../../core/reports/results';
import { plural } from '../../core/text/excerpt';
import type { Outcome, Register } from '../command';
import { showingWhile } from '../output/progress';
import { warn } from '../output/terminal';

const BY_EXTENSION = new Map<string, NoteFormat>([
  ['.jsonl', 'jsonl'],
  ['.md', 'markdown'],
  ['.json', 'mif'],
]);

const FORMATS_HELP = `
Formats:
  jsonl        every note and correction, without loss; for .jsonl and for standard output
  markdown     all the notes as one readable document; for .md
  mif          the notes in Lore Context's Memory Interchange Format; for .json
  agent-trace  which conversation wrote which lines, as Agent Trace records
  archive      the sessions, which import takes on another machine; for any other file`;

interface ExportOptions {
  format?: NoteFormat | 'archive';
  force?: boolean;
  dryRun?: boolean;
}

const verbOf = (dryRun: boolean | undefined): string => (dryRun ? 'Would write' : 'Wrote');

async function exportNotes(memory: Memory, request: NotesExportRequest): Promise<Outcome> {
  const exported = await showingWhile('Exporting…', memory.exportNotes(request));
  const { text, notes = 0, records, leftOut, file = 'standard output' } = exported;
  for (const { path, reason } of leftOut) warn(`Left out ${path}: ${reason}.`);
  const count = records === undefined ? plural(notes, 'note') : plural(records, 'record');
  return {
    data: exported,
    text: () => text ?? `${verbOf(request.dryRun)} ${count} to ${file}`,
    isDocument: text !== undefined,
    exitCode: leftOut.length > 0 ? ExitCode.failed : undefined,
  };
}

export const registerExport: Register = (program, perform) => {
  program
    .command('export')
    .description('write the notes, or the archive of sessions, into one file')
    .argument('[file]', 'such as notes.md or history.backstory.gz (default: -, standard output)')
    .addOption(
      new Option('--format <format>', "(default: by the file's extension)").choices(['archive', ...NOTE_FORMATS]),
    )
    .option('--force', 'overwrite the file')
    .option('--dry-run', 'say what would be written')
    .addHelpText('after', FORMATS_HELP)
    .action((given: string | undefined, { format: named, force: overwrite, dryRun }: ExportOptions) =>
      perform(async (memory) => {
        const file = given === undefined || given === '-' ? undefined : resolve(given);
        const format = named ?? (file ? (BY_EXTENSION.get(extname(file).toLowerCase()) ?? 'archive') : 'jsonl');
        if (format !== 'archive') return exportNotes(memory, { format, file, overwrite, dryRun });
        if (!file) throw usageError('The archive is compressed; name a file for it, such as history.backstory.gz.');
        const exported = await memory.export({ file, overwrite, dryRun });
        return {
          data: { format, ...exported },
          text: () => `${verbOf(dryRun)} ${plural(exported.sessions, 'session')} to ${exported.file}`,
        };
      }),
    );
};
