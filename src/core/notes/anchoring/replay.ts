import { languageOf } from '../../code/grammars';
import type { Blob, Change, Step } from '../../git/changes';
import { addTo } from '../../support/collections';
import type { Attacher } from './attacher';
import { bestOf, type Match } from './clue';
import type { Edition } from './edition';
import { likenessOf } from './marks';
import type { Past } from './past';
import type { Survey } from './survey';
import { SymbolClue } from './symbol-clue';
import { Trail } from './trail';
import type { Unit } from './units';
import { lastWordOf, namedIn } from './written-clue';

const MAX_MOVES = 12;
const MAX_VERSIONS = 200;
const BATCH = 20;
/** Of a larger commit, the files that it adds or renames are read first. */
const MAX_CHANGES = 250;
/** By so much a new function must be more like another that left, to be that one's heir alone. */
const BETTER_CLAIM = 0.15;

interface Sighting {
  edition: Edition;
  unit: Unit;
}

interface Version {
  at: number;
  change: Change;
  before: Blob;
}

/** The last commit to change a file while it held a function, and the function as it was just before. */
type Departure = Version & Sighting;

const unitAt = (units: readonly Unit[], { symbol, lines }: Pick<Match, 'symbol' | 'lines'>): Unit | undefined =>
  units.find((unit) => unit.symbol.qualifiedName === symbol && unit.symbol.start === lines?.start);

const holds = (units: readonly Unit[], name: string | undefined): boolean =>
  units.some(({ symbol }) => symbol.qualifiedName === name);

/**
 * Follows a function through history, from each commit that took it away to what that commit brought. Code that was
 * moved in one month and rewritten in the next is nothing like the note's, but each step alone is plain.
 */
export class Replay {
  private readonly versions = new Map<string, Version[]>();
  private readonly latest = new Map<string, Blob>();

  constructor(
    private readonly steps: readonly Step[],
    private readonly past: Past,
    private readonly attacher: Attacher,
    private readonly survey: Survey,
  ) {
    for (const [at, { changes }] of steps.entries())
      for (const change of changes) {
        if (change.before) addTo(this.versions, change.before.path, { at, change, before: change.before });
        if (change.after) this.latest.set(change.after.path, change.after);
      }
  }

  /** The trail from its latest committed version. Undefined if that is the one that the note knows. */
  async fateOf(trail: Trail): Promise<Trail | 'deleted' | undefined> {
    const noted = trail.attachment.commit?.toLowerCase();
    let after = noted ? this.steps.findIndex(({ commit }) => commit.startsWith(noted)) : -1;
    const first = trail.clue instanceof SymbolClue ? trail.clue : await this.clueToNamed(trail);
    if (!first) return undefined;
    let clue = first;
    for (let moves = 0; moves < MAX_MOVES; moves++) {
      const last = await this.lastSightingOf(clue, after);
      if (!last) break;
      const stayed = await this.sightingAfter(last, clue);
      if (stayed && clue.isUnchanged(stayed.unit)) break;
      const heir = stayed ?? (await this.heirOf(last, clue));
      if (!heir) return 'deleted';
      [clue, after] = [await this.clueFor(heir, clue), last.at];
    }
    const place = { path: clue.path, symbol: clue.qualifiedName, commit: this.steps.at(-1)?.commit };
    return clue === trail.clue ? undefined : new Trail(place, clue.path, clue);
  }

  /** A note that only names its function means the last one that its file had under that name. */
  private async clueToNamed({ path, attachment }: Trail): Promise<SymbolClue | undefined> {
    const blobs = [
      ...(this.versions.get(path) ?? []).map(({ before }) => before),
      ...[this.latest.get(path) ?? []].flat(),
    ];
    const name = lastWordOf(attachment.symbol);
    for await (const edition of this.newestFirst(blobs)) {
      const file = edition.mentions(name) ? edition.open() : undefined;
      const symbol = file && (await namedIn(file, attachment))?.symbol;
      const unit = symbol && unitAt(await edition.units(), { symbol: symbol.qualifiedName, lines: symbol });
      if (unit) return new SymbolClue(path, await this.attacher.anchorOf(edition, unit, undefined));
    }
    return undefined;
  }

