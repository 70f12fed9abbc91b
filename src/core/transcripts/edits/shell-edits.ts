import { posix } from 'node:path';
import { resolvePath } from '../../support/recorded-path';
import { withLineFeeds } from '../../text/decode';
import type { Edit } from '../session';
import { resolvedIn } from './edit-paths';
import { additionHunk } from './hunks';
import { PATCH_START, parsePatch } from './patch-language';
import { scriptEdits, unescapeLiteral } from './script-edits';
import { sedEdits } from './sed-edits';
import { parseShell, type SimpleCommand } from './shell-syntax';

const MAY_WRITE = /<<|(?<!2)>(?!&| ?\/dev\/)|\b(?:sed|perl) -\w*i|\bperl -\w+ -i|\b(?:mv|tee) |write|apply_patch/;
const INTERPRETER = /^(?:python[\d.]*|node|bun|ruby)$/;
/** Output which shows that the writing itself failed, not a test or a build after it. */
const WRITE_FAILED =
  /File "<(?:stdin|string)>"|\[(?:stdin|eval)\]:\d|^(?:sed|perl|cat|tee|mv|\S{0,20}sh|\(eval\)):|permission denied|read-only file system|apply_patch|Invalid Context/im;

/**
 * The edits that a shell command spells out. `failure` is its output if it exited with an error; what came before
 * its last step has then usually landed all the same.
 */
export function shellEdits(commandLine: string, startFolder: string, failure?: string): Edit[] {
  if (!MAY_WRITE.test(commandLine) || (failure !== undefined && WRITE_FAILED.test(failure))) return [];
  const commands = parseShell(withLineFeeds(commandLine));
  if (failure !== undefined) commands.pop();
  let folder = startFolder;
  return commands.flatMap((command) => {
    const words = command.words.slice(command.words.findIndex((word) => !/^(?:\w+=|(?:sudo|do|then|\{)$)/.test(word)));
    if (words[0] === 'cd' && words[1]) folder = resolvePath(folder, words[1]);
    return editsOf({ ...command, words })
      .filter((edit) => !/^\/dev\/|[$*]/.test(edit.path))
      .map((edit): Edit => ({ ...resolvedIn(folder, edit), viaShell: true }));
  });
}

function editsOf(command: SimpleCommand): Edit[] {
  const { words, output } = command;
  const [program = '', ...args] = words;
  const input = command.input ?? (command.pipedFrom && textPrintedBy(command.pipedFrom));
  if (program === 'apply_patch') return parsePatch(args.find((arg) => arg.includes(PATCH_START)) ?? input ?? '', '');
  if (program === 'sed' || program === 'perl') return sedEdits(program, args);
  if (program === 'mv' || (program === 'git' && args[0] === 'mv')) return moves(args.slice(program === 'git' ? 1 : 0));
  if (program === 'tee' && input) return operands(args).map((path) => written(path, input, args.includes('-a')));
  if (words.some((word) => INTERPRETER.test(posix.basename(word)))) {
    const inline = words.findIndex((word) => word === '-c' || word === '-e');
    return scriptEdits((inline > 0 ? words[inline + 1] : input) ?? '');
  }
  const text = textPrintedBy(command);
  return output && text ? [written(output.path, text, output.append)] : [];
}

const operands = (args: readonly string[]): string[] => args.filter((arg) => !arg.startsWith('-'));

function textPrintedBy({ words: [program, ...args], input }: SimpleCommand): string | undefined {
  if (program === 'cat') return input;
  if (program === 'echo') {
    const text = args.filter((arg) => !/^-[en]+$/.test(arg)).join(' ');
    return args[0] === '-e' ? unescapeLiteral(text) : text;
  }
  if (program !== 'printf') return undefined;
  const [format = '', ...values] = args;
  const template = unescapeLiteral(format);
  return values.length > 0 ? values.map((value) => template.replace('%s', () => value)).join('') : template;
}

function written(path: string, text: string, append: boolean): Edit {
  return {
    kind: 'edit',
    path,
    action: append ? 'update' : 'write',
    hunks: [additionHunk(text, append ? undefined : 1)],
  };
}

function moves(args: readonly string[]): Edit[] {
  const sources = operands(args).filter((path) => !/[$*]/.test(path));
  const target = sources.pop();
  if (!target || target !== args.at(-1)) return [];
  return sources.map((movedFrom) => {
    const intoFolder =
      sources.length > 1 || target.endsWith('/') || (!posix.extname(target) && posix.extname(movedFrom));
    const path = intoFolder ? posix.join(target, posix.basename(movedFrom)) : target;
    return { kind: 'edit', path, action: 'update', movedFrom, hunks: [] };
  });
}
