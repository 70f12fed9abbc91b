import type { Fingerprint } from '../code/fingerprint';
import type { IndexedEdit } from '../index/edit-table';
import { unique } from '../support/collections';
import { confidenceOf, isEnoughInOwnFile, type Attribution } from './attribution';
import type { Line } from './canvas';
import { isWrittenBy } from './edit-shape';
import type { Placed } from './placement';
import type { Step } from './rewind';

/** What one edit did to the symbol. */
export interface Contact {
  /** The edit's lines that concern it. */
  positions: number[];
  confidence: number;
  /** The position of the line with which the edit declared it. */
  declaration?: number;
}

/** Of a match that rests on a name or on a deletion alone. */
const WEAK = 0.5;
const MAX_SIGNATURE_LINES = 8;

/** Keeps track of which lines make up a symbol while its file is rewound. */
export class SymbolTrail {
  private readonly inside: Set<Line>;

  constructor(
    lines: readonly Line[],
    private declaration: Line | undefined,
    /** What attribution found for today's lines. Without it, the lines are not today's. */
    private readonly claims?: Attribution['claims'],
  ) {
    this.inside = new Set(lines);
  }

  /** Without the declaration's line, which a rename changes. */
  body(): Fingerprint[] {
    return [...this.inside].filter((line) => line !== this.declaration);
  }

  /** Goes back over one edit. `name` is given where it alone identifies the symbol in its file. */
  pass({ edit, placed, undone }: Step, name: string | undefined): Contact | undefined {
    const own = placed.filter((each) => this.inside.has(each.line) && this.isWrittenAs(each));
    const fragments = [...this.inside].flatMap((line) => {
      const claim = this.claimOn(line);
      return claim?.edit === edit && !own.some((each) => each.line === line)
        ? [{ line, position: claim.position }]
        : [];
    });
    const written = [...own, ...fragments];
    const declaration =
      written.find(({ line }) => line === this.declaration)?.position ??
      this.unplacedDeclaration(edit, own, placed, name);

    const ours = undone.filter(
      ({ added, between }) =>
        added.some((line) => this.inside.has(line)) || between?.every((line) => this.inside.has(line)),
    );
    const restored = ours.flatMap((undoing) => {
      const isShared = undoing.added.some((line) => !this.inside.has(line));
      const lines = [...undoing.restored];
      // Of a block that reaches beyond the symbol, what follows another declaration is that one's.
      const end = isShared ? lines.findIndex(([position]) => edit.lines[position]?.declares !== undefined) : -1;
      return end < 0 ? lines : lines.slice(0, end);
    });
    for (const { line } of written) this.inside.delete(line);
    for (const [, line] of restored) this.inside.add(line);

    const positions = unique([
      ...written.map(({ position }) => position),
      ...restored.map(([position]) => position),
      ...(declaration === undefined ? [] : [declaration]),
    ]);
    if (positions.length === 0) return undefined;
    return {
      positions: positions.sort((a, b) => a - b),
      confidence: Math.max(WEAK, ...own.map(confidenceOf)),
      declaration,
    };
  }

  /** Goes on with the declaration that an edit replaced, and the lines that it removed below. */
  continueAs({ edit, undone }: Step, position: number): number[] {
    const restored = undone.find((undoing) => undoing.restored.has(position))?.restored ?? new Map<number, Line>();
    const from = [...restored].filter(([at]) => at >= position);
    const next = from.findIndex(([at]) => at > position && edit.lines[at]?.declares !== undefined);
    const own = next < 0 ? from : from.slice(0, next);
    for (const [, line] of own) this.inside.add(line);
    this.declaration = restored.get(position);
    return [position, ...own.map(([at]) => at)];
  }

  private claimOn({ at }: Line): Attribution['claims'][number] {
    return at === undefined ? undefined : this.claims?.[at];
  }

  private isWrittenAs(placed: Placed): boolean {
    const { edit, line, isNew } = placed;
    if (this.claims && line.at !== undefined) return isNew && this.claimOn(line)?.edit === edit;
    return isNew && edit.notBefore <= line.deadline && isEnoughInOwnFile(placed);
  }

  /** The symbol's declaration in an edit, where its line has since been changed by someone who left no transcript. */
  private unplacedDeclaration(
    edit: IndexedEdit,
    own: readonly Placed[],
    placed: readonly Placed[],
    name: string | undefined,
  ): number | undefined {
    const claim = this.declaration && this.claimOn(this.declaration);
    if (claim && claim.edit.time < edit.time && claim.edit.path === edit.path) return undefined;
    const isFree = (position: number): boolean =>
      isWrittenBy(edit, position) &&
      !placed.some((each) => each.position === position && !this.inside.has(each.line) && isEnoughInOwnFile(each));
    const byName = edit.lines.findIndex(
      ({ declares }, position) => name !== undefined && declares === name && isFree(position),
    );
    if (byName >= 0 && (own.length > 0 || edit.notBefore <= (this.declaration?.deadline ?? Infinity))) return byName;

    // It was renamed: the edit wrote most of the body, under a declaration that is nowhere to be found.
    if (own.length === 0 || own.length * 2 < this.inside.size - 1) return undefined;
    const first = Math.min(...own.map(({ position }) => position));
    const above = edit.lines.findLastIndex(
      ({ mark, declares }, at) => at < first && (mark === '@' || (mark === '+' && declares !== undefined)),
    );
    return isFree(above) && first - above <= MAX_SIGNATURE_LINES ? above : undefined;
  }
}
