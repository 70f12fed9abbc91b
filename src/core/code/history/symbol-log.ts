import type { Git } from '../../git/git';
import { logOfLines, sideOf, type Commit } from '../../git/log';
import { countShared, maxBy } from '../../support/collections';
import { decodeText } from '../../text/decode';
import { declaredName } from '../declared-name';
import { essenceOf, fingerprintOf, isDistinctive } from '../fingerprint';
import { isSameBody, SAME_BODY, shareOf } from '../likeness';
import { SourceFile } from '../source-file';
import type { CodeSymbol, LineRange } from '../symbols';
import { namesDeclaredIn, type FileDiff } from './file-diff';

const MAX_MOVES = 3;
/** How many of a commit's files are parsed in search of a function that it moved. */
const MAX_SOURCES = 3;

export interface LogSources {
  git: Git;
  /** What a commit did to the files that code of this path's language can have come from. */
  diffsOf(commit: string, path: string): Promise<FileDiff[]>;
}

/** The commits that changed a symbol, newest first, through renames and moves from other files. */
export async function logOfSymbol(
  sources: LogSources,
  revision: string,
  path: string,
  symbol: LineRange & { name: string },
  moves = 0,
): Promise<Commit[]> {
  const { commits, firstName } = sinceDeclared(await logOfLines(sources.git, revision, path, symbol), symbol.name);
  // The log stops where the symbol came to this place. That commit may have taken it from another.
  const arrival = commits.at(-1);
  if (!arrival || moves >= MAX_MOVES) return commits;
  const diffs = await sources.diffsOf(arrival.hash, path);
  const former = await formerPlace(sources.git, diffs, sideOf(arrival, '-'), firstName);
  if (!former) return commits;
  return [...commits, ...(await logOfSymbol(sources, `${arrival.hash}^`, former.path, former.symbol, moves + 1))];
}

/** The symbol that a commit took out, and that these lines are a version of, under its name or a new one. */
async function formerPlace(
  git: Git,
  diffs: readonly FileDiff[],
  lines: readonly string[],
  name: string,
): Promise<{ path: string; symbol: CodeSymbol } | undefined> {
  const whole = lines.map(fingerprintOf);
  const body = whole.slice(lines.findIndex((line) => line.includes(name)) + 1);
  const likely = diffs
    .map((diff) => {
      const removed = [...diff.removed.values()].map(fingerprintOf);
      return { diff, share: Math.max(shareOf(whole, removed), shareOf(body, removed)) };
    })
    .filter(({ share }) => share >= SAME_BODY)
    .sort((a, b) => b.share - a.share);
  const places: { path: string; symbol: CodeSymbol; likeness: number }[] = [];
  for (const { diff } of likely.slice(0, MAX_SOURCES)) {
    const bytes = diff.blobs.from && (await git.bytes('cat-file', 'blob', diff.blobs.from));
    const file = new SourceFile(diff.from ?? '', bytes ? decodeText(bytes) : '');
    const stillDeclared = namesDeclaredIn(diff.added);
    for (const symbol of await file.symbols()) {
      if (!diff.removed.has(symbol.nameLine)) continue;
      const before = file.prints.slice(symbol.start - 1, symbol.end);
      const likeness = Math.max(shareOf(whole, before), shareOf(body, before));
      if (symbol.name === name && likeness >= SAME_BODY)
        places.push({ path: file.path, symbol, likeness: 1 + likeness });
      else if (!stillDeclared.has(symbol.name) && isSameBody(body, file.prints.slice(symbol.nameLine, symbol.end)))
        places.push({ path: file.path, symbol, likeness });
    }
  }
  return maxBy(places, ({ likeness }) => likeness);
}

/** Git follows line numbers on into whatever stood there before. This stops at the commit that declared the symbol. */
function sinceDeclared(log: readonly Commit[], currentName: string): { commits: Commit[]; firstName: string } {
  let name = currentName;
  for (const [at, commit] of log.entries()) {
    const [before, after] = [sideOf(commit, '+'), sideOf(commit, '-')];
    if (before.some((line) => line.includes(name)) || !after.some((line) => line.includes(name))) continue;
    const body = after
      .slice(1)
      .filter((line) => isDistinctive(fingerprintOf(line)))
      .map(essenceOf);
    const kept = countShared(body, new Set(before.map(essenceOf)));
    const former = kept >= Math.max(1, body.length * SAME_BODY) ? before.map(declaredName).find(Boolean) : undefined;
    if (!former) return { commits: log.slice(0, at + 1), firstName: name };
    name = former;
  }
  return { commits: [...log], firstName: name };
}