  private async lastSightingOf(clue: SymbolClue, after: number): Promise<Departure | undefined> {
    const versions = (this.versions.get(clue.path) ?? []).filter(({ at }) => at > after);
    for await (const edition of this.newestFirst(versions.map(({ before }) => before))) {
      const [version, unit] = [versions.pop(), await this.holderIn(edition, clue)];
      if (version && unit) return { ...version, edition, unit };
    }
    return undefined;
  }

  private async sightingAfter({ change: { after } }: Version, clue: SymbolClue): Promise<Sighting | undefined> {
    const [edition] = after?.path === clue.path ? await this.past.editionsOf([after]) : [];
    const unit = edition && (await this.holderIn(edition, clue));
    return unit && { edition, unit };
  }

  private async *newestFirst(blobs: readonly Blob[]): AsyncGenerator<Edition> {
    const newest = blobs.slice(-MAX_VERSIONS).reverse();
    for (let from = 0; from < newest.length; from += BATCH)
      for (const edition of await this.past.editionsOf(newest.slice(from, from + BATCH))) {
        if (this.survey.pace.isDue) await this.survey.pace.pause();
        yield edition;
      }
  }

  private async holderIn(edition: Edition, clue: SymbolClue): Promise<Unit | undefined> {
    const [match] = clue.mayBeNamedIn(edition) ? await clue.matchesIn(edition, true) : [];
    return match?.isSettled ? unitAt(await edition.units(), match) : undefined;
  }

  private async heirOf(departure: Departure, former: SymbolClue): Promise<Sighting | undefined> {
    const clue = (await this.clueFor(departure, former)).withinOneCommit();
    const changes = this.changesBeside(departure);
    const editions = await this.past.editionsOf(changes.flatMap(({ after }) => after ?? []));
    const heirs: (Match & Sighting)[] = [];
    const departed: Unit[] = [];
    for (const [at, edition] of editions.entries()) {
      if (this.survey.pace.isDue) await this.survey.pace.pause();
      const isHome = changes[at] === departure.change;
      const matches = isHome || clue.mayBeIn(edition) ? await clue.matchesIn(edition, isHome) : [];
      if (!isHome && matches.length === 0) continue;
      const { before } = changes[at] ?? {};
      const [earlier] = await this.past.editionsOf(before ? [before] : []);
      const [had, has] = [(await earlier?.units()) ?? [], await edition.units()];
      departed.push(...had.filter(({ symbol }) => !holds(has, symbol.qualifiedName)));
      for (const match of matches) {
        const unit = unitAt(has, match);
        if (unit && match.isSettled) return { edition, unit };
        if (unit && !holds(had, match.symbol)) heirs.push({ ...match, edition, unit });
      }
    }
    if (!departure.change.after) departed.push(...(await departure.edition.units()));
    return bestOf(heirs.filter(({ unit }) => departed.every((other) => !hasBetterClaim(other, departure.unit, unit))));
  }

  private changesBeside({ at, change: own, before }: Departure): Change[] {
    const language = languageOf(before.path);
    const changes = (this.steps[at]?.changes ?? []).filter(({ after }) => after && languageOf(after.path) === language);
    const weightOf = (each: Change): number => (each === own ? 2 : Number(each.before?.path !== each.after?.path));
    return changes.sort((a, b) => weightOf(b) - weightOf(a)).slice(0, MAX_CHANGES);
  }

  private async clueFor({ edition, unit }: Sighting, former: SymbolClue): Promise<SymbolClue> {
    return former.successor(edition.path, await this.attacher.anchorOf(edition, unit, undefined));
  }
}

function hasBetterClaim(other: Unit, own: Unit, heir: Unit): boolean {
  const [isNamed, isOwnNamed] = [other, own].map(({ symbol }) => symbol.name === heir.symbol.name);
  if (isNamed !== isOwnNamed) return isNamed === true;
  return likenessOf(other.sketch, heir.sketch) > likenessOf(own.sketch, heir.sketch) + BETTER_CLAIM;
}
