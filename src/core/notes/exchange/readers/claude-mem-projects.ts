import { join, posix } from 'node:path';
import { groupBy, unique } from '../../../support/collections';
import { statOf } from '../../../support/files';
import { parseJson, type Json } from '../../../support/json';
import { isAbsolutePath, normalizePath } from '../../../support/recorded-path';
import { asWord, asWords } from '../draft';
import type { Source } from '../source';

/** claude-mem knows a project only by its folder's name, so the files that a session names must tell the rest. */

type Verdict = 'ours' | 'foreign' | 'unknown';

/** JSON text, a list, or one bare value. */
export const listIn = (value: unknown): string[] =>
  asWords(typeof value === 'string' && value.trimStart().startsWith('[') ? (parseJson(value) ?? value) : value).filter(
    (each) => each !== 'null',
  );

export const sessionOf = (row: Json): string => asWord(row.memory_session_id ?? row.sdk_session_id ?? row.session_id);
export const filesOf = (row: Json): { modified: string[]; read: string[] } => ({
  modified: listIn(row.files_modified ?? row.files_edited),
  read: listIn(row.files_read),
});

const projectOf = (row: Json): string => asWord(row.merged_into_project) || asWord(row.project);
const pathsOf = (rows: readonly Json[]): string[] =>
  unique(rows.flatMap((row) => Object.values(filesOf(row)).flat())).map(normalizePath);

/** The rows that are about this workspace. */
export async function ownRowsOf(rows: readonly Json[], isExport: boolean, source: Source): Promise<Json[]> {
  const { paths, parts } = source;
  const names = new Set([...paths.roots, ...parts.workspace.remotes()].map((path) => posix.basename(path)));
  const projects = groupBy(rows, projectOf);
  const ours: Json[] = [];
  for (const [project, own] of projects) {
    const isNamesake = names.has(project.split('/')[0] ?? '');
    const isOnly = source.isGiven && projects.size === 1;
    if (isNamesake || isOnly || (source.isGiven && (await isRenamed(own, source))))
      ours.push(...(await ownSessionsOf(project, own, isExport && isOnly, source)));
    else ours.push(...own.filter((row) => editsOnlyHere(row, source)));
  }
  return ours;
}

/** A session that was begun in the folder above goes by that folder's name. */
function editsOnlyHere(row: Json, { paths }: Source): boolean {
  const { modified } = filesOf(row);
  return modified.length > 0 && modified.every((path) => paths.local(path) !== undefined);
}

const MIN_TELLING_FILES = 3;

/** On another machine, the project's folder may have another name. */
async function isRenamed(rows: readonly Json[], { paths }: Source): Promise<boolean> {
  const files = pathsOf(rows);
  const known = await paths.countKnown(files.filter((path) => path.includes('/')));
  return known >= MIN_TELLING_FILES && known * 2 > files.length;
}

/** A session that names no file goes with the others of its name, unless a namesake makes that a guess. */
async function ownSessionsOf(
  project: string,
  rows: readonly Json[],
  isAdopted: boolean,
  source: Source,
): Promise<Json[]> {
  const judged: { session: Json[]; verdict: Verdict | 'elsewhere' }[] = [];
  for (const session of groupBy(rows, sessionOf).values())
    judged.push({ session, verdict: await judge(project, pathsOf(session), source) });
  const count = (verdict: string): number => judged.filter((each) => each.verdict === verdict).length;
  const isShared = count('elsewhere') > 0 || count('foreign') > count('ours');
  const isKept = (verdict: string): boolean =>
    verdict === 'ours' || (isAdopted ? verdict !== 'elsewhere' : verdict === 'unknown' && !isShared);
  return judged.flatMap(({ session, verdict }) => (isKept(verdict) ? session : []));
}

/** `elsewhere` where its files lie in a namesake on this machine, and `foreign` where they are merely not here. */
async function judge(
  project: string,
  files: readonly string[],
  { paths, parts, isGiven }: Source,
): Promise<Verdict | 'elsewhere'> {
  const local = files.filter((path) => paths.local(path) !== undefined);
  const name = `/${posix.basename(project)}/`;
  const outside = files.filter((path) => isAbsolutePath(path) && !local.includes(path));
  const folders = outside.flatMap((path) =>
    path.includes(name) ? path.slice(0, path.indexOf(name) + name.length) : [],
  );
  const isAnother = (folder: string): boolean =>
    statOf(folder) !== undefined && (!statOf(join(folder, '.git')) || parts.workspace.isAnotherProject(folder));
  if (folders.filter(isAnother).length > local.length) return 'elsewhere';
  if (local.length > 0) return 'ours';
  // Plans and scratch files lie outside every project, and say nothing.
  const telling = files.filter((path) => isGiven || !outside.includes(path) || path.includes(name));
  if (telling.length === 0) return 'unknown';
  return (await paths.countKnown(telling)) * 2 >= telling.length ? 'ours' : 'foreign';
}
