import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { listFiles } from '../code/file-list';
import { isTestFile } from '../code/grammars';
import { isClosed } from '../notes/note';
import type { Parts } from '../parts';
import { addTo, sumOf } from '../support/collections';
import { statOf } from '../support/files';
import { mapPaced } from '../support/pacing';
import { isWithin } from '../text/dates';
import { sessionsOf, sharesOf, type Shares, type Writing } from './authors';
import { commitCoverOf, noteCarriersOf } from './covered-commits';
import { editsOfFunctions } from './function-facts';
import { functionsIn, notesByFunction } from './functions';
import { periodOf, type Period } from './period';
import { changesIn, type FunctionChange, type RecentChanges } from './recent-changes';
import type { FunctionPlace, Pending, PendingCommit, PendingFunction, PendingRequest, SessionBehind } from './results';
import { committedOf } from './work';

type PendingParts = Pick<Parts, 'workspace' | 'store' | 'files' | 'notebook'>;

/** The commits and the changed functions that have no note. */
export async function pendingOf(parts: PendingParts, { limit, ...request }: PendingRequest): Promise<Pending> {
  const { workspace, notebook } = parts;
  const period = await periodOf(workspace.git, request, 'branch');
  const notes = await notebook.all();
  const notesOn = notesByFunction(notes.filter((note) => !isClosed(note)));
  const lacksNote = (place: FunctionPlace): boolean => notesOn(place).length === 0;
  if (!period.head && !(await workspace.git.text('rev-parse', '--git-dir'))) {
    const edited = (await editedFunctions(parts, period)).filter(lacksNote);
    const totals = { commits: 0, functions: edited.length };
    return { range: period.label, commits: [], functions: edited.slice(0, limit), totals };
  }

  const changes = await changesIn(workspace, period, { withFunctions: true });
  const isCovered = commitCoverOf(notes, await noteCarriersOf(workspace, period), changes);
  const functionsOf = functionsByCommit(changes);
  const uncovered = await mapPaced(committedOf(changes.work), (work) => {
    const changed = { ...work, functions: functionsOf(work.commit.hash) };
    return isCovered(changed) ? [] : [changed];
  });
  const open = uncovered.flat();
  const commits: PendingCommit[] = [];
  for (const { commit, files, functions, writings } of open.slice(0, limit)) {
    const { hash, subject, author, authored } = commit;
    const target = functions[0]?.target ?? files.find((path) => statOf(workspace.absolutePath(path))?.isFile());
    const sessions = await sessionsBehind(parts, [writings]);
    commits.push({ hash, subject, author, time: new Date(authored).toISOString(), files, functions, sessions, target });
  }

  const unnoted = [...changes.functions].filter(([place]) => lacksNote(place)).sort(byUrgency);
  const functions: PendingFunction[] = [];
  for (const [place, own] of unnoted.slice(0, limit)) {
    const sessions = await sessionsBehind(
      parts,
      own.map((change) => [change]),
    );
    const hashes = own.flatMap(({ commit }) => commit?.hash ?? []);
    functions.push({ ...place, uncommitted: hashes.length < own.length, commits: hashes, sessions });
  }
  return { range: period.label, commits, functions, totals: { commits: open.length, functions: unnoted.length } };
}

type Changed = [FunctionPlace, FunctionChange[]];

function byUrgency([one, ones]: Changed, [other, others]: Changed): number {
  const isUncommitted = ([newest]: FunctionChange[]): number => Number(!newest?.commit);
  const sizeOf = (changes: FunctionChange[]): number => sumOf(changes, ({ keys }) => keys.size);
  return (
    isUncommitted(others) - isUncommitted(ones) ||
    Number(isTestFile(one.path)) - Number(isTestFile(other.path)) ||
    others.length - ones.length ||
    sizeOf(others) - sizeOf(ones)
  );
}

function functionsByCommit({ functions }: RecentChanges): (hash: string) => FunctionPlace[] {
  const byCommit = new Map<string | undefined, Changed[]>();
  for (const [place, changes] of functions)
    for (const change of changes) addTo(byCommit, change.commit?.hash, [place, [change]]);
  return (hash) => (byCommit.get(hash) ?? []).sort(byUrgency).map(([place]) => place);
}

async function sessionsBehind({ store }: PendingParts, changes: readonly Writing[][]): Promise<SessionBehind[]> {
  if (!store.exists()) return [];
  await yieldToOthers();
  return store.read((index) => sessionsOf(index, new Map(changes.flatMap((each) => [...sharesOf(index, each)]))));
}

/** Without git, what has changed is what agents edited. */
async function editedFunctions(parts: PendingParts, period: Period): Promise<PendingFunction[]> {
  const { workspace, store } = parts;
  const all = store.exists() ? await listFiles(workspace) : [];
  const paths = await store.read((index) =>
    all.filter((path) => index.edits.ofFile(path).some(({ time }) => isWithin(period, time))),
  );
  const edited: [PendingFunction, number][] = [];
  for (const source of await functionsIn(workspace, paths)) {
    const edits = await editsOfFunctions(parts, source);
    for (const [at, { place }] of source.functions.entries()) {
      const shares: Shares = new Map(edits[at]?.filter(({ time }) => isWithin(period, time)).map((edit) => [edit, 1]));
      const sessions = await store.read((index) => sessionsOf(index, shares));
      if (shares.size > 0) edited.push([{ ...place, uncommitted: true, commits: [], sessions }, shares.size]);
    }
  }
  return edited.sort(([, a], [, b]) => b - a).map(([each]) => each);
}
