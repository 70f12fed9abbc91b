import type { SourceFile, SourceFiles } from '../../code/source-file';
import type { Place } from '../../code/target';
import type { Patience } from '../../support/patience';
import type { Workspace } from '../../workspace/workspace';
import type { Attachment } from '../note';
import { Attacher } from './attacher';
import type { Location, Match } from './clue';
import { editionOf } from './edition';
import { Glance } from './glance';
import { Hindsight } from './hindsight';
import { Search } from './search';
import { Survey } from './survey';
import { Trail } from './trail';

export type { Location };

interface Shortlist {
  lessons: number;
  trails: Trail[];
}

/** Attaches notes to code, and finds that code again. */
export class Locator {
  private readonly survey: Survey;
  private readonly attacher: Attacher;
  private readonly hindsight: Hindsight;
  private readonly trails = new WeakMap<Attachment, Trail>();
  private readonly shortlists = new WeakMap<readonly Attachment[], WeakMap<SourceFile, Shortlist>>();
  /** Goes up whenever a trail may have come to lead into other files. */
  private lessons = 0;

  constructor(
    workspace: Workspace,
    private readonly files: SourceFiles,
  ) {
    this.survey = new Survey(workspace);
    this.attacher = new Attacher(this.survey);
    this.hindsight = new Hindsight(workspace, this.survey, this.attacher);
  }

  /** The place may lie in a file as some commit had it. */
  async attach(place: Place): Promise<Attachment> {
    return this.attacher.attach(place, this.files.isWorkingCopy(place.file) ? await this.survey.all() : undefined);
  }

  /** `folder` is relative, and ends in a slash. */
  attachToFolder(folder: string): Promise<Attachment> {
    return this.attacher.attachToFolder(folder);
  }

  /**
   * Those that apply in one file, which may be unsaved, with the folders around it. Quick enough for a hover, since
   * it waits for no search and for no git, except as long as `patience` lasts.
   */
  async locateIn(
    attachments: readonly Attachment[],
    file: SourceFile,
    patience?: Patience,
  ): Promise<Map<Attachment, Location>> {
    if (patience) await patience(this.lookInto(attachments, file));
    const { found } = await this.glanceAt(attachments, file);
    return new Map([...found].map(([trail, match]) => [trail.attachment, locationOf(trail.attachment, match, file)]));
  }

  /** Anywhere in the workspace. Those whose code is gone are left out. */
  async locateAll(attachments: readonly Attachment[]): Promise<Map<Attachment, Location>> {
    const found = new Map<Attachment, Location>();
    for (const [{ attachment }, match] of await this.search(this.trailsOf(attachments)))
      if (match) found.set(attachment, locationOf(attachment, match));
    return found;
  }

  private async search(trails: readonly Trail[]): Promise<Map<Trail, Match | undefined>> {
    await this.recall(trails);
    const leads = (): unknown[] => trails.flatMap(({ renamedTo, onward }) => [renamedTo, onward, onward?.renamedTo]);
    const before = leads();
    const found = await new Search(this.survey, this.hindsight).run(trails);
    if (leads().some((lead, at) => lead !== before[at])) this.lessons++;
    return found;
  }

  private recall(trails: readonly Trail[]): Promise<void> {
    return this.hindsight.recall(trails, () => this.lessons++);
  }

  /** Does for one file's sake what only git and a search can. */
  private async lookInto(attachments: readonly Attachment[], file: SourceFile): Promise<void> {
    await this.recall(this.trailsOf(attachments).filter(({ path }) => path === file.path));
    const { doubtful } = await this.glanceAt(attachments, file);
    await this.search(doubtful.filter(({ searched }) => !searched));
  }

  private async glanceAt(
    attachments: readonly Attachment[],
    file: SourceFile,
  ): Promise<{ found: Map<Trail, Match>; doubtful: Trail[] }> {
    const glance = new Glance(this.survey, editionOf(file), this.files.isWorkingCopy(file));
    const { lessons } = this;
    const byFile = this.shortlists.get(attachments) ?? new WeakMap<SourceFile, Shortlist>();
    const known = byFile.get(file);
    const trails = known?.lessons === lessons ? known.trails : await glance.shortlist(this.trailsOf(attachments));
    this.shortlists.set(attachments, byFile.set(file, { lessons, trails }));
    const found = new Map<Trail, Match>();
    for (const trail of trails) {
      const match = await glance.find(trail);
      if (match) found.set(trail, match);
    }
    return { found, doubtful: glance.doubtful };
  }

  private trailsOf(attachments: readonly Attachment[]): Trail[] {
    const trails: Trail[] = [];
    for (const attachment of attachments) {
      if (attachment.path === undefined) continue;
      const trail = this.trails.get(attachment) ?? new Trail(attachment, attachment.path);
      this.trails.set(attachment, trail);
      trails.push(trail);
    }
    return trails;
  }
}

/** Where the editor has named the symbols, the note takes its name and lines from them. Never its staleness. */
function locationOf(attachment: Attachment, { path, symbol, lines, stale }: Match, file?: SourceFile): Location {
  if (!lines) return { path, stale };
  if (attachment.symbol === undefined) return { path, lines, stale };
  const own = file?.standInSymbols.find(({ nameLine }) => lines.start <= nameLine && nameLine <= lines.end);
  if (own) return { path, symbol: own.qualifiedName, lines: { start: own.start, end: own.end }, stale };
  return { path, symbol: symbol ?? attachment.symbol, lines, stale };
}
