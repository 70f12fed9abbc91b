import { contains, distinctiveKeysOf, essenceOf, isDistinctive, keyOf } from '../code/fingerprint';
import { languageOf } from '../code/grammars';
import type { CommittedLine } from '../code/history/committed';
import { preambleOf } from '../code/preamble';
import type { SourceFile, SourceFiles } from '../code/source-file';
import { byTime, type EditTable, type IndexedEdit } from '../index/edit-table';
import { groupBy, unique } from '../support/collections';
import { Canvas, type Line } from './canvas';
import { CommitTimes } from './commit-times';
import { withoutDiscarded } from './discarded';
import { isWrittenBy } from './edit-shape';
import { place, type Placed } from './placement';
import { linesOf, rewind, type Step } from './rewind';

/** The edit that put a line where it is. */
export interface Claim {
  edit: IndexedEdit;
  position: number;
  /** From 0 to 1. A score that grows with the matching text around the line, not a probability. */
  confidence: number;
}

export interface Attribution {
  /** One for each line of the file. */
  claims: (Claim | undefined)[];
  /** The edits made under the file's name and its former ones, oldest first. */
  edits: IndexedEdit[];
  /** Today's lines, and what became of them as those edits were undone. */
  lines: Line[];
  steps: Step[];
  commitTimes: CommitTimes;
}

export interface Sources {
  table: EditTable;
  files: SourceFiles;
}

/** Matching characters that a claim needs. A whole short hunk is enough in its own file. */
const MIN_SUPPORT = { ownFile: 20, wholeHunk: 6, otherFile: 70 };
/** The share of its neighbours that must be there too, for a line that is not unique and for a sure match. */
const LEAST_FIT = 0.35;
const GOOD_FIT = 0.5;
/** A later edit takes a line from an earlier one unless it fits this much worse. */
const FIT_TOLERANCE = 0.3;
const MIN_FRAGMENT = { size: 10, share: 0.3 };
const CONFIDENCE = { scale: 45, otherFile: 0.85, fragment: 0.45 };

export function editsUnder(table: EditTable, paths: readonly string[]): IndexedEdit[] {
  return unique(paths.flatMap((path) => table.ofFile(path))).sort(byTime);
}

export function attribute(
  sources: Sources,
  file: SourceFile,
  committed: readonly (CommittedLine | undefined)[],
): Attribution {
  const { table } = sources;
  // Git takes a new file for a renamed one even if they share only their imports.
  const preamble = preambleOf(file.lines);
  const telling = committed.filter((line, at) => line && isDistinctive(line) && !preamble[at]);
  const named = unique([file.path, ...telling.flatMap((line) => line?.commit?.path ?? [])]);
  const recorded = editsUnder(table, unique([...named, ...named.flatMap((path) => table.formerPathsOf(path))]));
  const commitTimes = new CommitTimes();
  const deadlineAt = (at: number): number => commitTimes.deadlineOf(committed[at]?.commit);
  const rewound = (): Pick<Attribution, 'edits' | 'lines' | 'steps'> => {
    const edits = withoutDiscarded(recorded, file.prints, deadlineAt);
    const lines = linesOf(file.prints, deadlineAt);
    return { edits, lines, steps: rewind(lines, edits) };
  };
  const first = rewound();
  const bids = first.steps.toReversed().map(({ edit, placed }) => ({
    edit,
    written: placed.filter((bid) => bid.isNew && bid.line.at !== undefined && isEnoughInOwnFile(bid)),
  }));
  const { edits, lines, steps } = commitTimes.correct(bids, (at) => committed[at]?.commit) ? rewound() : first;
  const own = bidsByLine(steps.toReversed().flatMap(({ placed }) => placed));
  const claims = file.lines.map((_, at) => claimOf(winnerOf(own.get(at)?.filter(isEnoughInOwnFile)), 1));

  const elsewhere = table
    .adding(distinctiveKeysOf(file.prints.filter((_, at) => !claims[at])))
    .filter((edit) => !recorded.includes(edit) && languageOf(edit.path) === languageOf(file.path));
  for (const [at, moved] of bidsByLine(movedInto(file, elsewhere, sources.files, deadlineAt))) {
    // An edit of this file that found the line already there dates it, as a commit would.
    const seen = own.get(at)?.find((bid) => bid.fit > GOOD_FIT)?.edit.time ?? Infinity;
    claims[at] ??= claimOf(winnerOf(moved.filter(({ edit }) => edit.time <= seen)), CONFIDENCE.otherFile);
  }
  claimFragments(claims, file, edits, deadlineAt);
  claimBlankLines(claims, file);
  return { claims, edits, lines, steps, commitTimes };
}

