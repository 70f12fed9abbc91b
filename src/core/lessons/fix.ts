import { countShared, groupBy, sumOf, unique } from '../support/collections';
import { clip, plainText } from '../text/excerpt';
import { topicsOf } from '../text/words';
import type { Hunk, Problem } from '../transcripts/session';
import { names } from '../troubles/cure';
import { isDirect, type Spell } from '../troubles/spells';
import type { Change } from '../troubles/work';
import type { ChangedFile, Fix } from './results';

const MAX = { files: 3, linesPerFile: 24, line: 200, commands: 5, said: 300 };
const CONTEXT = 1;
/** How many lines from an error a hunk may begin and still be at it. */
const NEAR = 8;

/** Only the changed lines and their neighbours. */
function tightened({ line, lines }: Hunk): Hunk[] {
  const hunks: Hunk[] = [];
  let [number, isOpen] = [line, false];
  lines.forEach((text, at) => {
    const isKept = lines.slice(Math.max(0, at - CONTEXT), at + CONTEXT + 1).some((each) => /^[+-]/.test(each));
    if (isKept && !isOpen) hunks.push({ line: number, lines: [] });
    if (isKept) hunks.at(-1)?.lines.push(clip(text, MAX.line));
    isOpen = isKept;
    if (number !== undefined && !text.startsWith('-')) number++;
  });
  return hunks;
}

/** A long hunk's removed lines would leave no room for what replaced them. */
function shortened({ line, lines }: Hunk, room: number): Hunk {
  const added = lines.filter((text) => text.startsWith('+')).length;
  let removable = lines.length > room ? Math.max(room / 3, room - added - CONTEXT) : Infinity;
  return { line, lines: lines.filter((text) => !text.startsWith('-') || removable-- >= 1).slice(0, room) };
}

function rated(path: string, changes: readonly Change[], problem: Problem): { file: ChangedFile; relevance: number } {
  const topics = topicsOf(problem.text.replace(/^\S+:\d+\S*/, ''));
  const isNamed = names(problem, path);
  const line = isNamed ? Number(/:(\d+)$/.exec(problem.place ?? '')?.[1]) : NaN;
  const all = changes.flatMap(({ hunks }) => hunks.flatMap(tightened));
  const ranked = all
    .map((hunk, order) => {
      const distance = line - (hunk.line ?? NaN);
      const isNear = distance > -NEAR && distance < hunk.lines.length + NEAR;
      const shared = countShared(topics, topicsOf(hunk.lines.slice(0, MAX.linesPerFile).join('\n')));
      return { hunk, order, relevance: Number(isNear) + shared / (topics.size + 1) };
    })
    .sort((a, b) => b.relevance - a.relevance);
  let room = MAX.linesPerFile;
  const shown = ranked.flatMap(({ hunk, order }) => {
    if (room < Math.min(hunk.lines.length, MAX.linesPerFile / 3)) return [];
    const part = shortened(hunk, room);
    room -= part.lines.length;
    return [{ part, order }];
  });
  const hunks = shown.sort((a, b) => a.order - b.order).map(({ part }) => part);
  const omittedLines = sumOf(all, ({ lines }) => lines.length) - (MAX.linesPerFile - room);
  return { file: { path, hunks, omittedLines }, relevance: Number(isNamed) + (ranked[0]?.relevance ?? 0) };
}

/** A spell's changes within bounds, those that have most to do with the error first. */
export function changesOf(spell: Spell): Omit<Fix, 'passed'> {
  const { changes, remedies, problem } = spell;
  // Prose mends no error but its own.
  const code = changes.filter(({ path }) => !/\.(?:md|rst)$/.test(path) || names(problem, path));
  const files = [...groupBy(code.length > 0 ? code : changes, ({ path }) => path)]
    .map(([path, own]) => rated(path, own, problem))
    .sort((a, b) => b.relevance - a.relevance)
    .slice(0, MAX.files)
    .map(({ file }) => file);
  const said = changes.find(({ path }) => path === files[0]?.path)?.said;
  return {
    files,
    omittedFiles: unique(changes.map(({ path }) => path)).length - files.length,
    commands: unique(remedies).slice(0, MAX.commands),
    direct: isDirect(spell),
    said: said && clip(plainText(said), MAX.said),
  };
}
