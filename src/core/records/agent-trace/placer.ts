import { fingerprintOf, isDistinctive } from '../../code/fingerprint';
import { fileAt } from '../../code/history/committed';
import type { SourceFile } from '../../code/source-file';
import { blameLines, type LineCommit } from '../../git/blame';
import type { Git } from '../../git/git';
import { GitCache } from '../../git/git-cache';
import { lastChangeTime } from '../../git/log';
import { isCommitHash } from '../../git/objects';
import type { Contribution, WrittenLine } from '../contribution';
import { hasContentHash, isComparableHash } from './dialect';
import type { Trace } from './traces';

/** Git's times are rounded down to seconds. */
const ROUNDING_MS = 1000;
/** How far a range is looked for from where it was recorded. */
const MAX_SHIFT = 300;

const within = (lines: readonly WrittenLine[], start: number, end: number): WrittenLine[] =>
  lines.filter(({ number }) => start <= number && number <= end);

/** The lines that have the range's hash: where it was recorded or, if they could not be any others, nearby. */
function linesHashed(
  { start, end, hash }: Trace,
  file: SourceFile,
  lines: readonly WrittenLine[],
): WrittenLine[] | undefined {
  if (end < start || !isComparableHash(hash)) return undefined;
  const span = end - start;
  const textAt = (first: number): string[] => file.lines.slice(first - 1, first + span);
  const matches = (first: number): boolean => hasContentHash(textAt(first), hash);
  if (matches(start)) return within(lines, start, end);
  const lowest = Math.max(1, (lines[0]?.number ?? 1) - span, start - MAX_SHIFT);
  const highest = Math.min(lines.at(-1)?.number ?? 0, file.lines.length - span, start + MAX_SHIFT);
  for (let first = lowest; first <= highest; first++)
    if (matches(first) && textAt(first).map(fingerprintOf).some(isDistinctive))
      return within(lines, first, first + span);
  return undefined;
}

/** Finds the lines of a contribution that a trace is about. */
export class Placer {
  private readonly blames: GitCache<Map<number, LineCommit>>;
  private readonly versions: GitCache<SourceFile | undefined>;
  private readonly changes: GitCache<number | undefined>;

  constructor(
    private readonly git: Git,
    private readonly headVersion: () => string,
  ) {
    this.blames = new GitCache(git, 20);
    this.versions = new GitCache(git, 20);
    this.changes = new GitCache(git, 200);
  }

  /** `file` if it is about an edit that went into the contribution's commit, at lines that cannot be told. */
  async place(trace: Trace, contribution: Contribution, current: SourceFile): Promise<WrittenLine[] | 'file'> {
    const { start, end, taken, revision } = trace;
    const { commit, path, lines } = contribution;
    if (revision !== undefined && isCommitHash(revision)) {
      if (taken === 'revision') return commit?.hash.startsWith(revision) ? within(lines, start, end) : [];
      const blamed = taken === 'export' ? await this.blameOf(revision, trace.path) : undefined;
      if (blamed?.size) {
        const own = [...blamed].filter(([line, from]) => start <= line && line <= end && from.hash === commit?.hash);
        const numbers = new Set(own.map(([, from]) => from.line));
        return lines.filter(({ number }) => numbers.has(number));
      }
    }
    // An edit's range takes in the older lines around it, so it counts only for the commit that came next.
    if (taken !== 'export' && !(await this.wentInto(trace, contribution))) return [];
    const file = commit ? await this.versionAt(commit.hash, path) : current;
    // A hook counts one line too many for a text that ends in a line break.
    const hashed = file && (linesHashed(trace, file, lines) ?? linesHashed({ ...trace, end: end - 1 }, file, lines));
    return hashed ?? (taken === 'export' ? [] : 'file');
  }

  private async wentInto({ time }: Trace, { commit, path }: Contribution): Promise<boolean> {
    if (commit && time > commit.time + ROUNDING_MS) return false;
    const [before = 0, own = Infinity] = await Promise.all([
      this.lastChange(commit ? `${commit.hash}^` : 'HEAD', path),
      commit && this.lastChange(commit.hash, path),
    ]);
    return before < time && time <= own + ROUNDING_MS;
  }

  private lastChange(revision: string, path: string): Promise<number | undefined> {
    const version = revision === 'HEAD' ? this.headVersion() : '';
    return this.changes.get(`${revision}:${path}`, version, () => lastChangeTime(this.git, revision, path));
  }

  private blameOf(revision: string, path: string): Promise<Map<number, LineCommit>> {
    return this.blames.get(`${revision}:${path}`, '', () => blameLines(this.git, revision, path));
  }

  private versionAt(commit: string, path: string): Promise<SourceFile | undefined> {
    return this.versions.get(`${commit}:${path}`, '', () => fileAt(this.git, commit, path));
  }
}
