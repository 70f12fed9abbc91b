import { listFiles } from '../code/file-list';
import { isInForce } from '../notes/note';
import type { Parts } from '../parts';
import { groupBy } from '../support/collections';
import type { Workspace } from '../workspace/workspace';
import { fileVersionsOf, historyVersionOf, openCache, saveCache, type KnownFile } from './facts-cache';
import { factsOf, MAX_COMMITS, type FunctionFacts } from './function-facts';
import { functionsIn, mayHoldFunctions, notesByFunction } from './functions';
import type { Cover, Coverage, CoverageRequest, CoveredFunction } from './results';

type CoverageParts = Pick<Parts, 'workspace' | 'store' | 'files' | 'notebook'>;

/** Which functions have a note, only evidence, or nothing. */
export async function coverageOf(parts: CoverageParts, { paths, only, limit }: CoverageRequest): Promise<Coverage> {
  const { workspace, notebook } = parts;
  const head = await workspace.git.head();
  const facts = await factsUnder(parts, await filesUnder(workspace, paths ?? []), head);
  const notesOn = notesByFunction((await notebook.all()).filter(isInForce));
  const all = facts.map(({ hasEvidence, ...place }): CoveredFunction => {
    const notes = notesOn(place).map(({ id }) => id);
    return { ...place, cover: notes.length > 0 ? 'note' : hasEvidence ? 'evidence' : 'nothing', notes };
  });
  const having = (cover: Cover): CoveredFunction[] => all.filter((each) => each.cover === cover);
  const chosen = (only ? having(only) : all).toSorted((a, b) => b.changes - a.changes);
  const isCutShort = head && (await workspace.git.text('rev-list', `--skip=${MAX_COMMITS}`, '-1', head, '--'));
  return {
    functions: chosen.slice(0, limit),
    total: chosen.length,
    totals: {
      functions: all.length,
      note: having('note').length,
      evidence: having('evidence').length,
      nothing: having('nothing').length,
    },
    countedFrom: head ? 'commits' : 'edits',
    commitsRead: isCutShort ? MAX_COMMITS : undefined,
  };
}

async function filesUnder(workspace: Workspace, given: readonly string[]): Promise<string[]> {
  const isWanted = workspace.scopeOf(given);
  return (await listFiles(workspace)).filter((path) => isWanted(path) && mayHoldFunctions(path));
}

/** Only what may have changed since last time is worked out again. */
async function factsUnder(parts: CoverageParts, paths: string[], head: string | undefined): Promise<FunctionFacts[]> {
  const cache = openCache(parts);
  const history = historyVersionOf(parts.workspace, head);
  const versions = await fileVersionsOf(parts, paths);
  const knownOf = (path: string): KnownFile | undefined => {
    const known = cache.files.get(path);
    return known?.version === versions.get(path) ? known : undefined;
  };
  const changed = paths.filter((path) => knownOf(path)?.history !== history);
  const knownFacts = (): FunctionFacts[] => paths.flatMap((path) => cache.files.get(path)?.functions ?? []);
  if (changed.length === 0) return knownFacts();
  const sources = await functionsIn(parts.workspace, changed);
  const failures = parts.workspace.git.failures;
  const facts = groupBy(await factsOf(parts, sources, head, (path) => knownOf(path)?.functions), ({ path }) => path);
  // Facts that were worked out while git failed match no version, so they are worked out again next time.
  const isSound = parts.workspace.git.failures === failures;
  for (const path of changed)
    cache.files.set(path, {
      version: (isSound && versions.get(path)) || '',
      history,
      functions: facts.get(path) ?? [],
    });
  saveCache(parts, cache);
  return knownFacts();
}
