import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { ExitCode } from '../../core/errors';
import { NOTE_KINDS, NOTE_STATES } from '../../core/notes/note';
import type { NoteFilter } from '../../core/notes/note-filter';
import { parseTurnId } from '../../core/sessions/ids';
import { locate, TARGET_HELP, targetOf, type Perform, type Register } from '../command';
import { anyOf } from '../options/any-of';
import { inputOfFlags, withNoteFields, type NoteFlags } from '../options/note-options';
import { warn } from '../output/terminal';
import { backlinkLines, recordedLine, renderCheck, renderNoteList, renderReview } from '../render/notes';
import { NOTE_ID_HELP, registerCorrections } from './corrections';
import { registerNotesImport } from './notes-import';

function registerReading(notes: Command, perform: Perform): void {
  notes
    .command('list')
    .description('list the notes in every state, the best standing first')
    .argument('[target]', `only those in this folder, ${TARGET_HELP}`)
    .option('--kind <kinds>', NOTE_KINDS.join(', '), anyOf(NOTE_KINDS))
    .option('--state <states>', NOTE_STATES.join(', '), anyOf(NOTE_STATES))
    .option('--tag <tags>', 'only those with one of these tags', anyOf())
    .option('--stale', 'only those whose code has changed')
    .option('--orphaned', 'only those whose code is gone')
    .action((target: string | undefined, filter: NoteFilter) =>
      perform(async (memory) => {
        const list = await memory.notes.list(filter, target === undefined ? undefined : targetOf(memory, target));
        const broken = await memory.notes.broken();
        for (const { path, reason } of broken) warn(`${path} cannot be read: ${reason}`);
        return { data: { notes: list, broken }, text: () => renderNoteList(list) };
      }),
    );

  notes
    .command('show')
    .description("print a note with its standing, history and backlinks, and its code's diff if it is stale")
    .argument('<id>', NOTE_ID_HELP)
    .action((id: string) =>
      perform(async (memory) => {
        const review = await memory.notes.review(id);
        return { data: review, text: () => renderReview(review) };
      }),
    );

  notes
    .command('backlinks')
    .description('list the notes that link to, or depend on, a symbol or anything in a file')
    .argument('<target>', 'FILE or FILE#SYMBOL')
    .action((target: string) =>
      perform(async (memory) => {
        const backlinks = await memory.notes.backlinks(targetOf(memory, target));
        return { data: { backlinks }, text: () => backlinkLines(backlinks).join('\n') || 'No note links to it.' };
      }),
    );
}

function registerKeep(notes: Command, perform: Perform): void {
  withNoteFields(notes.command('keep'))
    .description('keep as a note what explains some code, or a turn of a conversation')
    .argument('<source>', `${TARGET_HELP}, or a turn as SESSION:N`)
    .argument('[target]', 'what the note is about (default: that code, or for a turn the project)')
    .option('--passage <text>', 'quote this from the turn, in place of its prompt and closing reply')
    .action((source: string, named: string | undefined, flags: NoteFlags & { passage?: string }) =>
      perform(async (memory) => {
        const turn = parseTurnId(source);
        const isTurn = turn && !/[/\\.]/.test(turn.session) && !existsSync(locate(memory, turn.session));
        const { note } = await (isTurn
          ? memory.notes.keepPassage({ ...turn, text: flags.passage })
          : memory.notes.keepCard(targetOf(memory, source)));
        const subject = named ?? (isTurn ? undefined : source);
        const target = subject === undefined ? undefined : targetOf(memory, subject);
        const recorded = await memory.notes.record(target, { ...note, ...(await inputOfFlags(flags)) });
        return { data: recorded, text: () => recordedLine(recorded, flags.dryRun) };
      }),
    );
}

export const registerNoteCommands: Register = (program, perform) => {
  const notes = program.command('notes').description('list, read, correct and import notes');
  for (const register of [registerReading, registerKeep, registerCorrections, registerNotesImport])
    register(notes, perform);

  program
    .command('check')
    .description('report stale and orphaned notes, dead links and broken note files; exits with 1 if there are any')
    .action(() =>
      perform(async (memory) => {
        const report = await memory.notes.check();
        const exitCode = report.problems.length > 0 ? ExitCode.failed : ExitCode.done;
        return { data: report, text: () => renderCheck(report), exitCode };
      }),
    );
};
