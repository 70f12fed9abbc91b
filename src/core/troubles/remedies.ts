import { unique } from '../support/collections';
import { clip, oneLine } from '../text/excerpt';
import { callsIn, programOf } from '../transcripts/runs/programs';
import type { Command } from './work';

const ALTERS =
  /^(?:rm|mv|cp|mkdir|touch|chmod|ln|kill|pkill|export|unset|source|black|isort|rustfmt)$|^git (?:checkout|switch|restore|reset|revert|stash|pull|merge|rebase|rm|mv|clean|apply)$/;
const ALTERING_VERB =
  /[ :](?:install|uninstall|ci|add|remove|update|upgrade|get|tidy|generate|migrate|clean|fix|fmt|format|up|start|restart|login|venv)\b|^uv sync/;
const ALTERING_FLAG = /^(?:--fix|--write)$/;
const MAX_REMEDY = 200;

/** A program with its verb, and the word after that. */
function verbsOf(words: readonly string[]): string {
  const { name, args } = programOf(words);
  return `${name} ${/^[a-z]+$/.exec(args[0] ?? '')?.[0] ?? ''}`;
}

const does =
  (verbs: RegExp) =>
  (remedy: string): boolean =>
    verbs.test(verbsOf(remedy.split(' ')));

export const isFormatting = does(/fmt\b|\b(?:format|prettier|black|isort|goimports)\b/);
export const isInstalling = does(/^(?!git ).*\b(?:install|ci|add|sync|get|tidy|venv|export|source)\b/);
export const isStashing = does(/^git stash/);

function alters(words: readonly string[]): boolean {
  const { name, args } = programOf(words);
  if (ALTERS.test(name)) return !(name.startsWith('git ') && args.some((arg) => /^-[bc]$/.test(arg)));
  if (/^go(?:fmt|imports)$/.test(name)) return args.includes('-w');
  if (/^(?:sed|perl)$/.test(name)) return args.some((arg) => /^-\w*i/.test(arg));
  if (/^(?:git |gh |grep|rg|echo|printf|cat|ls|cd|which|go run)/.test(name) || args.includes('--check')) return false;
  return ALTERING_VERB.test(verbsOf(words)) || args.some((arg) => ALTERING_FLAG.test(arg));
}

/** Each error that was open at the time asks about the same command. */
const known = new WeakMap<Command, string[]>();

/** The parts of a command line that change files or the machine: installs, formatters, removals and the like. */
export function remediesIn(command: Command): string[] {
  const remedies = known.get(command) ?? findRemedies(command);
  known.set(command, remedies);
  return remedies;
}

function findRemedies({ detail, error, run }: Command): string[] {
  if (error !== undefined && !run) return [];
  const calls = [...callsIn(detail).map(({ words }) => words), ...(run?.checks.map((text) => text.split(' ')) ?? [])];
  return unique(calls.filter(alters).map((words) => clip(oneLine(words.join(' ')), MAX_REMEDY)));
}
