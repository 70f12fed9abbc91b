import { structuredPatch } from 'diff';
import { fileAt } from '../code/history/committed';
import type { SourceFile } from '../code/source-file';
import type { LineRange } from '../code/symbols';
import { versionsAround } from '../git/file-versions';
import type { Parts } from '../parts';
import { unique } from '../support/collections';
import { isHunkLine } from '../transcripts/edits/hunks';
import type { Hunk } from '../transcripts/session';
import type { Account } from './ledger';
import type { PlacedNote } from './placed-note';
import { Snapshots } from './snapshots';

/** How a note's code has changed since the note was written or last confirmed. */
export interface Drift {
  hunks: Hunk[];
  /** The commit that the old side is from, unless it is this machine's snapshot. */
  commit?: string;
  /** False if the very version that the note was about cannot be had, and the nearest stands in. */
  exact: boolean;
}

type Needs = Pick<Parts, 'workspace' | 'store' | 'files' | 'notebook'>;

const DIFF = { context: 4, maxEditLength: 5000 };

const textOf = (file: SourceFile, { start, end }: LineRange = file.whole): string =>
  file.lines.slice(start - 1, end).join('\n');

/** Undefined for a note on no code, or if no earlier version can be found. */
export async function driftOf(parts: Needs, account: Account, note: PlacedNote): Promise<Drift | undefined> {
  if (note.path === undefined || note.scope === 'folder') return undefined;
  const noted = await codeAsNoted(parts, account);
  if (!noted) return undefined;
  const file = note.orphaned ? undefined : parts.files.find(note.path);
  const [before, after] = [`${noted.text}\n`, file ? `${textOf(file, note.lines)}\n` : ''];
  // Code that moved into a class is indented anew, which would hide the change among the rest.
  const patch = structuredPatch('', '', before, after, '', '', { ...DIFF, ignoreWhitespace: true });
  const hunks = patch?.hunks.length ? patch.hunks : structuredPatch('', '', before, after, '', '', DIFF)?.hunks;
  return hunks && { hunks: hunks.map(({ lines }) => ({ lines: lines.filter(isHunkLine) })), ...noted.source };
}

async function codeAsNoted(
  parts: Needs,
  { attachment }: Account,
): Promise<{ text: string; source: Omit<Drift, 'hunks'> } | undefined> {
  const snapshot = new Snapshots(parts).find(attachment.id);
  if (snapshot !== undefined) return { text: snapshot, source: { exact: true } };
  const { git } = parts.workspace;
  const { path = '', created } = attachment;
  let nearest: Awaited<ReturnType<typeof codeAsNoted>>;
  for (const commit of unique([attachment.commit, ...(await versionsAround(git, path, Date.parse(created)))])) {
    const file = await fileAt(git, commit, path);
    const location = file && (await parts.notebook.locator.locateIn([attachment], file)).get(attachment);
    if (!file || !location) continue;
    const version = { text: textOf(file, location.lines), source: { commit, exact: !location.stale } };
    if (version.source.exact) return version;
    nearest ??= version;
  }
  return nearest;
}
