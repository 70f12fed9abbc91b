import { addTo, countShared, maxBy, unique } from '../../support/collections';
import { declaredName } from '../declared-name';
import { distinctiveKeysOf, essenceOf, fingerprintOf, isDistinctive, type Fingerprint } from '../fingerprint';
import { isSameBody, SAME_BODY, shareOf } from '../likeness';
import type { LineRange } from '../symbols';
import { namesDeclaredIn, numberingBefore, substanceOf, type FileDiff } from './file-diff';

/** Where a function stands in one version of a file. */
export interface Span extends LineRange {
  name: string;
  nameLine: number;
  /** Of the line that names it. */
  indent: number;
}

export interface Step {
  /** Absent if the function is new. */
  before?: Span & { path: string };
  /** The lines that were written into it. Absent if it is the same in substance. */
  written?: string[];
}

interface GoneFunction {
  diff: FileDiff;
  span: Span;
  body: Fingerprint[];
}

/** A diff of moved code leaves out so many blank lines and brackets in a row, which it matched elsewhere. */
const MAX_GAP = 3;
/** The end of a long signature, or a brace on a line of its own. */
const GOES_ON = /^\s*(?:[)\]{]|\}.*[{(]\s*$)/;

export const indentOf = (line: string): number => line.length - line.trimStart().length;

function linesIn(lines: ReadonlyMap<number, string>, { start, end }: LineRange): string[] {
  const found: string[] = [];
  for (let at = start; at <= end; at++) {
    const line = lines.get(at);
    if (line !== undefined) found.push(line);
  }
  return found;
}

/** Takes functions back over one commit by its diffs alone: parsing every version of every file would take minutes. */
export class Stepper {
  private readonly numberings = new Map<FileDiff, (line: number) => number>();
  private declarations?: Map<string, { diff: FileDiff; line: number }[]>;
  private gone?: Map<number, GoneFunction[]>;

  constructor(private readonly diffs: readonly FileDiff[]) {}

  numberingOf(diff: FileDiff): (line: number) => number {
    const numbering = this.numberings.get(diff) ?? numberingBefore(diff);
    this.numberings.set(diff, numbering);
    return numbering;
  }

  back(span: Span, diff: FileDiff): Step {
    const added = linesIn(diff.added, span);
    const [source, before] = this.earlier(span, diff, added) ?? [];
    if (source?.from === undefined || !before) return { written: added };
    const isSame = substanceOf(added) === substanceOf(linesIn(source.removed, before));
    return { before: { ...before, path: source.from }, written: isSame ? undefined : added };
  }

  private earlier(span: Span, diff: FileDiff, added: readonly string[]): [FileDiff, Span] | undefined {
    const back = this.numberingOf(diff);
    const inPlace = (nameLine: number, name = span.name): [FileDiff, Span] => {
      const indent = diff.removed.has(nameLine) ? indentOf(diff.removed.get(nameLine) ?? '') : span.indent;
      const start = diff.added.has(span.start) ? startOf(diff, nameLine, span) : Math.min(back(span.start), nameLine);
      return [diff, { name, nameLine, indent, start, end: endOf(diff, Math.max(back(span.end), nameLine), indent, 0) }];
    };
    const declaration = diff.added.get(span.nameLine);
    if (declaration === undefined) return inPlace(back(span.nameLine));

    const replaced: [number, string][] = [];
    for (let at = back(span.nameLine) + 1; diff.removed.has(at); at++) replaced.push([at, diff.removed.get(at) ?? '']);
    const [same] =
      replaced.find(([, line]) => essenceOf(line) === essenceOf(declaration)) ??
      replaced.find(([, line]) => line.includes(span.name) && declaredName(line) === span.name) ??
      replaced.find(([, line]) => line.includes(span.name) && indentOf(line) === indentOf(declaration)) ??
      [];
    if (same !== undefined) return inPlace(same);
    const moved = this.moved(span, diff, added);
    if (moved) return moved;
    const [renamed, former = ''] = replaced.findLast(([, line]) => declaredName(line)) ?? [];
    const length = span.end - span.start + 1;
    const keepsBody = length - added.length >= Math.max(2, length * SAME_BODY);
    if (renamed !== undefined && keepsBody) return inPlace(renamed, declaredName(former));
    return this.movedAndRenamed(span, diff);
  }

  /** A function with much the same body that the commit took out, under a name that it did not put back. */
  private movedAndRenamed(span: Span, own: FileDiff): [FileDiff, Span] | undefined {
    const body = linesIn(own.added, { start: span.nameLine + 1, end: span.end }).map(fingerprintOf);
    const candidates = unique([...distinctiveKeysOf(body)].flatMap((key) => this.goneFunctions().get(key) ?? []));
    const best = maxBy(
      candidates.filter((each) => isSameBody(body, each.body)),
      (each) => shareOf(body, each.body),
    );
    return best && [best.diff, { ...best.span, start: startOf(best.diff, best.span.nameLine, span) }];
  }

  /** The functions whose names left their files, by each distinctive line of their bodies. */
  private goneFunctions(): Map<number, GoneFunction[]> {
    if (this.gone) return this.gone;
    this.gone = new Map();
    const declared = new Map<FileDiff, Set<string>>();
    for (const [name, places] of this.removedDeclarations()) {
      for (const { diff, line } of places) {
        if (!declared.has(diff)) declared.set(diff, namesDeclaredIn(diff.added));
        if (declared.get(diff)?.has(name)) continue;
        const indent = indentOf(diff.removed.get(line) ?? '');
        const span = { name, nameLine: line, indent, start: line, end: endOf(diff, line, indent, MAX_GAP) };
        const gone = { diff, span, body: linesIn(diff.removed, { ...span, start: line + 1 }).map(fingerprintOf) };
        for (const key of distinctiveKeysOf(gone.body)) addTo(this.gone, key, gone);
      }
    }
    return this.gone;
  }

  /** A function of this name that the commit took out somewhere else. */
  private moved(span: Span, own: FileDiff, added: readonly string[]): [FileDiff, Span] | undefined {
    const body = added.filter((line) => isDistinctive(fingerprintOf(line))).map(essenceOf);
    const candidates = (this.removedDeclarations().get(span.name) ?? []).map(({ diff, line }) => {
      const indent = indentOf(diff.removed.get(line) ?? '');
      const range = { start: startOf(diff, line, span), end: endOf(diff, line, indent, MAX_GAP) };
      const kept = countShared(body, new Set(linesIn(diff.removed, range).map(essenceOf)));
      const share = kept / Math.max(1, body.length) + (diff === own ? SAME_BODY : 0);
      return { diff, share, span: { ...range, name: span.name, nameLine: line, indent } };
    });
    const best = maxBy(candidates, ({ share }) => share);
    return best && best.share >= SAME_BODY ? [best.diff, best.span] : undefined;
  }

  private removedDeclarations(): Map<string, { diff: FileDiff; line: number }[]> {
    if (this.declarations) return this.declarations;
    this.declarations = new Map();
    for (const diff of this.diffs) {
      for (const [line, text] of diff.removed) {
        const name = text.includes('(') || text.includes('def ') ? declaredName(text) : undefined;
        if (name) addTo(this.declarations, name, { diff, line });
      }
    }
    return this.declarations;
  }
}

/** Decorators stand above the name, up to a blank line. */
function startOf({ removed }: FileDiff, nameLine: number, span: Span): number {
  let start = nameLine;
  for (let at = nameLine - 1; span.start < span.nameLine && removed.get(at)?.trim(); at--)
    if (/^\s*[@[]/.test(removed.get(at) ?? '')) start = at;
  return start;
}

/** The function reached at least to line `known`. Indentation tells how many of the removed lines below were its own. */
function endOf({ removed }: FileDiff, known: number, indent: number, gap: number): number {
  let end = known;
  for (let at = known + 1, missing = 0; missing <= gap; at++) {
    const line = removed.get(at);
    missing = line === undefined ? missing + 1 : 0;
    if (!line?.trim()) continue;
    const goesOn = indentOf(line) > indent || GOES_ON.test(line);
    if (!goesOn) return indentOf(line) === indent && /^\s*(?:\}|end\b)/.test(line) ? at : end;
    end = at;
  }
  return end;
}
