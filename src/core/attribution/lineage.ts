import { declaredName } from '../code/declared-name';
import { distinctiveKeysOf, fingerprintOf, keyOf } from '../code/fingerprint';
import { preambleOf } from '../code/preamble';
import type { SourceFile } from '../code/source-file';
import type { CodeSymbol, LineRange } from '../code/symbols';
import { byTime, type IndexedEdit } from '../index/edit-table';
import { countShared, maxBy, sumOf, unique } from '../support/collections';
import { editsUnder, isEnoughInOwnFile, type Attribution } from './attribution';
import type { Line } from './canvas';
import { keysOf } from './edit-shape';
import type { Placed } from './placement';
import { formerHome, replacedDeclaration, writtenBodyOf, type CommittedPast, type SymbolSources } from './predecessor';
import { linesOf, rewind, type Step } from './rewind';
import { SymbolTrail } from './symbol-trail';

/** An edit that changed the code in question. */
export interface Touch {
  edit: IndexedEdit;
  /** The edit's lines that concern the code. */
  positions: number[];
  confidence: number;
  /** What the symbol was called after the edit. */
  name?: string;
}

export interface Lineage {
  /** Newest first. */
  touches: Touch[];
  /** The one of them that created the code. */
  origin?: Touch;
}

/** With less of its text from another file, a symbol has only borrowed some lines. */
const MOVED_SHARE = 0.4;

/** Goes back through a symbol's edits, renames and moves to the edit that created it. */
export function traceSymbol(
  sources: SymbolSources,
  attribution: Attribution,
  symbol: CodeSymbol,
  isOnlyOfName: boolean,
): Lineage {
  const { touches, origin } = traceDeclaration(sources, attribution, symbol, isOnlyOfName);
  return origin && isNamesake(origin, touches, sources.past)
    ? { touches: touches.filter((touch) => touch !== origin) }
    : { touches, origin };
}

/** Whether an edit only declared something of the same name, of whose body neither the code nor its past shows a line. */
function isNamesake({ edit, positions, name = '' }: Touch, touches: readonly Touch[], past: CommittedPast): boolean {
  const body = writtenBodyOf(edit, name);
  if (body.size === 0 || positions.length > 1) return false;
  if (!edit.abandoned && touches.some((other) => other.edit !== edit && other.edit.session === edit.session))
    return false;
  return ![...body].some((key) => past.added.has(key) || touches.some((other) => keysOf(other.edit).removed.has(key)));
}

function traceDeclaration(
  sources: SymbolSources,
  attribution: Attribution,
  symbol: CodeSymbol,
  isOnlyOfName: boolean,
): Lineage {
  const { claims, edits, lines, steps } = attribution;
  const own = lines.filter(({ at = -1 }) => symbol.start <= at + 1 && at + 1 <= symbol.end);
  const declarationIn = (text: readonly Line[]): Line | undefined => text.find(({ at }) => at === symbol.nameLine - 1);
  const here = follow(sources, new SymbolTrail(own, declarationIn(own), claims), [...steps], symbol.name, isOnlyOfName);
  if (here.origin) return here;

  // Code that someone moved, or whose file was renamed, without a transcript has its edits under another path.
  const foreign = touchesOfClaims(claims, symbol).filter(({ edit }) => !edits.includes(edit));
  const declaring = sources.table.declaring(symbol.name);
  const source = maxBy(foreign, ({ edit, positions }) => (declaring.includes(edit) ? 2 : 1) * positions.length);
  let found = here;
  if (source && sumOf(foreign, ({ positions }) => positions.length) >= own.length * MOVED_SHARE) {
    const copy = own.map((line) => ({ ...line }));
    found = joined(found, followIn(sources, source.edit.path, copy, declarationIn(copy), symbol.name));
  }
  // Where too little of today's text is the agent's, the commits still show what the symbol was before.
  for (const { path, lines: text, deadline } of sources.past.versions) {
    const nameAt = text.findIndex((line) => declaredName(line) !== undefined);
    if (found.origin || nameAt < 0) continue;
    const former = linesOf(text.map(fingerprintOf), () => deadline);
    const declaration = former.find(({ at }) => at === nameAt);
    found = joined(found, followIn(sources, path, former, declaration, declaredName(text[nameAt] ?? '') ?? ''));
  }
  return found;
}

/** Goes back from some version of a symbol through the edits of the file that held it. */
function followIn(
  sources: SymbolSources,
  path: string,
  lines: readonly Line[],
  declaration: Line | undefined,
  name: string,
): Lineage {
  const edits = editsUnder(sources.table, [path, ...sources.table.formerPathsOf(path)]);
  return follow(sources, new SymbolTrail(lines, declaration), rewind(lines, edits), name, true);
}

