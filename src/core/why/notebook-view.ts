import type { Attribution } from '../attribution/attribution';
import type { Alignment, CodeCommit } from '../code/history/commit-history';
import { spelledOut } from '../code/notebook-text';
import { SourceFile } from '../code/source-file';
import type { CodeSymbol } from '../code/symbols';
import type { Place } from '../code/target';
import { splitLines } from '../text/decode';

/** Agents edit a notebook's cells as plain text, so attribution works on that. Questions and answers go by the file's lines. */

export interface Located {
  place: Place;
  symbols: readonly CodeSymbol[];
}

const spelledFiles = new WeakMap<SourceFile, SourceFile>();

/** The file itself, unless it is a notebook. */
export function spelledFileOf(file: SourceFile): SourceFile {
  if (!file.notebook) return file;
  const spelled = spelledFiles.get(file) ?? new SourceFile(file.path, file.notebook.spelledText());
  spelledFiles.set(file, spelled);
  return spelled;
}

export function spelledAlignmentOf(file: SourceFile, alignment: Alignment): Alignment {
  const { notebook } = file;
  return notebook ? spelledFileOf(file).lines.map((_, at) => alignment[notebook.fileLineOf(at + 1) - 1]) : alignment;
}

export async function spelledPlaceOf(place: Place): Promise<Located> {
  const { file, isWholeFile } = place;
  if (!file.notebook) return { place, symbols: await file.symbols() };
  const symbols = await file.notebook.symbols();
  const symbol = place.symbol && symbols.get(place.symbol);
  const { start, end } = symbol ?? file.notebook.spelledRangeOf(place);
  return { place: { file: spelledFileOf(file), symbol, start, end, isWholeFile }, symbols: [...symbols.values()] };
}

export function spelledCommitsOf(file: SourceFile, commits: readonly CodeCommit[]): readonly CodeCommit[] {
  const spelled = (line: string): string[] =>
    splitLines(`${spelledOut(line.slice(1))}\n`).map((text) => line.charAt(0) + text);
  return file.notebook
    ? commits.map((commit) => ({
        ...commit,
        hunks: commit.hunks.map(({ lines }) => ({ lines: lines.flatMap(spelled) })),
      }))
    : commits;
}

/** For each line of the file. One that holds a whole cell goes to the last edit of that cell. */
export function claimsByFileLine(file: SourceFile, { claims }: Attribution): Attribution['claims'] {
  const { notebook } = file;
  if (!notebook) return claims;
  const byLine: Attribution['claims'] = file.lines.map(() => undefined);
  claims.forEach((claim, at) => {
    const line = notebook.fileLineOf(at + 1) - 1;
    if (claim && claim.edit.time > (byLine[line]?.edit.time ?? -Infinity)) byLine[line] = claim;
  });
  return byLine;
}