/** The lines that these edits wrote in other files, and that have since been moved into this one. */
function movedInto(
  file: SourceFile,
  edits: readonly IndexedEdit[],
  files: SourceFiles,
  deadlineAt: (at: number) => number,
): Placed[] {
  if (edits.length === 0) return [];
  const canvas = new Canvas(linesOf(file.prints, deadlineAt));
  const preamble = preambleOf(file.lines);
  return edits.flatMap((edit) => {
    const found = place(edit, canvas).filter(({ support, fit }) => support >= MIN_SUPPORT.otherFile && fit >= GOOD_FIT);
    const code = found.filter(({ line }) => isDistinctive(line) && !preamble[line.at ?? 0]);
    if (code.length === 0) return [];
    // Lines that still stand where they were written are shared or copied, and the copy has a reason of its own.
    const source = distinctiveKeysOf(files.find(edit.path)?.prints ?? []);
    return code.every(({ line }) => source.has(keyOf(line))) ? [] : found;
  });
}

/** For each line of today's file, the edits that may have left it there, in the order given. */
function bidsByLine(placed: readonly Placed[]): Map<number, Placed[]> {
  const possible = placed.filter(({ edit, line }) => line.at !== undefined && edit.notBefore <= line.deadline);
  return groupBy(possible, ({ line }) => line.at ?? 0);
}

export function isEnoughInOwnFile({ support, fit, isUnique }: Placed): boolean {
  if (fit === 1) return support >= MIN_SUPPORT.wholeHunk;
  return support >= MIN_SUPPORT.ownFile && (isUnique || fit >= LEAST_FIT);
}

function winnerOf(bids: readonly Placed[] = []): Placed | undefined {
  let winner: Placed | undefined;
  let earlier: Placed | undefined;
  for (const bid of bids) {
    // Writing a whole file says nothing of which lines were there before. An earlier edit that held the line does.
    const wasThere = bid.edit.action === 'write' && earlier !== undefined && earlier.fit >= Math.min(GOOD_FIT, bid.fit);
    const isAnotherLine = winner !== undefined && bid.fit < winner.fit - FIT_TOLERANCE;
    if (bid.isNew && !wasThere && !isAnotherLine) winner = bid;
    if (!earlier || bid.fit > earlier.fit) earlier = bid;
  }
  return winner;
}

export function confidenceOf({ support, fit }: Placed): number {
  return 1 - Math.exp((-support * (0.5 + fit)) / CONFIDENCE.scale);
}

function claimOf(bid: Placed | undefined, factor: number): Claim | undefined {
  return bid && { edit: bid.edit, position: bid.position, confidence: confidenceOf(bid) * factor };
}

/** A script or a replacement inside a line spells out only part of it. */
function claimFragments(
  claims: (Claim | undefined)[],
  file: SourceFile,
  edits: readonly IndexedEdit[],
  deadlineAt: (at: number) => number,
): void {
  const isEdge = ({ lines }: IndexedEdit, position: number, step: number): boolean => {
    let at = position + step;
    while (lines[at]?.mark === '-') at += step;
    return (lines[at]?.mark ?? '@') === '@';
  };
  const fragments = edits
    .filter((edit) => edit.partial)
    .flatMap((edit) => edit.lines.map((print, position) => ({ edit, print, position })))
    .filter(({ edit, print, position }) => print.size >= MIN_FRAGMENT.size && isWrittenBy(edit, position))
    .filter(({ edit, position }) => isEdge(edit, position, -1) || isEdge(edit, position, 1));
  if (fragments.length === 0) return;
  file.lines.forEach((line, at) => {
    if (claims[at]) return;
    const essence = essenceOf(line);
    const found = fragments.findLast(({ edit, print }) => {
      const isSizeable = print.size <= essence.length && print.size >= essence.length * MIN_FRAGMENT.share;
      return isSizeable && edit.notBefore <= deadlineAt(at) && contains(essence, print);
    });
    if (found) claims[at] = { edit: found.edit, position: found.position, confidence: CONFIDENCE.fragment };
  });
}

/** Blank lines and lone brackets have no fingerprint. They go with an edit that wrote one at the same place. */
function claimBlankLines(claims: (Claim | undefined)[], file: SourceFile): void {
  for (let at = 1; at < claims.length; at++) {
    const above = claims[at - 1];
    if (!above || file.prints[at]?.size !== 0) continue;
    const next = above.edit.lines[above.position + 1];
    const below = claims[file.prints.findIndex((print, index) => index > at && print.size > 0)];
    if (next?.mark === '+' && next.size === 0) claims[at] = { ...above, position: above.position + 1 };
    else if (below?.edit === above.edit && (file.lines[at]?.trim() || below.position === above.position))
      claims[at] = above;
  }
}
