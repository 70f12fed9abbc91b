import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { attribute } from '../attribution/attribution';
import { traceSymbol } from '../attribution/lineage';
import type { CommittedLine } from '../code/history/committed';
import { followBack, type Trails } from '../code/history/function-trails';
import { patternsFor } from '../code/history/git-diffs';
import { revisionsOf } from '../git/revisions';
import type { IndexedEdit } from '../index/edit-table';
import type { Parts } from '../parts';
import { tally, unique } from '../support/collections';
import { spanOf, type FileOfFunctions, type FoundFunction } from './functions';
import type { FunctionPlace } from './results';

/** What git and the transcripts say of a function. */
export interface FunctionFacts extends FunctionPlace {
  changes: number;
  hasEvidence: boolean;
}

export const MAX_COMMITS = 10_000;

/** The edits that agents made to each function of a file, newest first, as `why` finds them. */
export async function editsOfFunctions(
  { store, files }: Pick<Parts, 'store' | 'files'>,
  { file, functions }: FileOfFunctions,
  committed: readonly CommittedLine[] = [],
): Promise<IndexedEdit[][]> {
  const symbols = await file.symbols();
  await yieldToOthers();
  const attribution = await store.read((index) => attribute({ table: index.edits, files }, file, committed));
  if (attribution.edits.length === 0 && !attribution.claims.some(Boolean)) return functions.map(() => []);
  const edits: IndexedEdit[][] = [];
  for (const { symbol } of functions) {
    await yieldToOthers();
    const isOnlyOfName = symbols.every((other) => other === symbol || other.name !== symbol.name);
    const { touches } = await store.read(({ edits: table }) =>
      traceSymbol({ table, files, past: { added: new Set(), versions: [] } }, attribution, symbol, isOnlyOfName),
    );
    edits.push(touches.map(({ edit }) => edit));
  }
  return edits;
}

/** With no `head`, changes are counted from the agents' edits. `earlier` gives facts whose evidence still holds. */
export async function factsOf(
  parts: Pick<Parts, 'workspace' | 'store' | 'files'>,
  sources: readonly FileOfFunctions[],
  head: string | undefined,
  earlier: (path: string) => readonly FunctionFacts[] | undefined,
): Promise<FunctionFacts[]> {
  const { workspace, store } = parts;
  const hasEdits = sources.length > 0 && store.exists() && (await store.read((index) => index.edits.count())) > 0;
  const needsEdits = ({ file }: FileOfFunctions): boolean => hasEdits && !(head && earlier(file.path));
  const counts = new Map<FoundFunction, number>();
  const blamed = new Map<FileOfFunctions, CommittedLine[]>();
  const today: Trails<FoundFunction, CommittedLine> = new Map();
  for (const source of sources) {
    const { file, functions } = source;
    // Attribution needs each line's commit. The same pass gives them, where `git blame` would run once a file.
    const lines = needsEdits(source) ? file.prints.map((print, at) => ({ ...print, line: at + 1 })) : [];
    blamed.set(source, lines);
    today.set(file.path, {
      spans: new Map(functions.map((each) => [each, spanOf(file, each.symbol)])),
      lines: new Map(lines.map((each) => [each, each.line])),
    });
  }
  if (head && sources.length > 0) {
    const commits = await revisionsOf(workspace.git, `--max-count=${MAX_COMMITS}`, head);
    const patterns = unique(sources.flatMap(({ file }) => patternsFor(file.path)));
    await followBack(workspace, { head, commits, patterns }, today, {
      changed: (each) => tally(counts, each),
      wrote: (line, commit, place) => (line.commit ??= commit && { hash: commit.hash, time: commit.time, ...place }),
    });
  }
  const facts: FunctionFacts[] = [];
  for (const source of sources) {
    const edits = needsEdits(source) ? await editsOfFunctions(parts, source, blamed.get(source)) : [];
    source.functions.forEach((each, at) => {
      const turns = new Set(edits[at]?.map(({ session, turn }) => `${session} ${turn}`)).size;
      const hasEvidence = turns > 0 || earlier(source.file.path)?.[at]?.hasEvidence === true;
      facts.push({ ...each.place, changes: head ? (counts.get(each) ?? 0) : turns, hasEvidence });
    });
  }
  return facts;
}
