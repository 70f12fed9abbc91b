import { changesSubstance, type FileDiff } from '../code/history/file-diff';
import type { Revision } from '../git/revisions';
import { writingsOf, type Writing } from './authors';

/** What a commit, or the working copy, changed that a person might have to explain. */
export interface Work {
  commit?: Revision;
  /** The most changed first. */
  files: string[];
  writings: Writing[];
}

export const committedOf = (work: readonly Work[]): Required<Work>[] =>
  work.flatMap(({ commit, ...rest }) => (commit ? [{ commit, ...rest }] : []));

const LOCK_FILE =
  /(?:^|\/)(?:[^/]*\.lock(?:b|file)?|[^/]*[.-]lock\.(?:json|ya?ml|hcl)|npm-shrinkwrap\.json|go(?:\.work)?\.sum|Package\.resolved)$/;

/** Notes, lock files and formatting need no explaining. */
export function workOf(commit: Revision | undefined, all: readonly FileDiff[]): Work {
  const pathOf = ({ from, to }: FileDiff): string => to ?? from ?? '';
  const sizeOf = ({ added, removed }: FileDiff): number => added.size + removed.size;
  const diffs = all
    .filter((diff) => !pathOf(diff).startsWith('.backstory/') && !LOCK_FILE.test(pathOf(diff)))
    .filter(changesSubstance)
    .sort((a, b) => sizeOf(b) - sizeOf(a));
  return { commit, files: diffs.map(pathOf), writings: writingsOf(diffs, commit?.time) };
}
