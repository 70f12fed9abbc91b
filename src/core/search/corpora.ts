import { listPaths } from '../code/file-list';
import { commitsChanging, commitsOnBranch } from '../git/commit-lists';
import type { CommitIndex } from '../index/commit-index';
import type { Index } from '../index/index';
import { isAbandoned, type IndexedSession } from '../index/session-table';
import { turnId } from '../sessions/ids';
import { groupBy } from '../support/collections';
import type { Workspace } from '../workspace/workspace';
import type { Corpus } from './corpus';
import { matchesFile, type Filters } from './request';

/** A commit mostly repeats a conversation, which tells more. */
const COMMIT_WEIGHT = 0.85;

const iso = (time = 0): string => new Date(time).toISOString();

export function turnCorpus({ texts, sessions, edits }: Index, { agent, branch, session, file }: Filters): Corpus {
  const { documents, shelves } = texts.catalog();
  const rowOf = (document: number): number => shelves.id[documents.shelf[document] ?? 0] ?? 0;
  const isWanted = (row: IndexedSession): boolean =>
    (!agent || row.agent.startsWith(agent)) &&
    (!branch || row.branch === branch) &&
    (!session || row.session.startsWith(session));
  const wanted =
    agent || branch || session
      ? new Set(
          sessions
            .all()
            .filter(isWanted)
            .map(({ id }) => id),
        )
      : undefined;
  const changing = file
    ? groupBy(
        edits.turnsChanging((path) => matchesFile({ file }, path)),
        (each) => each.session,
      )
    : undefined;
  const changedFile = (document: number): boolean =>
    !changing || (changing.get(rowOf(document))?.some(({ turn }) => turn === documents.number[document]) ?? false);
  return {
    texts,
    isGrouped: !session,
    weight: 1,
    admits: (wanted ?? changing) && ((document) => (wanted?.has(rowOf(document)) ?? true) && changedFile(document)),
    describe(document) {
      const [row, turn = 1] = [sessions.get(rowOf(document)), documents.number[document]];
      const facts = row && {
        title: row.title,
        session: row.session,
        agent: row.agent,
        ...(row.owner !== null && { owner: row.owner }),
        turn,
        ...(isAbandoned(row, turn) && { abandoned: true as const }),
      };
      return facts && { id: turnId(facts.session, turn), kind: 'turn', ...facts, time: iso(documents.time[document]) };
    },
  };
}

/** The hashes that each filter on commits lets through. */
export async function commitFilters(workspace: Workspace, { file, branch }: Filters): Promise<string[][]> {
  const paths = file ? (await listPaths(workspace)).filter((path) => matchesFile({ file }, path)) : undefined;
  return Promise.all([
    ...(paths ? [commitsChanging(workspace.git, paths)] : []),
    ...(branch ? [commitsOnBranch(workspace.git, branch)] : []),
  ]);
}

export function commitCorpus(index: CommitIndex, filters: readonly string[][]): Corpus {
  const { documents } = index.texts.catalog();
  const numbers = filters.length > 0 ? index.numbers() : undefined;
  const allowed = filters.map((hashes) => new Set(hashes.map((hash) => numbers?.get(hash))));
  return {
    texts: index.texts,
    isGrouped: false,
    weight: COMMIT_WEIGHT,
    admits: (document) => allowed.every((each) => each.has(documents.number[document])),
    describe(document) {
      const commit = index.get(documents.number[document] ?? 0);
      const time = iso(documents.time[document]);
      return commit && { id: commit.hash, kind: 'commit', title: commit.subject, author: commit.author, time };
    },
  };
}
