import type { CodeSymbol, LineRange } from '../code/symbols';
import { byTime, type IndexedEdit } from '../index/edit-table';
import { maxBy, sumOf, unique } from '../support/collections';
import { editsUnder, type Attribution } from './attribution';
import type { Line } from './canvas';
import { formerHome, replacedDeclaration, type Records } from './predecessor';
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
  records: Records,
  attribution: Attribution,
  symbol: CodeSymbol,
  isOnlyOfName: boolean,
): Lineage {
  const { table } = records;
  const { claims, edits, lines, steps } = attribution;
  const own = lines.filter(({ at = -1 }) => symbol.start <= at + 1 && at + 1 <= symbol.end);
  const declarationIn = (text: readonly Line[]): Line | undefined => text.find(({ at }) => at === symbol.nameLine - 1);
  const here = follow(records, new SymbolTrail(own, declarationIn(own), claims), [...steps], symbol.name, isOnlyOfName);
  if (here.origin) return here;

  // Code that someone moved, or whose file was renamed, without a transcript has its edits under another path.
  const foreign = touchesOfClaims(claims, symbol).filter(({ edit }) => !edits.includes(edit));
  const declaring = table.declaring(symbol.name);
  const source = maxBy(foreign, ({ edit, positions }) => (declaring.includes(edit) ? 2 : 1) * positions.length);
  if (!source || sumOf(foreign, ({ positions }) => positions.length) < own.length * MOVED_SHARE) return here;
  const copy = own.map((line) => ({ ...line }));
  const { path } = source.edit;
  const there = follow(
    records,
    new SymbolTrail(copy, declarationIn(copy)),
    rewind(copy, editsUnder(table, [path, ...table.formerPathsOf(path)])),
    symbol.name,
    true,
  );
  const touches = [
    ...here.touches.filter(({ edit }) => !there.touches.some((touch) => touch.edit === edit)),
    ...there.touches,
  ];
  return { touches: touches.sort((a, b) => byTime(b.edit, a.edit)), origin: there.origin };
}

function follow(records: Records, trail: SymbolTrail, steps: Step[], name: string, isOnlyOfName: boolean): Lineage {
  const { table } = records;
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
    const home = formerHome(records, edit, name, after, isOnlyOfName);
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
