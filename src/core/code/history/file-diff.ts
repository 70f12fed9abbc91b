import { diffArrays } from 'diff';
import { unquotedPath } from '../../git/output';
import { splitLines } from '../../text/decode';
import { declaredName } from '../declared-name';
import { essenceOf } from '../fingerprint';

/** What one commit, or the working copy, did to a file. Lines that differ only in white space are left out. */
export interface FileDiff {
  /** Its name before and after. A new file lacks the one, and a deleted file the other. */
  from?: string;
  to?: string;
  /** By line number, in order. */
  removed: Map<number, string>;
  added: Map<number, string>;
  /** Git's lines do not tell what changed: the file is binary, or not UTF-8. */
  isOpaque: boolean;
  blobs: { from?: string; to?: string };
}

/** Past this many differing lines, it is another file altogether. */
const MAX_DIFF_LENGTH = 3000;
/** Reads what git prints for one comparison with `--raw --patch -U0`. */
export function parseDiffs(output: string): FileDiff[] {
  const diffs = new Map<string, FileDiff>();
  const rows = output.split('\n');
  let named = '';
  let next = { removed: 0, added: 0 };
  let isInHunks = false;
  for (const row of rows) {
    const diff = diffs.get(named);
    if (isInHunks && diff && (row.startsWith('-') || row.startsWith('+'))) {
      const side = row.startsWith('-') ? 'removed' : 'added';
      diff[side].set(next[side]++, row.slice(1));
      diff.isOpaque ||= /\ufffd|\r./.test(row);
    } else if (row.startsWith('@@ ')) {
      const [, removed, added] = /^@@ -(\d+)\S* \+(\d+)/.exec(row) ?? [];
      [next, isInHunks] = [{ removed: Number(removed), added: Number(added) }, true];
    } else if (row.startsWith('diff --git ')) isInHunks = false;
    else if (/^(?:---|\+\+\+) "?[ab]\//.test(row)) named = unquotedPath(row.slice(4).replace(/\t$/, '')).slice(2);
    else if (row.startsWith('Binary files ')) {
      const [, name = ''] = / and ("?b\/.*) differ$/.exec(row) ?? /^Binary files (.*) and \/dev\/null/.exec(row) ?? [];
      const binary = diffs.get(unquotedPath(name).slice(2));
      if (binary) binary.isOpaque = true;
    } else if (row.startsWith(':')) {
      const listed = listedIn(row);
      diffs.set(listed.to ?? listed.from ?? '', listed);
    }
  }
  return [...diffs.values()];
}

function listedIn(row: string): FileDiff {
  const [facts = '', first = '', second = first] = row.split('\t');
  const [, , from, to, status] = facts.split(' ');
  const blobOf = (hash = ''): string | undefined => (/^0*$/.test(hash) ? undefined : hash);
  return {
    from: status === 'A' ? undefined : unquotedPath(first),
    to: status === 'D' ? undefined : unquotedPath(second),
    removed: new Map(),
    added: new Map(),
    isOpaque: false,
    blobs: { from: blobOf(from), to: blobOf(to) },
  };
}

/** The same, worked out from the two texts. */
export function diffOfTexts(names: Pick<FileDiff, 'from' | 'to'>, before: string, after: string): FileDiff {
  const lines = { removed: splitLines(before), added: splitLines(after) };
  const bare = (side: string[]): string[] => side.map((line) => line.replace(/\s/g, ''));
  const parts = diffArrays(bare(lines.removed), bare(lines.added), { maxEditLength: MAX_DIFF_LENGTH }) ?? [
    { removed: true, added: false, count: lines.removed.length },
    { removed: false, added: true, count: lines.added.length },
  ];
  const diff: FileDiff = { ...names, removed: new Map(), added: new Map(), isOpaque: false, blobs: {} };
  const passed = { removed: 0, added: 0 };
  for (const part of parts) {
    for (const side of ['removed', 'added'] as const) {
      if (!part[side] && (part.added || part.removed)) continue;
      for (let step = 0; step < part.count; step++) {
        const text = lines[side][passed[side]++] ?? '';
        if (part[side]) diff[side].set(passed[side], text);
      }
    }
  }
  return diff;
}

export const namesDeclaredIn = (lines: FileDiff['added']): Set<string> =>
  new Set([...lines.values()].flatMap((line) => declaredName(line) ?? []));

/** Braces are left out too: a diff cannot tell one function's last from the next one's. */
export const substanceOf = (lines: Iterable<string>): string => essenceOf([...lines].join('')).replace(/[{}]/g, '');

/** Not only in its formatting or its mode. */
export function changesSubstance({ from, to, removed, added, isOpaque }: FileDiff): boolean {
  if (isOpaque || from !== to) return true;
  return substanceOf(removed.values()) !== substanceOf(added.values());
}

/** For a line after the change, its number before. For an added line, that of the last line above it that was kept. */
export function numberingBefore({ removed, added }: FileDiff): (line: number) => number {
  const kept = [0];
  return (line) => {
    for (let at = kept.length; at <= line; at++) {
      let before = kept[at - 1] ?? 0;
      if (!added.has(at))
        do before++;
        while (removed.has(before));
      kept.push(before);
    }
    return kept[line] ?? 0;
  };
}
