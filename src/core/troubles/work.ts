import { clip } from '../text/excerpt';
import type { Step, Turn } from '../transcripts/conversation';
import { runOf } from '../transcripts/runs/run';
import type { Edit, Run, Stamped, ToolCall } from '../transcripts/session';

interface Placed {
  /** Its position in the session's work. */
  at: number;
  turn: number;
  /** The agent's last words before it, since the command before. */
  said?: string;
}

export type Change = Stamped<Edit> & Placed;
export type Command = Stamped<ToolCall> & Placed;
export type Trial = Command & { run: Run };
export type Deed = Change | Command;

export const isChange = (deed: Deed): deed is Change => deed.kind === 'edit';
export const isTrial = (deed: Deed): deed is Trial => deed.kind === 'tool' && deed.run !== undefined;

const MAX_COMMAND = 200;

/** A long command line is mostly a script that edits, with the tests at its end. */
export const commandOf = ({ detail, run }: Trial): string =>
  detail.length > MAX_COMMAND || detail.includes('\n') ? clip(run.checks.join('; '), MAX_COMMAND) : detail;

/** For a command that was archived without its outcome. An error that shows no failure may be a refusal. */
function runFromExcerpt({ detail, error }: ToolCall): Run | undefined {
  if (error === undefined) return runOf(detail, { exitedWell: true });
  const run = runOf(`${detail} | cat`, { output: error, exitedWell: true });
  return run?.outcome === 'failed' ? run : undefined;
}

/** A command's own edits are recorded after it, but were made before the tests that it went on to run. */
function inOrderOfEffect(steps: readonly Step[]): Step[] {
  const ordered: Step[] = [];
  for (const step of steps) {
    const last = ordered.at(-1);
    const isItsEdit = step.kind === 'edit' && step.viaShell && last?.kind === 'tool';
    ordered.splice(ordered.length - (isItsEdit ? 1 : 0), 0, step);
  }
  return ordered;
}

/** A session's edits and commands. */
export function workOf(turns: readonly Turn[]): Deed[] {
  const work: Deed[] = [];
  for (const { number: turn, steps } of turns) {
    let said: string | undefined;
    for (const step of inOrderOfEffect(steps)) {
      if (step.kind === 'reply') said = step.text;
      if (step.kind === 'edit') work.push({ ...step, at: work.length, turn, said });
      if (step.kind !== 'tool' || (step.name !== 'shell' && !step.run)) continue;
      const run = step.run ?? runFromExcerpt(step);
      work.push({ ...step, run, at: work.length, turn, said });
      if (run) said = undefined;
    }
  }
  return work;
}

export const linesMarked = ({ hunks }: Edit, mark: '+' | '-'): string[] =>
  hunks.flatMap(({ lines }) => lines.filter((line) => line.startsWith(mark)).map((line) => line.slice(1).trim()));

export const isCommit = (deed: Deed): boolean =>
  !isChange(deed) && deed.error === undefined && /\bgit commit\b/.test(deed.detail);
