import { blameLines } from '../../git/blame';
import type { Git } from '../../git/git';
import { logOfLines, sideOf, type Commit } from '../../git/log';
import { countShared, maxBy } from '../../support/collections';
import { decodeText } from '../../text/decode';
import { declaredName } from '../declared-name';
import { essenceOf, fingerprintOf, isDistinctive } from '../fingerprint';
import { parseSymbols, type LineRange } from '../symbols';

const SAME_BODY = 0.4;
const MAX_MOVES = 3;

/** The commits that changed a symbol, newest first, through renames and moves from other files. */
export async function logOfSymbol(
  git: Git,
  revision: string,
  path: string,
  range: LineRange,
  name: string,
  moves = 0,
): Promise<Commit[]> {
  const [log, origins] = await Promise.all([
    logOfLines(git, revision, path, range),
    blameLines(git, revision, path, '-M', '-C', `-L${range.start},${range.end}`),
  ]);
  const { commits, firstName } = sinceDeclared(log, name);
  // The log stops where the symbol came into this file. Blame sees where its lines were before.
  const arrived = commits.at(-1)?.time ?? 0;
  const older = [...origins.values()].filter(({ time }) => time < arrived);
  const source =
    older.length > origins.size * SAME_BODY && moves < MAX_MOVES ? maxBy(older, ({ time }) => time) : undefined;
  const bytes = source && (await git.bytes('cat-file', 'blob', `${source.hash}:${source.path}`));
  if (!source || !bytes) return commits;
  const namesakes =
    (await parseSymbols(source.path, decodeText(bytes)))?.filter((symbol) => symbol.name === firstName) ?? [];
  const [former] = namesakes;
  if (!former || namesakes.length > 1) return commits;
  return [...commits, ...(await logOfSymbol(git, source.hash, source.path, former, firstName, moves + 1))];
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
