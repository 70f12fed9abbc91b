import type { Command } from 'commander';
import { usageError } from '../../core/errors';
import type { Memory } from '../../core/memory';
import type { CorrectionRequest } from '../../core/notes/corrector';
import type { Signature } from '../../core/notes/new-note';
import { PAST_TENSE } from '../../core/notes/note';
import { TARGET_HELP, targetOf, type Outcome, type Perform } from '../command';
import { inputsOf, withNoteFields, withSignature, type NoteFlags } from '../options/note-options';
import { recordedLine } from '../render/notes';

type Flags = Signature & { why?: string };

export const NOTE_ID_HELP = "the note's id, its beginning, or its file";

const PLAIN_ACTIONS = {
  confirm: 'say that a note holds for its code as it is now; accepts a proposal and clears flags',
  flag: 'mark a note as doubtful',
  retire: 'say that a note no longer applies',
  restore: 'take back that a note was retired, superseded or contradicted',
} as const;

async function correct(memory: Memory, id: string, request: CorrectionRequest): Promise<Outcome> {
  const corrected = await memory.notes.correct(id, request);
  const verb = request.dryRun ? `Would ${request.action}` : PAST_TENSE[request.action];
  return { data: corrected, text: () => `${verb} "${corrected.title}" in ${corrected.file}` };
}

export function registerCorrections(notes: Command, perform: Perform): void {
  const command = (name: string, description: string): Command =>
    withSignature(
      notes.command(name).description(description).argument('<id>', NOTE_ID_HELP).option('--why <text>', 'the reason'),
    );

  for (const action of ['confirm', 'flag', 'retire', 'restore'] as const)
    command(action, PLAIN_ACTIONS[action]).action((id: string, flags: Flags) =>
      perform((memory) => correct(memory, id, { ...flags, action })),
    );

  for (const [action, description] of [
    ['supersede', 'say that another note takes the place of this one'],
    ['contradict', 'say that two notes cannot both hold'],
  ] as const)
    command(action, description)
      .argument('<other>', 'the other note')
      .action((id: string, other: string, flags: Flags) =>
        perform((memory) => correct(memory, id, { ...flags, action, other })),
      );

  command('move', 'attach a note to other code')
    .argument('<target>', `${TARGET_HELP}, or a folder; the root is the project`)
    .action((id: string, target: string, flags: Flags) =>
      perform((memory) => correct(memory, id, { ...flags, action: 'move', target: targetOf(memory, target) })),
    );

  withNoteFields(notes.command('correct'))
    .description('supersede a note by a new one, which keeps all that is not given')
    .argument('<id>', NOTE_ID_HELP)
    .requiredOption('--reason <text>', 'why the note needed correcting')
    .option('--target <target>', 'attach the new note elsewhere')
    .option('--stdin', 'read the changed fields as JSON from standard input')
    .action((id: string, flags: NoteFlags & { reason: string }) =>
      perform(async (memory) => {
        const [input, ...more] = await inputsOf(flags);
        if (!input || more.length > 0) throw usageError('Give one note to take the place of the old.');
        const { target: own, ...changes } = input;
        const target = flags.target ?? own;
        const place = target === undefined ? undefined : targetOf(memory, target);
        const note = await memory.notes.replace(id, changes, flags.reason, place);
        return { data: note, text: () => recordedLine(note, flags.dryRun) };
      }),
    );
}
