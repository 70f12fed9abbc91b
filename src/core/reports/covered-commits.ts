import { carriersOf, type Revision } from '../git/revisions';
import { isClosed, NOTES_FOLDER } from '../notes/note';
import type { PlacedNote } from '../notes/placed-note';
import { unique } from '../support/collections';
import type { Workspace } from '../workspace/workspace';
import { overlap } from './functions';
import type { Period } from './period';
import type { RecentChanges } from './recent-changes';
import type { FunctionPlace } from './results';

export interface ChangedCode {
  commit: Revision;
  files: readonly string[];
  functions: readonly FunctionPlace[];
}

/** The commit that added each file of the notes folder. */
export const noteCarriersOf = ({ git }: Workspace, { head, range }: Period): Promise<Map<string, string>> =>
  carriersOf(git, NOTES_FOLDER, head ? unique([head, range?.tip ?? head]) : []);

const confirmationsOf = ({ id, history }: PlacedNote): PlacedNote['history'] =>
  history.filter(({ action, note, undone }) => action === 'confirm' && note === id && !undone);

/** Tells whether a commit has a note: one that it carries, that came from it, or that is on what it changed. */
export function commitCoverOf(
  notes: readonly PlacedNote[],
  carriers: ReadonlyMap<string, string>,
  { work, walked }: RecentChanges,
): (changed: ChangedCode) => boolean {
  const carrying = new Set(
    notes.flatMap((note) => [note, ...confirmationsOf(note)]).map(({ file }) => carriers.get(file)),
  );
  const withWork = new Set(work.flatMap(({ commit }) => commit?.hash ?? []));

  // A note's commit is HEAD unless another was named, and so it may only be the one before the note's own change.
  const cameFrom = (note: PlacedNote, { commit: { hash }, files }: ChangedCode): boolean => {
    // An imported note may stand for several commits.
    if (Array.isArray(note.extra.commits) && note.extra.commits.includes(hash)) return true;
    if (!note.commit || !hash.startsWith(note.commit.toLowerCase())) return false;
    const wasNamed = walked.some(
      ({ parents, time }) => parents.includes(hash) && time + 1000 < Date.parse(note.created),
    );
    if (note.origin !== undefined || wasNamed) return true;
    const isBroad = note.scope === 'project' || (note.scope === 'folder' && files.some(isUnder(note.path)));
    return isBroad && !withWork.has(carriers.get(note.file) ?? '');
  };

  const isOn = (note: PlacedNote, { commit, files, functions }: ChangedCode): boolean => {
    const { path = '', lines, symbol, stale, orphaned } = note;
    if (isClosed(note) || orphaned) return false;
    const own = functions.filter((place) => place.path === path);
    const isOnFunction = own.some(
      (place) => lines && overlap(lines, place) && `${place.symbol}.`.startsWith(symbol ? `${symbol}.` : ''),
    );
    // Written before the commit, but on the code as it is now.
    if (isOnFunction && symbol !== undefined && !stale && note.origin === undefined) return true;
    const isSince = [note, ...confirmationsOf(note)].some(({ created }) => Date.parse(created) >= commit.authored);
    if (!isSince) return false;
    if (!lines) return own.length > 0 || files.includes(path);
    return isOnFunction || (symbol === undefined && own.length === 0 && files.includes(path));
  };

  return (changed) =>
    carrying.has(changed.commit.hash) || notes.some((note) => cameFrom(note, changed) || isOn(note, changed));
}

const isUnder =
  (folder = '') =>
  (path: string): boolean =>
    path.startsWith(folder);
