import { stripVTControlCharacters } from 'node:util';
import { redact } from '../../privacy/redact';
import { clip, oneLine } from '../../text/excerpt';
import type { SimpleCommand } from '../edits/shell-syntax';
import type { Run, ToolCall } from '../session';
import { complains, lastWordsIn, linesOfOutput, problemsIn, showsSuccess, statesFailure } from './problems';
import { callsIn, isCheck, programOf } from './programs';

export interface Result {
  /** Undefined if the transcript does not hold it. */
  output?: string;
  /** Undefined while it still runs. */
  exitedWell?: boolean;
}

const MAX_CHECKS = 6;
const MAX_CHECK = 300;
const MAX_PROBLEMS = 20;
const MAX_OUTPUT = 200_000;
const DETACHED = /(?<![&>|])&[ \t]*$/m;
/** A pattern for `grep` with an alternative that any failure of that kind would match. */
const SEEKS = {
  tests: /(?:^|[|(^])(?:--- )?FAIL(?:ED)?(?:$|\\?\||\))|^(?!\^)(?:.*[|(])?fail(?:ed)?(?:$|\\?\||\))/,
  code: /(?:^\(?|\|)error(?: TS)?(?:$|\\?\||\))/i,
};

/** It tries the code in a state that it then takes back, to see whether a test notices. */
function isExperiment(line: string): boolean {
  const after = (first: RegExp): string => line.slice(line.search(first) + 1 || line.length);
  return (
    /\bgit stash pop/.test(after(/\bgit stash\b/)) ||
    /\.(?:bak|orig)\b/.test(line) ||
    /\bcp \/tmp\//.test(after(/\bcp \S{1,500} \/tmp\//))
  );
}

/** Whether the filters after a check may have dropped the lines that would show it failing. */
function mayHideFailure(commands: readonly SimpleCommand[], lineCount: number): boolean {
  return commands.some((command) => {
    const [program = '', ...args] = command.words;
    if (!command.pipedFrom) return command.output !== undefined && isCheck(command);
    const { judges } = programOf(sourceOf(command).words);
    if (!judges) return false;
    if (program === 'head') return lineCount >= Number(/\d+/.exec(args.join(' '))?.[0] ?? 10);
    if (/grep$|^rg$/.test(program))
      return args.some((arg) => /^-[a-zA-Z]*[vcq]/.test(arg)) || !args.some((arg) => SEEKS[judges].test(arg));
    return !['tail', 'tee', 'cat', 'sort', 'uniq'].includes(program);
  });
}

const sourceOf = (command: SimpleCommand): SimpleCommand => (command.pipedFrom ? sourceOf(command.pipedFrom) : command);

/** The exit code is that of the last program, which is often `tail` or `grep`, so the output has its say too. */
function outcomeOf(
  line: string,
  commands: readonly SimpleCommand[],
  result: Result,
  linesOf: () => string[],
): Run['outcome'] {
  const { output, exitedWell } = result;
  if (exitedWell === undefined || isExperiment(line) || DETACHED.test(line)) return 'unknown';
  const last = commands.at(-1);
  const isChain = commands.length === 1 || !/[|;\n]/.test(line.replace(/"[^"]*"|'[^']*'/g, '').trim());
  if (exitedWell && isChain) return 'passed';
  if (!exitedWell && last && isCheck(last)) return 'failed';
  const lines = linesOf();
  if (statesFailure(lines) || (complains(lines) && !showsSuccess(lines))) return 'failed';
  if (!exitedWell && isChain) return 'failed';
  const isGrepsExit = last?.pipedFrom !== undefined && /grep$|^rg$/.test(last.words[0] ?? '');
  if (output === undefined || (!exitedWell && !isGrepsExit)) return 'unknown';
  const isJudged = commands.some((command) => isCheck(command) && programOf(command.words).judges);
  return !isJudged || showsSuccess(lines) || !mayHideFailure(commands, lines.length) ? 'passed' : 'unknown';
}

/** How a command line fared. Undefined if it only looks at things. Secrets go before any text is cut. */
export function runOf(line: string, result: Result): Run | undefined {
  const commands = callsIn(line);
  const checks = commands.filter(isCheck);
  if (checks.length === 0) return undefined;
  const whole = result.output ?? '';
  const bounded = (text: string): string[] =>
    linesOfOutput(text.length > MAX_OUTPUT ? text.slice(0, MAX_OUTPUT / 2) + text.slice(-MAX_OUTPUT / 2) : text);
  const outcome = outcomeOf(line, commands, result, () => bounded(whole));
  const run = {
    outcome,
    checks: checks.slice(-MAX_CHECKS).map(({ words }) => clip(oneLine(redact(words.join(' '))), MAX_CHECK)),
  };
  if (outcome !== 'failed') return run;
  const lines = bounded(redact(stripVTControlCharacters(whole)));
  const problems = problemsIn(lines, MAX_PROBLEMS);
  return { ...run, problems: problems.length > 0 || result.exitedWell ? problems : lastWordsIn(lines) };
}

/** A command that ran. `error` is its output if it exited with one, and `output` otherwise. */
export function shellTool(command: string, error?: string, output?: string): ToolCall {
  const run = runOf(command, { output: error ?? output, exitedWell: error === undefined });
  return { kind: 'tool', name: 'shell', detail: command, error, ...(run && { run }) };
}

/** A command that was left running. */
export function unfinishedShellTool(command: string): ToolCall {
  const run = runOf(command, {});
  return { kind: 'tool', name: 'shell', detail: command, ...(run && { run }) };
}
