import { renamedFolder } from '../../git/renames';
import { groupBy, unique } from '../../support/collections';
import { foldersAround } from '../../support/recorded-path';
import { bestOf, type Match } from './clue';
import type { Edition } from './edition';
import { listingOf } from './folder-clue';
import type { Hindsight } from './hindsight';
import type { Survey } from './survey';
import type { Trail } from './trail';

/** The same code under the same name, which nothing else had: history could add nothing. */
const isSure = (match: Match | undefined): boolean => match?.hasOwnName === true && !match.stale;

/** One look through the workspace as it is on disk. It lists the files, and asks git, only if some code has moved. */
export class Search {
  private readonly matches = new Map<Trail, Match[]>();

  constructor(
    private readonly survey: Survey,
    private readonly hindsight: Hindsight,
  ) {}

  async run(trails: readonly Trail[]): Promise<Map<Trail, Match | undefined>> {
    await this.lookFor(trails);
    await this.lookFor(trails.flatMap(({ onward }) => onward ?? []));
    return new Map(trails.map((trail) => [trail, this.choose(trail.onward ?? trail)]));
  }

  private async lookFor(trails: readonly Trail[]): Promise<void> {
    const homeless = await this.lookAtHome(trails, ({ path }) => path);
    const renames = homeless.length > 0 ? await this.hindsight.renames() : new Map<string, string>();
    for (const trail of homeless)
      trail.renamedTo =
        renames.get(trail.path) ?? (trail.mayBeFolder ? renamedFolder(renames, trail.folder) : undefined);
    const folders = (await this.lookAtHome(homeless, ({ renamedTo }) => renamedTo)).filter((trail) => trail.folderClue);

    const displaced = trails.filter((trail) => !this.matches.get(trail)?.some(({ isSettled }) => isSettled));
    if (displaced.length > 0) {
      const editions = await this.survey.all();
      await this.lookForFolders(folders, editions);
      await this.lookElsewhere(
        displaced.filter(({ mayBeFolder }) => !mayBeFolder),
        editions,
      );
    }
    const unsure = new Set(displaced.filter((trail) => trail.followsSymbol && !isSure(this.choose(trail))));
    for (const trail of trails) if (!unsure.has(trail)) trail.forgetFate();
    await this.hindsight.replay([...unsure]);
  }

  private choose(trail: Trail): Match | undefined {
    return trail.choose(this.matches.get(trail) ?? []);
  }

  /** Returns those whose file or folder is not there. File by file, so that each is parsed once. */
  private async lookAtHome(trails: readonly Trail[], homeOf: (trail: Trail) => string | undefined): Promise<Trail[]> {
    const homeless: Trail[] = [];
    for (const [path, group] of groupBy(trails, homeOf)) {
      const home = path === undefined ? undefined : this.survey.file(path);
      const folder = !home && path !== undefined && this.survey.folder(path) ? path.replace(/\/?$/, '/') : undefined;
      for (const trail of group) {
        if (path === trail.path && (home ?? folder)) trail.renamedTo = undefined;
        if (home) this.matches.set(trail, await trail.matchesIn(home, true));
        else if (folder && trail.mayBeFolder)
          this.matches.set(trail, [{ path: folder, stale: false, score: 1, isSettled: true }]);
        else homeless.push(trail);
        if (this.survey.pace.isDue) await this.survey.pace.pause();
      }
    }
    return homeless;
  }

  private async lookForFolders(trails: readonly Trail[], editions: readonly Edition[]): Promise<void> {
    for (const folder of trails.length > 0 ? unique(editions.flatMap(({ path }) => foldersAround(path))) : []) {
      const listing = listingOf(this.survey, folder);
      for (const trail of trails) this.add(trail, trail.folderClue?.matchesIn(this.survey, folder, listing) ?? []);
      if (this.survey.pace.isDue) await this.survey.pace.pause();
    }
    for (const trail of trails) trail.renamedTo = bestOf(this.matches.get(trail) ?? [])?.path;
  }

  private async lookElsewhere(trails: readonly Trail[], editions: readonly Edition[]): Promise<void> {
    const found = new Map(trails.map((trail) => [trail, new Map<Edition, Match[]>()]));
    const current = new Set(editions);
    // A file that has not changed since a trail's last search has nothing new for it.
    const rounds = [...groupBy(trails, ({ searched }) => searched)].map(([searched, group]) => ({
      seen: new Set(searched),
      group,
    }));
    for (const trail of trails)
      for (const [edition, matches] of trail.searched ? trail.elsewhere : [])
        if (current.has(edition)) found.get(trail)?.set(edition, matches);
    for (const edition of editions) {
      for (const trail of rounds.flatMap(({ seen, group }) => (seen.has(edition) ? [] : group))) {
        if (edition.path === trail.path || !trail.clue.mayBeIn(edition)) continue;
        const matches = await trail.clue.matchesIn(edition, false);
        if (matches.length > 0) found.get(trail)?.set(edition, matches);
        if (this.survey.pace.isDue) await this.survey.pace.pause();
      }
      if (this.survey.pace.isDue) await this.survey.pace.pause();
    }
    for (const [trail, elsewhere] of found) {
      Object.assign(trail, { elsewhere, searched: editions });
      this.add(
        trail,
        [...elsewhere.values()].flat().filter(({ path }) => path !== trail.renamedTo),
      );
    }
    await this.hindsight.vet(
      trails.flatMap((trail) => (this.matches.get(trail) ?? []).map((match) => ({ trail, match }))),
    );
  }

  private add(trail: Trail, matches: readonly Match[]): void {
    if (matches.length > 0) this.matches.set(trail, [...(this.matches.get(trail) ?? []), ...matches]);
  }
}
