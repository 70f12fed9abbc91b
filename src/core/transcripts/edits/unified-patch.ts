import { resolvePath } from '../../support/recorded-path';
import { splitLines } from '../../text/decode';
import type { Edit } from '../session';
import { parseUnifiedDiff } from './hunks';

const NO_FILE = '/dev/null';
const SWAPPED: Record<string, string> = { '+': '-', '-': '+' };

const pathIn = (header: string): string =>
  header
    .slice('+++ '.length)
    .replace(/\t.*/, '')
    .trim()
    .replace(/^"(.*)"$/, '$1')
    .replace(/^[ab]\//, '');

/**
 * The edits of a patch for `git apply` or `patch`, which may cover several files. The line counts in its headers are
 * not relied on: models get them wrong, and apply the patch with `--recount`.
 */
export function patchEdits(patch: string, folder: string, isReversed = false): Edit[] {
  const lines = splitLines(patch);
  const starts = lines.flatMap((line, at) =>
    line.startsWith('--- ') && lines[at + 1]?.startsWith('+++ ') && lines[at + 2]?.startsWith('@@') ? [at] : [],
  );
  return starts.map((start, nth): Edit => {
    const names = lines.slice(start, start + 2).map(pathIn);
    const [from = '', to = ''] = isReversed ? names.reverse() : names;
    if (to === NO_FILE) return { kind: 'edit', path: resolvePath(folder, from), action: 'delete', hunks: [] };
    const body = lines.slice(start + 2, starts[nth + 1]);
    const diff = isReversed ? body.map((line) => line.replace(/^[-+]/, (mark) => SWAPPED[mark] ?? mark)) : body;
    const isRenamed = lines.slice(Math.max(0, start - 3), start).some((line) => line.startsWith('rename to '));
    return {
      kind: 'edit',
      path: resolvePath(folder, to),
      action: from === NO_FILE ? 'create' : 'update',
      ...(isRenamed && { movedFrom: resolvePath(folder, from) }),
      hunks: parseUnifiedDiff(diff.join('\n')),
    };
  });
}

/** How a call of `git apply`, `git am` or `patch` changes files. Undefined for other programs, and for a call that only checks. */
export function patchCallOf([program, ...args]: readonly string[]): { file?: string; isReversed: boolean } | undefined {
  const verb = args.findIndex((arg) => arg === 'apply' || arg === 'am');
  const applies = program === 'patch' || (program === 'git' && verb >= 0 && verb <= 2);
  if (!applies || args.some((arg) => /^--(?:check|stat|numstat|summary|dry-run|cached)$/.test(arg))) return undefined;
  return {
    file: args.find((arg) => /\.(?:patch|diff)$/.test(arg)),
    isReversed: args.some((arg) => /^(?:-[a-z]*R|--reverse)/.test(arg)),
  };
}
