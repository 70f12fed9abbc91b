import { Option, type Command } from 'commander';
import { usageError } from '../../core/errors';
import { NOTE_KINDS } from '../../core/notes/note';
import type { NoteInput } from '../../core/notes/note-input';
import { definedIn } from '../../core/support/collections';
import { doubtAbout } from '../../core/text/decode';
import { warn } from '../output/terminal';

export interface NoteFlags extends Omit<NoteInput, 'rejected' | 'dependsOn' | 'tags'> {
  rejected?: string[];
  dependsOn?: string[];
  tag?: string[];
  stdin?: boolean;
}

export const repeated = (value: string, before: string[] | undefined): string[] => [...(before ?? []), value];

export const withSignature = (command: Command): Command =>
  command
    .option('--author <name>', "the person (default: git's user.name)")
    .option('--agent <agent>', 'the agent that is writing, if it is one')
    .option('--dry-run', 'check it, and write nothing');

export const withNoteFields = (command: Command): Command =>
  withSignature(
    command
      .option('--title <text>', 'what was decided, in one line')
      .option('--why <text>', 'the reasons, in Markdown')
      .addOption(new Option('--kind <kind>', 'the kind of note').choices(NOTE_KINDS))
      .option('--how <text>', 'how it is done, in Markdown')
      .option('--rejected <text>', '"an alternative: why not"; may be repeated', repeated)
      .option('--depends-on <text>', '"FILE#SYMBOL: what is assumed of it"; may be repeated', repeated)
      .option('--tag <tag>', 'may be repeated, or hold several with commas', repeated)
      .option('--turn <id>', 'the conversation that it came from, as SESSION:N')
      .option('--commit <commit>', 'the commit that it came from (default: HEAD)')
      .option('--proposed', 'show it on no hover until a person confirms it'),
  );

export async function inputOfFlags(flags: NoteFlags): Promise<NoteInput> {
  const { title, why, kind, how, tag: tags, turn, commit, proposed, author, agent, dryRun } = flags;
  const [{ parseAlternative }, { dependencyOf }] = await Promise.all([
    import('../../core/notes/format/note-body'),
    import('../../core/notes/note-input'),
  ]);
  const lists = {
    rejected: flags.rejected?.map(parseAlternative),
    dependsOn: flags.dependsOn?.map(dependencyOf),
    tags,
  };
  return definedIn({ title, why, kind, how, ...lists, turn, commit, proposed, author, agent, dryRun });
}

/** The notes on standard input, or else the one that the flags describe. A flag wins over a field. */
export async function inputsOf(flags: NoteFlags): Promise<NoteInput[]> {
  const given = await inputOfFlags(flags);
  if (!flags.stdin) return [given];
  if (process.stdin.isTTY) throw usageError('--stdin needs JSON piped into it.');
  const [{ buffer }, { parseNoteInput }] = await Promise.all([
    import('node:stream/consumers'),
    import('../../core/notes/note-input'),
  ]);
  const bytes = await buffer(process.stdin);
  const doubt = doubtAbout(bytes);
  if (doubt) warn(`Standard input ${doubt}; look at the note's text.`);
  return parseNoteInput(bytes).map((input) => ({ ...input, ...given }));
}
