import { hasForeignPath } from '../code/foreign-files';
import { SourceFiles, type SourceFile } from '../code/source-file';
import type { CodeSymbol } from '../code/symbols';
import type { IndexedEdit } from '../index/edit-table';
import type { IndexedMishap } from '../index/lesson-table';
import type { IndexedSession } from '../index/session-table';
import type { Parts } from '../parts';
import { addTo, groupBy, unique } from '../support/collections';
import { statOf } from '../support/files';
import { mapPaced } from '../support/pacing';
import { isAbsolutePath } from '../support/recorded-path';
import { canFail } from '../troubles/failures';
import type { Trouble } from '../troubles/mishap';
import { evidenceOf } from './evidence';
import type { Dangers, DangersRequest, DangerZone } from './results';
import { functionFinder } from './touched-functions';

const DEFAULT_LIMIT = 10;
const SHOWN_INCIDENTS = 3;
const MIN_TROUBLED = 2;
/** A place's own record is counted among this many edits at the usual rate. */
const ASSUMED_EDITS = 6;
/** The usual rate, likewise, among this many at a low one: a young workspace cannot show what is usual. */
const ASSUMED_WORKSPACE = { edits: 30, rate: 0.05 };
const MIN_TIMES_USUAL = 1.5;
/** Parsing is what takes time, so only the most troubled files are searched for functions. */
const MAX_PARSED = 12;

interface Tally {
  path: string;
  symbol?: CodeSymbol;
  edits: number;
  mishaps: IndexedMishap[];
}

const countTurns = (edits: readonly { session: number; turn: number }[]): number =>
  unique(edits.map(({ session, turn }) => `${session} ${turn}`)).length;

/** A mishap belongs to a function that was both edited before it and mended after it, or that its error names. */
async function talliesOfFunctions(file: SourceFile, edits: readonly IndexedEdit[], whole: Tally): Promise<Tally[]> {
  const functionsOf = functionFinder(file, await file.symbols());
  const byFunction = new Map<CodeSymbol, IndexedEdit[]>();
  for (const edit of edits) for (const symbol of functionsOf(edit)) addTo(byFunction, symbol, edit);
  return [...byFunction].map(([symbol, own]) => {
    const hasAny = (keys: readonly number[]): boolean => own.some(({ key }) => keys.includes(key));
    const mishaps = whole.mishaps.filter(
      ({ trouble, causes, repairs, quote }) =>
        hasAny(causes) &&
        (trouble === 'revert' || hasAny(repairs) || quote.split(/[^\p{L}\d_$]/u).includes(symbol.name)),
    );
    return { path: file.path, symbol, edits: countTurns(own), mishaps };
  });
}

function zoneOf(
  { path, symbol, edits, mishaps }: Tally,
  score: number,
  sessions: readonly IndexedSession[],
): DangerZone {
  const count = (kind: Trouble): number => mishaps.filter(({ trouble }) => trouble === kind).length;
  const latest = mishaps.toSorted((a, b) => b.time - a.time).slice(0, SHOWN_INCIDENTS);
  return {
    path,
    ...(symbol && { symbol: symbol.qualifiedName, start: symbol.start, end: symbol.end }),
    edits,
    troubled: mishaps.length,
    failures: count('failure'),
    reverts: count('revert'),
    corrections: count('correction'),
    score,
    incidents: latest.flatMap((mishap) => {
      const session = sessions.find(({ id }) => id === mishap.session);
      return session ? [{ ...evidenceOf(session, mishap, mishap.quote), trouble: mishap.trouble }] : [];
    }),
  };
}

export async function dangerZones(
  { store, workspace }: Parts,
  { paths = [], limit }: DangersRequest,
): Promise<Dangers> {
  const isWanted = workspace.scopeOf(paths);
  const { sessions, usualRate, prior, suspects } = await store.read((index) => {
    const changes = index.edits.changes().filter(({ path }) => !isAbsolutePath(path));
    store.sessions.learn(index);
    const mishaps = index.lessons.mishaps();
    const [changesByPath, mishapsByPath] = [groupBy(changes, ({ path }) => path), groupBy(mishaps, ({ path }) => path)];
    const exists = (path: string): boolean => statOf(workspace.absolutePath(path))?.isFile() ?? false;
    const tallies = unique([...mishapsByPath.keys(), ...index.edits.movedPaths()]).flatMap((path) => {
      if (!isWanted(path) || hasForeignPath(path) || !exists(path)) return [];
      const names = [path, ...index.edits.formerPathsOf(path).filter((former) => !exists(former))];
      const own = names.flatMap((name) => mishapsByPath.get(name) ?? []);
      const edits = countTurns(names.flatMap((name) => changesByPath.get(name) ?? []));
      return own.length >= MIN_TROUBLED ? [{ path, names, edits, mishaps: own }] : [];
    });
    const { edits, rate } = ASSUMED_WORKSPACE;
    // Tests and prose are seldom blamed, and would make any code look dangerous beside them.
    const [troubled = 0, all = 0] = [mishaps, changes].map((some) => some.filter(({ path }) => canFail(path)).length);
    return {
      sessions: index.sessions.all(),
      usualRate: troubled / Math.max(1, all),
      prior: (troubled + edits * rate) / (all + edits),
      suspects: tallies.sort((a, b) => b.mishaps.length - a.mishaps.length),
    };
  });
  const scoreOf = ({ edits, mishaps }: Tally): number =>
    (mishaps.length + ASSUMED_EDITS * prior) / (edits + ASSUMED_EDITS);
  const isDangerous = (tally: Tally): boolean =>
    tally.mishaps.length >= MIN_TROUBLED && scoreOf(tally) >= MIN_TIMES_USUAL * prior;

  // The shared cache is small, and holds the files that are being hovered over.
  const files = new SourceFiles(workspace);
  const tallies = await mapPaced(suspects.entries(), async ([rank, whole]): Promise<Tally[]> => {
    const file = rank < MAX_PARSED ? files.find(whole.path) : undefined;
    const edits = file ? await store.read((index) => whole.names.flatMap((name) => index.edits.ofFile(name))) : [];
    const functions = file ? (await talliesOfFunctions(file, edits, whole)).filter(isDangerous) : [];
    // Functions that one incident after another hit together are one zone, and so is a file with its only sore spot.
    const told = new Set<IndexedMishap>();
    return [...functions.sort((a, b) => scoreOf(b) - scoreOf(a)), whole].filter(isDangerous).filter(({ mishaps }) => {
      const isNew = mishaps.some((mishap) => !told.has(mishap));
      for (const mishap of mishaps) told.add(mishap);
      return isNew;
    });
  });
  const ranked = tallies.flat().sort((a, b) => scoreOf(b) - scoreOf(a) || a.path.localeCompare(b.path));
  const zones = ranked.slice(0, limit ?? DEFAULT_LIMIT).map((tally) => zoneOf(tally, scoreOf(tally), sessions));
  return { zones, total: ranked.length, usualRate };
}
