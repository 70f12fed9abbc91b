import { posix } from 'node:path';
import type { Git } from '../git/git';
import type { SourceFile } from './source-file';

/** Code that nobody here wrote, though it may be committed. */

const FOLDERS = ['node_modules', 'vendor', 'third_party', 'generated', '__generated__'];
const ENDINGS = ['.min.js', '-min.js', '.js.map'];
const GENERATED = /^\W+(?:@generated\b|(?:Code |Auto-?)?generated\b.*\bDO NOT EDIT)/im;
const HEADER_LINES = 10;
/** The mean length of a line, past which a file is minified. */
const MINIFIED = 250;

export const hasForeignPath = (path: string): boolean =>
  ENDINGS.some((ending) => path.endsWith(ending)) ||
  posix
    .dirname(path)
    .split('/')
    .some((folder) => FOLDERS.includes(folder));

/** The same as git's pathspecs. A bundle's diffs can outweigh all the others. */
export const WITHOUT_FOREIGN_PATHS: readonly string[] = [
  ...FOLDERS.flatMap((folder) => [`${folder}/*`, `*/${folder}/*`]),
  ...ENDINGS.map((ending) => `*${ending}`),
].map((pattern) => `:(exclude)${pattern}`);

export function looksGenerated({ lines }: SourceFile): boolean {
  const size = lines.reduce((sum, { length }) => sum + length, 0);
  return (
    size > MINIFIED * Math.max(lines.length, HEADER_LINES) || GENERATED.test(lines.slice(0, HEADER_LINES).join('\n'))
  );
}

/** Those of these files that `.gitattributes` calls generated or vendored, as GitHub reads it. */
export async function markedAsForeign(git: Git, paths: readonly string[]): Promise<Set<string>> {
  const attributes = ['linguist-generated', 'linguist-vendored'];
  const output = await git.piped(paths.join('\0'), 'check-attr', '-z', '--stdin', ...attributes);
  const rows = output?.toString().matchAll(/([^\0]*)\0[^\0]*\0([^\0]*)\0/g) ?? [];
  return new Set([...rows].flatMap(([, path = '', value]) => (value === 'set' || value === 'true' ? [path] : [])));
}
