import { posix } from 'node:path';
import { isAbsolutePath, normalizePath } from '../support/recorded-path';
import type { Problem } from '../transcripts/session';
import { isFormatting, isInstalling, isStashing, remediesIn } from './remedies';
import { checkOf, isTestFailure, type Check } from './same-command';
import { commandOf, isChange, type Change, type Deed, type Trial } from './work';

export interface Failure {
  problem: Problem;
  /** The last run that showed it, and those of its checks that can have printed it. */
  last: Trial;
  suspects: Check[];
  /** The first run after `last` that failed for other reasons alone. */
  goneAt?: Trial;
}

export interface Cure {
  changes: Change[];
  remedies: string[];
}

const BAD_CALL =
  /command not found|bad interpreter|no matches found|un(?:recognized|known) (?:sub)?command|Script not found|Missing script|Failed to spawn|: No module named \w|operation not permitted/i;
const MANIFEST = /(?:^|\/)(?:package\.json|Makefile|[\w.]+\.toml|requirements[\w-]*\.txt)$/;

/** The program could not start, or was not allowed to work, so the code is not to blame. */
export const isBadCall = ({ run }: Trial): boolean => run.problems?.some(({ text }) => BAD_CALL.test(text)) ?? false;

/** Whether a problem is about this file. Output spells paths from any folder. */
export function names({ text, place }: Problem, path: string): boolean {
  const named = normalizePath(place ?? '').replace(/:\d+$|^(?:\.\.?\/)+/g, '');
  const [a, b] = [`/${named}`, `/${path}`];
  if (named.includes('/')) return a.endsWith(b) || b.endsWith(a);
  return [named, ...text.split(/[\s'"`/\\:()]/)].includes(posix.basename(path));
}

/** The command itself, if it passed when called in another way: through another interpreter, or with a flag. */
function newCalls({ last, suspects }: Failure, passed: Trial): string[] {
  const isNew = ({ name, launch, text }: Check): boolean =>
    suspects.some((old) => old.name === name && (old.judges ? old.launch !== launch : old.text !== text));
  const calls = passed.run.checks.filter((text) => isNew(checkOf(text)) && !text.startsWith('git commit'));
  return calls.length === 0 && isBadCall(last) && passed.detail !== last.detail ? [commandOf(passed)] : calls;
}

/** The deeds between a failure and the pass, less those that cannot have mattered. */
export function cureOf(failure: Failure, passed: Trial, work: readonly Deed[]): Cure {
  const { problem, last, goneAt, suspects } = failure;
  const until = ({ at }: Trial): Deed[] => work.slice(last.at + 1, at + 1);
  const isNamed = (deed: Deed): boolean => isChange(deed) && names(problem, deed.path);
  // What follows the edit that made it go away was for other errors. A test's failure may only have been hidden by them.
  const wasMended = goneAt && goneAt.at < passed.at && !isTestFailure(problem) && until(goneAt).some(isNamed);
  const deeds = until(wasMended ? goneAt : passed);

  const isCall = isBadCall(last);
  const isGit = suspects.every(({ name }) => /^(?:git|gh) /.test(name));
  const runsCode = !isCall && (!isGit || suspects.some(({ name }) => /^git (?:commit|push|rebase|merge)$/.test(name)));
  const changes = deeds
    .filter(isChange)
    .filter((change) => (isAbsolutePath(change.path) ? isNamed(change) : runsCode || MANIFEST.test(change.path)));
  const mayHelp = (remedy: string): boolean => {
    if (last.run.checks.includes(remedy) && !isInstalling(remedy)) return false;
    if (isCall) return isInstalling(remedy);
    if (isStashing(remedy)) return isGit;
    return !isFormatting(remedy) || !suspects.every(({ judges }) => judges === 'tests');
  };
  const remedies = deeds.flatMap((deed) => (isChange(deed) ? [] : remediesIn(deed))).filter(mayHelp);
  return { changes, remedies: changes.length + remedies.length > 0 ? remedies : newCalls(failure, passed) };
}
