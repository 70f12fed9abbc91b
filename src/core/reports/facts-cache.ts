import { join } from 'node:path';
import * as v from 'valibot';
import { version } from '../../../package.json';
import { MAX_CLOCK_SKEW_MS } from '../attribution/commit-times';
import { ignoredCommitsOf, shallowCommitsOf } from '../git/checkout';
import { INDEX_LAYOUT } from '../index/schema';
import type { Parts } from '../parts';
import { sumOf } from '../support/collections';
import { replaceFile, statOf, textOf, versionOf } from '../support/files';
import { mapPaced } from '../support/pacing';
import { hashOf } from '../text/hash';
import type { Workspace } from '../workspace/workspace';
import type { FunctionFacts } from './function-facts';

const FACTS = v.object({
  ...{ path: v.string(), symbol: v.string(), start: v.number(), end: v.number(), target: v.string() },
  ...{ changes: v.number(), hasEvidence: v.boolean() },
});
const FILE = v.object({ version: v.string(), history: v.number(), functions: v.array(FACTS) });
const SAVED = v.object({ basis: v.number(), files: v.array(v.tuple([v.string(), FILE])) });

export interface KnownFile {
  /** Of the file, and of the edits that can have written it. The evidence rests on this alone. */
  version: string;
  /** Of the commits, from which the changes are counted. */
  history: number;
  functions: FunctionFacts[];
}

export interface FactsCache {
  /** Changes with the program and with what the user has excluded. */
  basis: number;
  /** By path. */
  files: Map<string, KnownFile>;
}

type CacheParts = Pick<Parts, 'workspace' | 'store'>;

const inMemory = new WeakMap<Parts['store'], FactsCache>();
const pathOf = ({ store }: CacheParts): string => join(store.folder, 'coverage.json');

export const historyVersionOf = (workspace: Workspace, head = ''): number =>
  hashOf(head, [...shallowCommitsOf(workspace.checkout), ...ignoredCommitsOf(workspace.checkout)].join());

/** An edit that was made after a file was last written is not in it, so a running session leaves most files as they are. */
export async function fileVersionsOf(
  { workspace, store }: CacheParts,
  paths: readonly string[],
): Promise<Map<string, string>> {
  const times = store.exists() ? await store.read(({ edits }) => edits.earliestTimes()) : [];
  const versions = await mapPaced(paths, (path) => {
    const file = workspace.absolutePath(path);
    const written = (statOf(file)?.mtimeMs ?? 0) + MAX_CLOCK_SKEW_MS;
    // The one that is added makes an undated edit count.
    return [path, `${versionOf(file)} ${sumOf(times, (time) => (time <= written ? time + 1 : 0))}`] as const;
  });
  return new Map(versions);
}

/** What is known from last time. */
export function openCache(parts: CacheParts): FactsCache {
  const { store } = parts;
  const basis = hashOf(version, String(INDEX_LAYOUT.format), store.choices.exclusions.signature);
  const known = inMemory.get(store) ?? read(pathOf(parts));
  const cache: FactsCache = known?.basis === basis ? known : { basis, files: new Map() };
  inMemory.set(store, cache);
  return cache;
}

/** A workspace that has no store does not get one for this. */
export function saveCache(parts: CacheParts, { basis, files }: FactsCache): void {
  try {
    if (parts.store.exists()) replaceFile(pathOf(parts), JSON.stringify({ basis, files: [...files] }), 'private');
  } catch {
    // The disk may be full or read-only, and the answer is the same without it.
  }
}

function read(path: string): FactsCache | undefined {
  try {
    const { basis, files } = v.parse(SAVED, JSON.parse(textOf(path) ?? ''));
    return { basis, files: new Map(files) };
  } catch {
    return undefined;
  }
}
