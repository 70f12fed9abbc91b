import type { Problem } from '../transcripts/session';
import { cureOf, names, type Cure, type Failure } from './cure';
import { checkOf, repeats, suspectsOf, type Check } from './same-command';
import { signatureOf } from './signature';
import { isTrial, type Deed, type Trial } from './work';

/** `unchanged`: it passed again with no recorded change. `never-passed`: not in that session. */
export type ErrorOutcome = 'fixed' | 'unchanged' | 'never-passed';
/** An error's life in one session, from the first run that showed it until its command passed. */
export interface Spell extends Cure {
  signature: string;
  problem: Problem;
  first: Trial;
  last: Trial;
  runs: number;
  outcome: ErrorOutcome;
  passed?: Trial;
}

interface OpenSpell extends Failure, Pick<Spell, 'signature' | 'first' | 'runs'> {
  /** The suspects that have yet to pass, and the first run in which any did. */
  waiting: Check[];
  partlyPassed?: Trial;
}

const FEW_FILES = 3;

function ended(open: OpenSpell, passed: Trial | undefined, work: readonly Deed[]): Spell {
  const { signature, problem, first, last, runs } = open;
  const { changes, remedies } = passed ? cureOf(open, passed, work) : { changes: [], remedies: [] };
  const outcome = !passed ? 'never-passed' : changes.length + remedies.length > 0 ? 'fixed' : 'unchanged';
  return { signature, problem, first, last, runs, passed, changes, remedies, outcome };
}

/** Whether little else happened between the failure and the pass. */
export const isDirect = ({ last, passed, changes }: Spell): boolean =>
  passed !== undefined && passed.turn - last.turn <= 1 && new Set(changes.map(({ path }) => path)).size <= FEW_FILES;

/** Of `lint && build` only one need be run again, if the file that the error names was edited first. */
function endedAtLast(open: OpenSpell, work: readonly Deed[]): Spell {
  const spell = ended(open, open.partlyPassed, work);
  return spell.changes.some(({ path }) => names(open.problem, path)) ? spell : ended(open, undefined, work);
}

export function spellsOf(work: readonly Deed[]): Spell[] {
  const spells: Spell[] = [];
  const open = new Map<string, OpenSpell>();
  for (const trial of work.filter(isTrial)) {
    const { outcome, problems = [] } = trial.run;
    if (outcome === 'unknown' || (open.size === 0 && problems.length === 0)) continue;
    const checks = trial.run.checks.map(checkOf);
    for (const problem of problems) {
      const signature = signatureOf(problem.text);
      const known = open.get(signature);
      if (known?.last === trial) continue;
      const suspects = suspectsOf(checks, problem);
      const [first, runs] = [known?.first ?? trial, (known?.runs ?? 0) + 1];
      open.set(signature, { signature, problem, first, last: trial, runs, suspects, waiting: suspects });
    }
    for (const spell of open.values()) {
      if (spell.last === trial) continue;
      const isRepeated = (suspect: Check): boolean => checks.some((check) => repeats(check, suspect, spell.problem));
      if (!spell.suspects.some(isRepeated)) continue;
      if (outcome === 'failed') {
        spell.goneAt ??= trial;
        continue;
      }
      spell.partlyPassed ??= trial;
      spell.waiting = spell.waiting.filter((suspect) => !isRepeated(suspect));
      if (spell.waiting.length > 0) continue;
      const early = endedAtLast(spell, work);
      spells.push(early.passed ? early : ended(spell, trial, work));
      open.delete(spell.signature);
    }
  }
  return [...spells, ...[...open.values()].map((spell) => endedAtLast(spell, work))];
}
