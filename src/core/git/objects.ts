import type { Git } from './git';

/** A commit's name from a note or another tool's record. Nothing else of theirs may reach git as a revision. */
export const isCommitHash = (text: string | undefined): boolean => /^[\da-f]{7,64}$/i.test(text ?? '');

/** A name with a line break would be read as two. */
const batchOf = (names: readonly string[]): string =>
  names.map((name) => `${/[\r\n]/.test(name) ? '' : name}\n`).join('');

export interface Blob {
  hash: string;
  size: number;
}

/** The content of each object, named by its hash or as `REVISION:PATH`, in one run of git. */
export async function readObjects(git: Git, names: readonly string[]): Promise<(Buffer | undefined)[]> {
  if (names.length === 0) return [];
  return contentsIn((await git.piped(batchOf(names), 'cat-file', '--batch')) ?? Buffer.alloc(0), names);
}

function contentsIn(output: Buffer, names: readonly string[]): (Buffer | undefined)[] {
  let at = 0;
  return names.map(() => {
    const start = output.indexOf('\n', at) + 1 || output.length;
    const size = /^[\da-f]+ \w+ (\d+)\n$/.exec(output.toString('utf8', at, start))?.[1];
    at = size === undefined ? start : start + Number(size) + 1;
    return size === undefined ? undefined : output.subarray(start, at - 1);
  });
}

/** Git gives up on a whole batch at the first object that a partial clone lacks, so each is then asked for alone. */
async function patientBatch(git: Git, names: readonly string[], mode: '--batch' | '--batch-check'): Promise<Buffer> {
  if (names.length === 0) return Buffer.alloc(0);
  const output = await git.piped(batchOf(names), 'cat-file', mode);
  if (output || names.length === 1) return output ?? Buffer.from('missing\n');
  const outputs: Buffer[] = [];
  for (const name of names) outputs.push(await patientBatch(git, [name], mode));
  return Buffer.concat(outputs);
}

/** As `readObjects`, for a few objects of which a partial clone may lack some. */
export const readFewObjects = async (git: Git, names: readonly string[]): Promise<(Buffer | undefined)[]> =>
  contentsIn(await patientBatch(git, names, '--batch'), names);

/** The hash and size of a few blobs, without reading them. */
export async function findBlobs(git: Git, names: readonly string[]): Promise<(Blob | undefined)[]> {
  const rows = (await patientBatch(git, names, '--batch-check')).toString().split('\n');
  return names.map((_, at) => {
    const [, hash, size] = /^([\da-f]+) blob (\d+)$/.exec(rows[at] ?? '') ?? [];
    return hash === undefined ? undefined : { hash, size: Number(size) };
  });
}

/** One commit's note, from the first of these refs that has one. A large ref is not listed for it. */
export async function gitNoteOn(git: Git, refs: readonly string[], commit: string): Promise<Buffer | undefined> {
  const paths = [0, 2, 4, 6].map((split) => commit.slice(0, split).replace(/../g, '$&/') + commit.slice(split));
  const names = refs.flatMap((ref) => paths.map((path) => `${ref}:${path}`));
  return (await readFewObjects(git, names)).find((note) => note !== undefined);
}

/** The blob of each note in a notes ref, by the object that it annotates. */
export async function gitNotesIn(git: Git, ref: `refs/${string}`): Promise<Map<string, string>> {
  const rows = (await git.text('ls-tree', '-r', '--full-tree', ref, '--')) ?? '';
  const notes = [...rows.matchAll(/^\d+ blob ([\da-f]+)\t([\da-f/]{40,})$/gm)];
  return new Map(notes.map(([, blob = '', path = '']) => [path.replaceAll('/', ''), blob]));
}

/** The objects that these revisions lead to and a partial clone lacks. Git gives up on a batch that names one. */
export async function missingObjectsOf(git: Git, revisions: readonly string[]): Promise<Set<string>> {
  const listed = await git.text('rev-list', '--objects', '--missing=print', '--ignore-missing', ...revisions, '--');
  return new Set(listed?.match(/(?<=^\?)[\da-f]+$/gm));
}
