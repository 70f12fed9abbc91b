import { listFiles } from '../code/file-list';
import { keysOfLines } from '../code/fingerprint';
import { followBack, type Trails } from '../code/history/function-trails';
import { shallowCommitsOf } from '../git/checkout';
import { isNoMerge, revisionsOf, type Revision } from '../git/revisions';
import { addTo, unique } from '../support/collections';
import type { Workspace } from '../workspace/workspace';
import { type Writing } from './authors';
import { functionsIn, spanOf } from './functions';
import { reachesToday, type Period } from './period';
import type { FunctionPlace } from './results';
import { workOf, type Work } from './work';

export interface FunctionChange extends Writing {
  /** Absent if it is not committed. */
  commit?: Revision;
}

export interface RecentChanges {
  /** Newest first. Those that changed nothing in substance are left out. */
  work: Work[];
  /** Today's functions, with what the period did to each, newest first. */
  functions: Map<FunctionPlace, FunctionChange[]>;
  /** All that was walked: the period's commits and those since. */
  walked: Revision[];
}

/** The commits from HEAD, and from the period's end, back to its beginning. */
async function commitsToWalk(workspace: Workspace, period: Period): Promise<Revision[]> {
  const { head, range, commits } = period;
  const wanted = new Set(commits.map(({ hash }) => hash));
  if (!head || wanted.size === 0) return [];
  const all = await revisionsOf(
    workspace.git,
    ...unique([head, range?.tip ?? head]),
    ...(range?.base ? [`^${range.base}`] : []),
  );
  const descends = new Set(wanted);
  for (const { hash, parents } of all.toReversed()) if (parents.some((each) => descends.has(each))) descends.add(hash);
  return all.filter(({ hash }) => descends.has(hash));
}

/** What a period's commits changed, and the working copy too if the period reaches today. */
export async function changesIn(
  workspace: Workspace,
  period: Period,
  { withFunctions }: { withFunctions: boolean },
): Promise<RecentChanges> {
  const wanted = new Set(period.commits.map(({ hash }) => hash));
  // The oldest commit of a shallow clone seems to have written everything.
  for (const hash of shallowCommitsOf(workspace.checkout)) wanted.delete(hash);
  const belongs = (commit: Revision | undefined): boolean => (commit ? wanted.has(commit.hash) : reachesToday(period));
  const commits = withFunctions ? await commitsToWalk(workspace, period) : period.commits.filter(isNoMerge);
  const walk = { head: period.head, commits, patterns: [] };
  const changes: RecentChanges = { work: [], functions: new Map(), walked: commits };
  // The first pass tells which files are worth parsing.
  const touched = new Set<string | undefined>();
  await followBack(workspace, walk, new Map(), {
    changed: () => undefined,
    passed: (commit, diffs) => {
      for (const { to } of diffs) touched.add(to);
      const work = belongs(commit) ? workOf(commit, diffs) : undefined;
      if (work?.files.length) changes.work.push(work);
    },
  });
  if (!withFunctions) return changes;

  const today: Trails<FunctionPlace, never> = new Map();
  const paths = (await listFiles(workspace)).filter((path) => touched.has(path));
  for (const { file, functions } of await functionsIn(workspace, paths)) {
    const spans = new Map(functions.map(({ place, symbol }) => [place, spanOf(file, symbol)]));
    today.set(file.path, { spans, lines: new Map<never, number>() });
  }
  await followBack(workspace, walk, today, {
    changed: (place, commit, path, written) => {
      if (belongs(commit))
        addTo(changes.functions, place, { commit, path, keys: keysOfLines(written), time: commit?.time });
    },
  });
  return changes;
}
