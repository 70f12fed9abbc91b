import type { FileBlame } from '../../core/why/answers';
import { locate, TARGET_HELP, targetOf, type Register } from '../command';
import { renderBlame, renderHistory, renderWhy } from '../render/code';

/** Git does the waiting, so a few files at a time go faster than one. */
const FILES_AT_ONCE = 4;

export const registerCodeCommands: Register = (program, perform) => {
  program
    .command('why')
    .description('say why a function, a line or a file exists')
    .argument('<target>', TARGET_HELP)
    .option('--evidence', 'also list the passages that may tell why, the best first')
    .action((target: string, { evidence }: { evidence?: boolean }) =>
      perform(async (memory) => {
        const why = await memory.why(targetOf(memory, target), { withEvidence: evidence });
        return { data: why, text: () => renderWhy(why), restsOnHistory: true };
      }),
    );

  program
    .command('history')
    .description('tell the life of a function or a file: changes with their diffs, commits and notes')
    .argument('<target>', TARGET_HELP)
    .action((target: string) =>
      perform(async (memory) => {
        const history = await memory.history(targetOf(memory, target));
        return { data: history, text: () => renderHistory(history), restsOnHistory: true };
      }),
    );

  program
    .command('blame')
    .description('show which session wrote each line')
    .argument('<files...>')
    .action((paths: string[]) =>
      perform(async (memory) => {
        const files: FileBlame[] = [];
        for (let at = 0; at < paths.length; at += FILES_AT_ONCE) {
          files.push(
            ...(await Promise.all(
              paths.slice(at, at + FILES_AT_ONCE).map((path) => memory.blame({ path: locate(memory, path) })),
            )),
          );
        }
        return { data: { files }, text: () => files.map(renderBlame).join('\n\n'), restsOnHistory: true };
      }),
    );
};
