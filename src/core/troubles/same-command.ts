import { posix } from 'node:path';
import { programOf, type Program } from '../transcripts/runs/programs';
import type { Problem } from '../transcripts/session';

/** A program, and what it was asked to look at. Flags that only shape its output are left out. */
export interface Check extends Pick<Program, 'name' | 'judges' | 'launch'> {
  text: string;
  /** Files, folders and packages. None stands for everything. */
  targets: string[];
  /** The names of the tests that it was narrowed to. */
  filters: string[];
}

const FILTER_FLAG = /^(?:-run|-k|-t|-g|--grep|--filter|--testNamePattern|--test-name-pattern)(?:=|$)/;
const VALUE_FLAG = /^(?:-[pnmcoj]|--?(?:timeout|count|tags|tb|reporter|project|config|maxfail|ignore))$/;
const EVERYTHING = /^(?:\.|\.\.\.|run|check|)$/;
const TEST_FAILURE = /^(?:--- FAIL|\(fail\)|FAIL|ERROR \S+\.py|E {3}|not ok|[✗✘✕●])|_test\.go:\d+: |Assertion|expect\(/;
const FINDING_IN_CODE = /:\d+:\d+|\(\d+,\d+\)|^\d+:\d+ |: error\b|^[A-Z]+\d{3}|^× (?!.* > )/;

export const isTestFailure = ({ text }: Problem): boolean => TEST_FAILURE.test(text);

export function checkOf(text: string): Check {
  const { name, args, judges, launch } = programOf(text.split(' '));
  const check: Check = { text, name, judges, launch, targets: [], filters: [] };
  // A commit or a push that is tried again is the same one, whatever its message.
  if (/^(?:git (?:add|commit|push|pull|rebase|merge)|gh .*)$/.test(name)) return check;
  let isFilter = false;
  args.forEach((arg, at) => {
    if (arg.startsWith('-')) isFilter = judges === 'tests' && FILTER_FLAG.test(arg);
    else if (arg.startsWith('.')) isFilter = false;
    const [path = '', ...tests] = arg.split('::');
    if (isFilter) check.filters.push(...(arg.replace(FILTER_FLAG, '').match(/\w{3,}|^\^\$$/g) ?? []));
    else if (!arg.startsWith('-') && !(judges && VALUE_FLAG.test(args[at - 1] ?? ''))) {
      check.targets.push(path.replace(/^\.\/|\/(?:\.\.\.)?$/g, ''));
      check.filters.push(...tests.slice(-1));
    }
  });
  return { ...check, targets: check.targets.filter((target) => !EVERYTHING.test(target)) };
}

/** Those of a command line's checks that can have printed a problem. */
export function suspectsOf(checks: readonly Check[], problem: Problem): Check[] {
  const kind = isTestFailure(problem) ? 'tests' : FINDING_IN_CODE.test(problem.text) ? 'code' : undefined;
  const likely = [
    checks.filter(({ judges }) => kind !== undefined && judges === kind),
    checks.filter(({ judges }) => judges !== undefined),
  ];
  return likely.find((some) => some.length > 0) ?? [...checks];
}

const holds = (target: string, path: string): boolean => `/${path}/`.includes(`/${target}/`);

/** Whether `later` tries again what `failed` did: the same, more, or just the part in which the problem lay. */
export function repeats(later: Check, failed: Check, { text, place = '' }: Problem): boolean {
  if (later.name !== failed.name) return false;
  if (!failed.judges) return later.targets.join() === failed.targets.join();
  const isAmong = (all: readonly string[], some: readonly string[], has: typeof holds): boolean =>
    all.length === 0 || (some.length > 0 && some.every((one) => all.some((each) => has(each, one))));
  const namesTest = later.filters.some((filter) => text.includes(filter));
  if (namesTest) return true;
  if (!isAmong(later.filters, failed.filters, (filter, test) => test.includes(filter))) return false;
  const file = place.replace(/:\d+$/, '');
  // Go names a test's file without its folder, but a package's tests are mostly named after it.
  const isItsPlace = (target: string): boolean => holds(target, file) || file === `${posix.basename(target)}_test.go`;
  const isTestsRoot = (target: string): boolean => failed.targets.length === 0 && /^(?:tests?|src)$/.test(target);
  return (
    isAmong(later.targets, failed.targets, holds) || later.targets.some((each) => isItsPlace(each) || isTestsRoot(each))
  );
}
