import { posix } from 'node:path';
import { resolvePath } from '../../support/recorded-path';
import { withLineFeeds } from '../../text/decode';
import type { Edit } from '../session';
import { replacementEdit } from './common-edits';
import { resolvedIn } from './edit-paths';
import { additionHunk, textWrittenBy } from './hunks';
import { PATCH_START, parsePatch } from './patch-language';
import { parsePowerShell } from './powershell';
import { scriptEdits, unescapeLiteral } from './script-edits';
import { sedEdits } from './sed-edits';
import { parseShell, type SimpleCommand } from './shell-syntax';
import { patchCallOf, patchEdits } from './unified-patch';

export type Dialect = 'sh' | 'powershell';

const MAY_WRITE =
  /<<|(?<!2)>(?!&| ?\/dev\/)|\b(?:sed|perl) -\w*i|\bperl -\w+ -i|\b(?:mv|tee) |write|apply_patch|\bgit apply|\bpatch /;
const INTERPRETER = /^(?:python[\d.]*|node|bun|ruby)(?:\.exe)?$/;
/** Output which shows that the writing itself failed, not a test or a build after it. */
const WRITE_FAILED =
  /File "<(?:stdin|string)>"|\[(?:stdin|eval)\]:\d|^(?:sed|perl|cat|tee|mv|patch|\S{0,20}sh|\(eval\)):|permission denied|read-only file system|apply_patch|Invalid Context|^error: (?:patch failed|corrupt patch|No valid patches)|Hunk #\d+ FAILED|^(?:(?:Set|Add)-Content|Out-File|New-Item|Move-Item) ?:|ParserError/im;
const POWERSHELL_SYNTAX =
  /(?:^|[\s(=])@['"]\r?\n|(?:^|[|;(] ?)(?:(?:Set|Add|Get)-Content|Out-File|(?:New|Move)-Item)\b|\[(?:System\.)?IO\.File\]::/m;

/** For an agent that does not record its shell. On Windows that is PowerShell, unless the command is plainly Bash's. */
export function dialectOf(commandLine: string, folder: string): Dialect {
  if (/<<-? ?['"]?\w+['"]?.{0,500}\n/.test(commandLine.slice(0, 2000)) && !/^\s*(?:\$\w+ ?= ?)?@['"]/.test(commandLine))
    return 'sh';
  return /^[a-z]:/i.test(folder) || POWERSHELL_SYNTAX.test(commandLine) ? 'powershell' : 'sh';
}

/**
 * The edits that a shell command spells out. `failure` is its output if it exited with an error; what came before
 * its last step has then usually landed all the same.
 */
export function shellEdits(
  commandLine: string,
  startFolder: string,
  failure?: string,
  dialect = dialectOf(commandLine, startFolder),
): Edit[] {
  if ((dialect === 'sh' && !MAY_WRITE.test(commandLine)) || (failure !== undefined && WRITE_FAILED.test(failure)))
    return [];
  const commands = (dialect === 'sh' ? parseShell : parsePowerShell)(withLineFeeds(commandLine));
  if (failure !== undefined) commands.pop();
  let folder = startFolder;
  const edits: Edit[] = [];
  for (const command of commands) {
    const words = command.words.slice(command.words.findIndex((word) => !/^(?:\w+=|(?:sudo|do|then|\{)$)/.test(word)));
    if (words[0] === 'cd' && words[1]) folder = resolvePath(folder, words[1]);
    const own = [...editsOf({ ...command, words }), ...appliedPatchEdits({ ...command, words }, folder, edits)];
    for (const edit of own)
      if (!/^\/dev\/|[$*]/.test(edit.path)) edits.push({ ...resolvedIn(folder, edit), viaShell: true });
  }
  return edits;
}

/** The patch is given on the spot, or lies in a file that one of the `earlier` edits wrote. */
export function appliedPatchEdits(command: SimpleCommand, folder: string, earlier: readonly Edit[]): Edit[] {
  const call = patchCallOf(command.words);
  if (!call) return [];
  const file = command.inputFile ?? call.file;
  const written = file === undefined ? undefined : earlier.findLast(({ path }) => path === resolvePath(folder, file));
  const patch = written ? textWrittenBy(written) : inputOf(command);
  return patchEdits(patch ?? '', folder, call.isReversed);
}

const inputOf = ({ input, pipedFrom }: SimpleCommand): string | undefined =>
  input ?? (pipedFrom && textPrintedBy(pipedFrom));

function editsOf(command: SimpleCommand): Edit[] {
  const { words, output } = command;
  const [program = '', ...args] = words;
  const input = inputOf(command);
  if (program === 'apply_patch') return parsePatch(args.find((arg) => arg.includes(PATCH_START)) ?? input ?? '', '');
  if (command.replacements && output) return [replacementEdit(output.path, command.replacements)];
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
