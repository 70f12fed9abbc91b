import { diffsOf } from '../code/history/git-diffs';
import { usageError } from '../errors';
import { isNoMerge, type Revision } from '../git/revisions';
import type { Parts } from '../parts';
import { periodOf } from '../reports/period';
import { mapPaced } from '../support/pacing';
import { findingOf, type Finding } from './finding';
import { footprintsOf } from './footprint';
import { statementsOfCommit } from './from-commit';
import { Harvest } from './harvest';
import { queueOf } from './queue';
import type { Backfilled, BackfillRequest } from './results';

const SHELF = 'commits';
/** Their diffs are in memory together. */
const BATCH = 50;

const revertedIn = (commits: readonly Revision[]): Set<string> =>
  new Set(commits.flatMap(({ body }) => body.match(/(?<=^This reverts commit )[\da-f]+/gm) ?? []));

async function findingsOf({ workspace }: Parts, commits: readonly Revision[]): Promise<Finding[]> {
  const read = await mapPaced(commits, (commit) => ({ commit, statements: statementsOfCommit(commit) }));
  const telling = read.filter(({ statements }) => statements.length > 0);
  const findings: Finding[] = [];
  for (let at = 0; at < telling.length; at += BATCH) {
    const batch = telling.slice(at, at + BATCH);
    const edges = batch.map(({ commit }) => ({ hash: commit.hash, parent: commit.parents[0] }));
    const diffs = await diffsOf(workspace.git, edges, ['.']);
    await mapPaced(batch.entries(), ([place, { commit, statements }]) => {
      const { hash: id, subject: label, authored: time, author } = commit;
      const written = diffs[place]?.flatMap(({ to, added }) => (to ? [{ path: to, lines: [...added.values()] }] : []));
      const files = footprintsOf(written ?? []);
      findings.push(...statements.map((each) => findingOf(each, { kind: 'commit', id, label, time, author }, files)));
    });
  }
  return findings;
}

export async function backfill(parts: Parts, { dryRun, ...range }: BackfillRequest): Promise<Backfilled> {
  const { head, commits: all } = await periodOf(parts.workspace.git, range, 'all');
  if (!head) throw usageError('There are no commits here to read.');
  const commits = all.filter(isNoMerge);
  const reverted = revertedIn(commits);
  const found = await findingsOf(
    parts,
    commits.filter(({ hash }) => !reverted.has(hash)),
  );
  const { shelf } = Harvest.of(parts);
  const known = new Set(shelf.read(SHELF).map(({ id }) => id));
  const ids = new Set(found.map(({ id }) => id));
  const { waiting } = await queueOf(parts, found);
  if (!dryRun) {
    // What is read again replaces what was kept of it, also under the hash that it had before a rebase.
    const hashes = new Set([...commits.map(({ hash }) => hash), ...reverted]);
    await parts.store.write(() => {
      const others = shelf.read(SHELF).filter(({ id, evidence }) => !ids.has(id) && !hashes.has(evidence.id));
      return shelf.write(SHELF, [...others, ...found]);
    });
  }
  const proposals = waiting
    .map(({ proposal }) => proposal)
    .filter(({ id, source }) => source === 'commit' && ids.has(id) && !known.has(id));
  return { commits: commits.length, proposals };
}
