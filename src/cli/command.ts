import { existsSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { InvalidArgumentError, Command } from 'commander';
import { parseTarget, type Target } from '../core/code/target';
import type { ExitCode } from '../core/errors';
import { Memory } from '../core/memory';

export interface Outcome {
  /** What `--json` prints. */
  data: object;
  text: () => string;
  /** The text is the whole content of a file. */
  isDocument?: boolean;
  /** The answer is poorer before the first import. */
  restsOnHistory?: boolean;
  exitCode?: ExitCode;
}

/** Opens the workspace, runs the work and prints what it gives. */
export type Perform = (work: (memory: Memory) => Promise<Outcome>) => Promise<void>;

export type Register = (program: Command, perform: Perform) => void;

export const openMemory = (program: Command): Promise<Memory> =>
  Memory.open({ folder: program.opts<{ workspace?: string }>().workspace ?? process.cwd(), env: process.env });

/** The command that a group runs when none is named. It would take a mistyped sibling for an argument of its own. */
export function defaultCommand(group: Command, name: string): Command {
  group.hook('preSubcommand', (_, chosen) => {
    const [word] = group.args;
    if (word === undefined || word.startsWith('-') || word === chosen.name()) return;
    const withoutDefault = new Command().copyInheritedSettings(group);
    for (const each of group.commands) withoutDefault.command(each.name());
    withoutDefault.parse([word], { from: 'user' });
  });
  return group.command(name, { isDefault: true });
}

export const TARGET_HELP = 'FILE, FILE:LINE, FILE:FIRST-LAST or FILE#SYMBOL';

export function parseCount(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError('It must be a whole number from 1 up.');
  return Number(text);
}

/** A path is taken from the current folder if that is inside the workspace and has it, and else from the workspace's root. */
export function locate(memory: Memory, path: string): string {
  const fromHere = resolve(path);
  const fromRoot = resolve(memory.root(), path);
  const isOutside = relative(memory.root(), fromHere).startsWith('..');
  if (isOutside && existsSync(fromRoot)) return fromRoot;
  return existsSync(fromHere) ? fromHere : fromRoot;
}

export function targetOf(memory: Memory, text: string): Target {
  const target = parseTarget(text, (path) => existsSync(locate(memory, path)));
  return { ...target, path: locate(memory, target.path) };
}