function joined(later: Lineage, earlier: Lineage): Lineage {
  const own = later.touches.filter(({ edit }) => !earlier.touches.some((touch) => touch.edit === edit));
  return { touches: [...own, ...earlier.touches].sort((a, b) => byTime(b.edit, a.edit)), origin: earlier.origin };
}

function follow(
  sources: SymbolSources,
  trail: SymbolTrail,
  steps: Step[],
  name: string,
  isOnlyOfName: boolean,
): Lineage {
  const { table } = sources;
  const touches: Touch[] = [];
  for (let step = steps.shift(); step; step = steps.shift()) {
    const { edit } = step;
    const after = trail.body();
    const contact = trail.pass(step, isOnlyOfName ? name : undefined);
    if (!contact) continue;
    const touch = { edit, positions: contact.positions, confidence: contact.confidence, name };
    touches.push(touch);
    if (contact.declaration === undefined) continue;

    touch.name = name = edit.lines[contact.declaration]?.declares ?? name;
    const replaced = replacedDeclaration(edit, contact.declaration, name, { after, before: trail.body() });
    if (replaced !== undefined) {
      name = edit.lines[replaced]?.declares ?? name;
      touch.positions = unique([...touch.positions, ...trail.continueAs(step, replaced)]).sort((a, b) => a - b);
      continue;
    }
    const home = formerHome(sources, edit, name, after, isOnlyOfName);
    if (!home) return { touches, origin: touch };
    const lines = linesOf(home.lines, () => edit.time);
    const earlier = editsUnder(table, [home.path, ...table.formerPathsOf(home.path)]).filter(
      (each) => byTime(each, edit) < 0,
    );
    trail = new SymbolTrail(lines, lines[0]);
    steps = rewind(lines, earlier);
    name = home.name;
    isOnlyOfName = true;
  }
  return { touches };
}

/** The edits that made a file what it is, and the one that created it. */
export function traceFile(
  file: SourceFile,
  { claims, edits, lines, steps }: Attribution,
  past: CommittedPast,
): Lineage {
  const moved = touchesOfClaims(claims, file.whole).reverse();
  const isMostlyMoved = sumOf(moved, ({ positions }) => positions.length) >= lines.length * MOVED_SHARE;
  const preamble = preambleOf(file.lines);
  const shared = distinctiveKeysOf(file.prints.filter((_, at) => preamble[at]));
  const placedBy = new Map(steps.map(({ edit, placed }) => [edit, placed]));
  const hasReachedFile = (edit: IndexedEdit): boolean => {
    const written = [...keysOf(edit).written.keys()].filter((key) => !shared.has(key));
    const stands = (bid: Placed): boolean => bid.isNew && isEnoughInOwnFile(bid) && !shared.has(keyOf(bid.line));
    return countShared(written, past.added) * 2 >= written.length || (placedBy.get(edit) ?? []).some(stands);
  };
  // A file that had to be created again before its first commit had been thrown away.
  const created = edits.findLast(
    ({ action, notBefore }) => action === 'create' && notBefore <= (past.born ?? Infinity),
  );
  const isSameWork = (edit: IndexedEdit): boolean => edit.session === created?.session && !edit.abandoned;
  const own = edits.filter(
    (edit) => isSameWork(edit) || ((!created || byTime(edit, created) >= 0) && hasReachedFile(edit)),
  );
  const reached = own.some(hasReachedFile) ? own : [];
  const touches = (edits.length > 0 ? reached : moved.map(({ edit }) => edit)).map((edit) => ({
    edit,
    positions: [...edit.lines.keys()],
    confidence: 1,
  }));
  const [first] = touches;
  const isWhole = first?.edit.action === 'create' || first?.edit.action === 'write';
  return { origin: isWhole && (edits.length > 0 || isMostlyMoved) ? first : undefined, touches: touches.reverse() };
}

/** The edits that wrote these lines as they stand, newest first. */
export function touchesOfClaims(claims: Attribution['claims'], { start, end }: LineRange): Touch[] {
  const touches = new Map<IndexedEdit, Touch>();
  for (const claim of claims.slice(start - 1, end)) {
    if (!claim) continue;
    const touch = touches.get(claim.edit) ?? { edit: claim.edit, positions: [], confidence: 0 };
    touch.positions.push(claim.position);
    touch.confidence = Math.max(touch.confidence, claim.confidence);
    touches.set(claim.edit, touch);
  }
  return [...touches.values()].sort((a, b) => byTime(b.edit, a.edit));
}
