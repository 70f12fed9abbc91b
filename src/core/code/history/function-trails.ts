import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { ignoredCommitsOf } from '../../git/checkout';
import type { Revision } from '../../git/revisions';
import type { Workspace } from '../../workspace/workspace';
import type { FileDiff } from './file-diff';
import { Stepper, type Span } from './function-step';
import { diffsOf, uncommittedDiffs } from './git-diffs';

/** What is followed in one version of a file: each function's span, and each line's number. */
export interface Trail<Fn, Line> {
  spans: Map<Fn, Span>;
  lines: Map<Line, number>;
}

/** By path. */
export type Trails<Fn, Line> = Map<string, Trail<Fn, Line>>;

/** Told of each commit that is no merge, newest first. `commit` is absent for what is not committed. */
export interface Observer<Fn, Line> {
  changed(fn: Fn, commit: Revision | undefined, path: string, written: readonly string[]): void;
  wrote?(line: Line, commit: Revision | undefined, place: { path: string; line: number }): void;
  passed?(commit: Revision | undefined, diffs: readonly FileDiff[]): void;
}

export interface Walk {
  head: string | undefined;
  /** Children before their parents. */
  commits: readonly Revision[];
  /** Git's pathspecs. With none, all files. */
  patterns: readonly string[];
}

const COMMITS_AT_ONCE = 50;

/** Follows the working copy's functions back through history, all in one pass, as `git log -L` follows one. */
export async function followBack<Fn, Line>(
  workspace: Workspace,
  { head, commits, patterns }: Walk,
  today: Trails<Fn, Line>,
  observer: Observer<Fn, Line>,
): Promise<void> {
  const read = (at: number): Promise<FileDiff[][]> => {
    const edges = commits
      .slice(at, at + COMMITS_AT_ONCE)
      .flatMap(({ hash, parents }) => (parents.length > 0 ? parents.map((parent) => ({ hash, parent })) : [{ hash }]));
    return edges.length > 0 ? diffsOf(workspace.git, edges, patterns) : Promise.resolve([]);
  };
  const ignored = ignoredCommitsOf(workspace.checkout);
  let reading = read(0);
  const waiting = new Map([[head, stepOver(today, await uncommittedDiffs(workspace, head), undefined, observer)]]);
  for (let at = 0; at < commits.length; at += COMMITS_AT_ONCE) {
    const diffs = await reading;
    reading = read(at + COMMITS_AT_ONCE);
    for (const commit of commits.slice(at, at + COMMITS_AT_ONCE)) {
      const trails = waiting.get(commit.hash) ?? new Map<string, Trail<Fn, Line>>();
      waiting.delete(commit.hash);
      const isSilent = commit.parents.length > 1 || ignored.has(commit.hash);
      for (const parent of commit.parents.length > 0 ? commit.parents : ['']) {
        const before = stepOver(trails, diffs.shift() ?? [], commit, isSilent ? undefined : observer);
        for (const [path, trail] of waiting.get(parent) ?? []) join(before, path, trail);
        if (before.size > 0 && parent) waiting.set(parent, before);
      }
      await yieldToOthers();
    }
    if (waiting.size === 0 && !observer.passed) return;
  }
}

/** Branches share trails, so none is changed once it is made. */
function join<Fn, Line>(trails: Trails<Fn, Line>, path: string, trail: Trail<Fn, Line>): void {
  const known = trails.get(path);
  if (known === trail || trail.spans.size + trail.lines.size === 0) return;
  const both = known && {
    spans: new Map([...known.spans, ...trail.spans]),
    lines: new Map([...known.lines, ...trail.lines]),
  };
  trails.set(path, both ?? trail);
}

function stepOver<Fn, Line>(
  after: Trails<Fn, Line>,
  diffs: readonly FileDiff[],
  commit: Revision | undefined,
  observer: Observer<Fn, Line> | undefined,
): Trails<Fn, Line> {
  observer?.passed?.(commit, diffs);
  const stepper = new Stepper(diffs);
  const before = new Map(after);
  for (const { to } of diffs) before.delete(to ?? '');
  for (const diff of diffs) {
    const { from = '', to = '' } = diff;
    const trail = after.get(to);
    if (!trail) continue;
    const own: Trail<Fn, Line> = { spans: new Map(), lines: new Map() };
    for (const [fn, span] of trail.spans) {
      const { before: earlier, written } = stepper.back(span, diff);
      if (written) observer?.changed(fn, commit, to, written);
      if (earlier?.path === from) own.spans.set(fn, earlier);
      else if (earlier) join(before, earlier.path, { spans: new Map([[fn, earlier]]), lines: new Map<Line, number>() });
    }
    const back = stepper.numberingOf(diff);
    for (const [line, number] of trail.lines) {
      if (diff.added.has(number)) observer?.wrote?.(line, commit, { path: to, line: number });
      else own.lines.set(line, back(number));
    }
    if (from) join(before, from, own);
  }
  return before;
}
