import { diffArrays } from 'diff';
import { splitLines } from '../../../text/decode';
import { additionHunk, replacementHunk } from '../../edits/hunks';
import type { Edit, Hunk } from '../../session';
import { isInsertion, type EditGroup, type TextChange } from './edit-groups';
import type { KnownFiles } from './known-files';

const MAX_DIFF_LENGTH = 2000;

const startsFile = ({ start }: TextChange): boolean => start.line === 1 && start.column === 1;

/** It sets one whole line, or adds one past the end of the file. */
const setsLine = ({ start, end, text }: TextChange): boolean =>
  start.line === end.line && start.column === 1 && !text.includes('\n', 1);

function runsOf(changes: readonly TextChange[]): TextChange[][] {
  const runs: TextChange[][] = [];
  changes.forEach((change, at) => {
    const previous = changes[at - 1];
    const goesOn = previous && setsLine(previous) && setsLine(change) && change.start.line === previous.start.line + 1;
    if (goesOn) runs.at(-1)?.push(change);
    else runs.push([change]);
  });
  return runs;
}

/**
 * A rewritten file comes a line at a time, changed or not. Each range gives away the length of the line that was there,
 * and lines whose lengths recur in the same order are taken for unchanged.
 */
function rewrittenLines(run: readonly TextChange[]): string[] {
  const lines = run.map(({ text }) => text.replace(/^\n/, ''));
  const oldLengths = run.filter(({ text }) => !text.startsWith('\n')).map(({ end }) => end.column - 1);
  const newLengths = lines.map(({ length }) => length);
  const parts = diffArrays(oldLengths, newLengths, { maxEditLength: MAX_DIFF_LENGTH });
  const marks = parts?.flatMap(({ added, removed, value }) => (removed ? [] : value.map(() => (added ? '+' : ' '))));
  return lines.map((line, at) => (marks?.[at] ?? '+') + line);
}

function hunkOf(run: readonly TextChange[], path: string, known: KnownFiles): Hunk[] {
  const [first] = run;
  if (!first) return [];
  if (first.cell !== undefined) {
    const text = run.map((change) => (run.length > 1 ? change.text.replace(/^\n/, '') : change.text)).join('\n');
    return [replacementHunk(startsFile(first) ? known.replaceCell(path, first.cell, text) : '', text)];
  }
  if (run.length > 1) return [{ line: first.start.line, lines: rewrittenLines(run) }];
  const opensLine = first.start.column > 1 && first.text.startsWith('\n');
  return [additionHunk(first.text.slice(Number(opensLine)), first.start.line + Number(opensLine))];
}

/** What the model left out of its sketch, it meant to stay as it was. */
function narrowedTo(sketch: string, hunks: readonly Hunk[]): Hunk[] {
  const sketched = new Set(splitLines(sketch).map((line) => line.trim()));
  const isUnasked = (line: string): boolean => line.startsWith('+') && !sketched.has(line.slice(1).trim());
  return hunks.map((hunk) => ({
    ...hunk,
    lines: hunk.lines.map((line) => (isUnasked(line) ? ` ${line.slice(1)}` : line)),
  }));
}

/** As much as can be told of an edit whose old text is recorded nowhere. */
export function editOfGroup({ path, changes }: EditGroup, known: KnownFiles, sketch: string): Edit {
  const runs = runsOf(changes.filter((change) => change.text || setsLine(change)));
  const found = runs.flatMap((run) => hunkOf(run, path, known)).filter(({ lines }) => lines.length > 0);
  const hunks = sketch && !changes.every(isInsertion) ? narrowedTo(sketch, found) : found;
  const edit: Edit = { kind: 'edit', path, action: 'update', hunks };
  const [only, ...others] = runs.flat();
  // A patch is applied by setting the whole text. As a `write`, it leaves older lines to whoever wrote them.
  if (only && others.length === 0 && only.cell === undefined && startsFile(only) && only.end.line > 1 && !sketch)
    return { ...edit, action: 'write' };
  return changes.some(({ start, text }) => start.column > 1 && !text.startsWith('\n'))
    ? { ...edit, partial: true }
    : edit;
}
