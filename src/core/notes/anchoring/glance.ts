import { foldersAround } from '../../support/recorded-path';
import type { Match } from './clue';
import type { Edition } from './edition';
import { listingOf } from './folder-clue';
import type { Survey } from './survey';
import type { Trail } from './trail';

/**
 * What one file holds, judged without a search and without git: by the file itself, by the files that its code may
 * have come from, and by what earlier searches found.
 */
export class Glance {
  private readonly folders: string[];
  private readonly onDisk = new Map<string, Edition | undefined>();
  private readonly listings = new Map<string, Map<string, string>>();
  /** Those that a search might place otherwise. */
  readonly doubtful: Trail[] = [];

  constructor(
    private readonly survey: Survey,
    private readonly edition: Edition,
    /** The files on disk say nothing about one from an old commit. */
    private readonly isWorkingCopy: boolean,
  ) {
    this.folders = foldersAround(edition.path);
  }

  /** The few that are worth `find`. The answer holds until a search or a commit tells more about some trail. */
  async shortlist(trails: readonly Trail[]): Promise<Trail[]> {
    const listed: Trail[] = [];
    for (const trail of trails) {
      const { onward } = trail;
      if (this.isNear(trail) || (onward && this.isNear(onward))) listed.push(trail);
      else if (trail.clue.mayBeIn(this.edition) && (await this.mayHold(trail))) listed.push(trail);
      else if (onward?.clue.mayBeIn(this.edition) && (await this.mayHold(onward))) listed.push(trail);
    }
    return listed;
  }

  async find(trail: Trail): Promise<Match | undefined> {
    const folder = this.folderOf(trail);
    if (folder !== undefined) return { path: folder, stale: false, score: 1 };
    if (trail.folderClue) return trail.renamedTo === undefined ? this.findFolder(trail) : undefined;

    const { path } = this.edition;
    const isHome = this.isHome(trail);
    const here = await trail.matchesIn(this.edition, isHome);
    if (here[0]?.isSettled || !this.isWorkingCopy) return trail.choose(here);
    if (here.length === 0 && !trail.onward) {
      this.doubtful.push(trail);
      return undefined;
    }
    const home = isHome ? undefined : (this.fileAt(trail.path) ?? this.fileAt(trail.renamedTo));
    const atHome = home ? await trail.matchesIn(home, true) : [];
    if (atHome[0]?.isSettled) return atHome[0].path === path ? atHome[0] : undefined;
    if (trail.onward) return this.find(trail.onward);
    this.doubtful.push(trail);
    const others = [...trail.elsewhere].filter(
      ([other]) => other.path !== path && other !== home && other === this.fileAt(other.path),
    );
    const best = trail.choose([...here, ...atHome, ...others.flatMap(([, matches]) => matches)]);
    return best?.path === path ? best : undefined;
  }

  private isNear(trail: Trail): boolean {
    return this.isHome(trail) || this.folderOf(trail) !== undefined || trail.folderClue !== undefined;
  }

  /** A function of the note's name may be its own after a rewrite, though only history can tell. */
  private async mayHold(trail: Trail): Promise<boolean> {
    if ((await trail.matchesIn(this.edition, false)).length > 0) return true;
    return (
      trail.symbol !== undefined &&
      (await this.edition.units()).some(({ symbol }) => symbol.qualifiedName === trail.symbol)
    );
  }

  private isHome({ path, renamedTo }: Trail): boolean {
    return path === this.edition.path || (renamedTo === this.edition.path && !this.fileAt(path));
  }

  private folderOf(trail: Trail): string | undefined {
    if (!trail.mayBeFolder) return undefined;
    if (this.folders.includes(trail.folder)) return trail.folder;
    return this.folders.find((folder) => folder === trail.renamedTo && !this.survey.folder(trail.path));
  }

  private findFolder(trail: Trail): Match | undefined {
    const matches = this.folders.flatMap((folder) => {
      const listing = this.listings.get(folder) ?? listingOf(this.survey, folder);
      this.listings.set(folder, listing);
      return trail.folderClue?.matchesIn(this.survey, folder, listing) ?? [];
    });
    return matches.length > 0 && !this.survey.folder(trail.path) ? trail.choose(matches) : undefined;
  }

  private fileAt(path: string | undefined): Edition | undefined {
    if (path !== undefined && !this.onDisk.has(path)) this.onDisk.set(path, this.survey.file(path));
    return this.onDisk.get(path ?? '');
  }
}
