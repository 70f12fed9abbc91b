import { usageError } from '../../core/errors';
import { TARGET_HELP, targetOf, type Register } from '../command';
import { inputsOf, withNoteFields, type NoteFlags } from '../options/note-options';
import { recordedLine } from '../render/notes';

const STDIN_HELP = `
With --stdin, a note is a JSON object; several are a list, or one a line:
  {"target": "src/upload.ts#retry", "title": "…", "why": "…", "kind": "decision", "tags": ["uploads"],
   "rejected": [{"option": "…", "reason": "…"}], "dependsOn": [{"target": "…", "assumption": "…"}]}`;

export const registerRecord: Register = (program, perform) => {
  withNoteFields(program.command('record'))
    .description('record a note in .backstory/notes')
    .argument('[target]', `${TARGET_HELP}, or a folder (default: the whole project)`)
    .option('--stdin', 'read the note as JSON from standard input')
    .addHelpText('after', STDIN_HELP)
    .action((named: string | undefined, flags: NoteFlags) =>
      perform(async (memory) => {
        const stdin = flags.stdin === true || named === '-';
        const requests = (await inputsOf({ ...flags, stdin })).map(({ target: own, title, ...note }, at) => {
          if (title === undefined)
            throw usageError(
              stdin ? `Note ${at + 1} has no "title".` : 'Give the note a --title, or pipe JSON to --stdin.',
            );
          const target = named === '-' ? own : (named ?? own);
          return { target: target === undefined ? undefined : targetOf(memory, target), note: { ...note, title } };
        });
        const notes = await memory.notes.recordAll(requests);
        return {
          data: { ...notes[0], notes },
          text: () => notes.map((note) => recordedLine(note, flags.dryRun)).join('\n') || 'No note was given.',
        };
      }),
    );
};
