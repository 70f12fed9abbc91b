import { usageError } from '../../core/errors';
import { decodeText } from '../../core/text/decode';
import { locate, parseCount, type Register } from '../command';
import { renderDangers, renderErrors } from '../render/lessons';

async function textOf(words: readonly string[]): Promise<string | undefined> {
  if (words.length === 0) return undefined;
  if (words.join(' ') !== '-') return words.join(' ');
  if (process.stdin.isTTY) throw usageError('With -, pipe the error into it.');
  const { buffer } = await import('node:stream/consumers');
  return decodeText(await buffer(process.stdin));
}

export const registerLessons: Register = (program, perform) => {
  program
    .command('errors')
    .description('find the earlier times that an error occurred, and what fixed it')
    .argument('[text...]', 'a line or a whole log, or - for standard input (default: the errors that recurred most)')
    .option('--limit <n>', 'at most this many errors (default: 5, or 10 without text)', parseCount)
    .action((words: string[], { limit }: { limit?: number }) =>
      perform(async (memory) => {
        const text = await textOf(words);
        const known = await memory.lessons.errors({ text, limit });
        return { data: known, text: () => renderErrors(known, text !== undefined) };
      }),
    );

  program
    .command('dangers')
    .description('list the files and functions whose edits were often followed by failures, reverts or corrections')
    .argument('[paths...]', 'files and folders (default: the whole workspace)')
    .option('--limit <n>', 'at most this many (default: 10)', parseCount)
    .action((given: string[], { limit }: { limit?: number }) =>
      perform(async (memory) => {
        const dangers = await memory.lessons.dangers({ paths: given.map((path) => locate(memory, path)), limit });
        return { data: dangers, text: () => renderDangers(dangers) };
      }),
    );
};
