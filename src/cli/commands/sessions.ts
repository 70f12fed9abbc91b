import { locate, parseCount, type Register } from '../command';
import { renderSessions, renderShown } from '../render/sessions';

export const registerSessionCommands: Register = (program, perform) => {
  program
    .command('sessions')
    .description('list the sessions, the latest first')
    .option('--limit <n>', 'at most this many (default: all)', parseCount)
    .option('--file <file>', 'only those that changed this file')
    .action(({ limit, file }: { limit?: number; file?: string }) =>
      perform(async (memory) => {
        const list = await memory.sessions({ limit, file: file && locate(memory, file) });
        return { data: list, text: () => renderSessions(list) };
      }),
    );

  program
    .command('show')
    .description('print a session, a turn with its neighbours, a note or a commit')
    .argument('<id>', "a session's or a note's id, or its beginning; SESSION:N for a turn")
    .option('--full', 'print thinking, briefs, reports, documents and tasks whole')
    .action((id: string, { full }: { full?: boolean }) =>
      perform(async (memory) => {
        const shown = await memory.show(id);
        return { data: shown, text: () => renderShown(shown, full) };
      }),
    );
};
