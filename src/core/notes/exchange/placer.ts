import { fileAt } from '../../code/history/committed';
import type { SourceFile } from '../../code/source-file';
import { symbolAround, type CodeSymbol, type LineRange } from '../../code/symbols';
import { placeOfSymbol, symbolsCalled, type Place } from '../../code/target';
import { versionsAround } from '../../git/file-versions';
import { isCommitHash, readObjects } from '../../git/objects';
import type { Parts } from '../../parts';
import { maxBy, unique } from '../../support/collections';
import { bytesOf, statOf } from '../../support/files';
import { RecentCache } from '../../support/recent-cache';
import { sha256Of } from '../../text/sha256';
import type { Attachment } from '../note';
import type { Draft, Spot } from './draft';
import type { ForeignPaths } from './foreign-paths';
import { workOf } from './work';

export interface Placement {
  attachment: Attachment;
  /** The other files that the note is about. */
  others: string[];
  warning?: string;
}

/** Lines that cover this much of a function or a file are about all of it. */
const MOST = 0.8;

/**
 * Attaches a draft to its code as its writer saw it, by way of git. From there the note follows the code as any other
 * does, and is stale if the code has changed since.
 */
export class Placer {
  private readonly versions = new RecentCache<Promise<SourceFile | undefined>>(40);
  private readonly attachments = new RecentCache<Promise<Attachment>>(5000);

  constructor(
    private readonly parts: Pick<Parts, 'workspace' | 'files' | 'notebook'>,
    private readonly paths: ForeignPaths,
  ) {}

  async place(draft: Draft, created: string): Promise<Placement> {
    const work = await workOf(draft, { ...this.parts, paths: this.paths });
    const spot = draft.spot?.path.trim() ? draft.spot : work.spot;
    const path = spot && this.paths.relative(spot.path, draft.base);
    const others = work.files.filter((file) => file !== path);
    if (spot && path === undefined)
      return {
        attachment: {},
        others,
        warning: `${spot.path} lies outside the workspace, so its note is on the project`,
      };
    if (!spot || !path) return { attachment: {}, others };
    const meant = { commit: draft.commit, ...spot, path };
    const isGuess = spot === work.spot;
    // Many notes share a place. When they were written matters only for part of a file that no commit pins down.
    const isTimeless = (meant.symbol ?? meant.lines) === undefined || isCommitHash(meant.commit);
    const key = JSON.stringify([meant, isGuess, isTimeless || created]);
    const attachment = await this.attachments.get(key, '', async () => {
      const attached =
        this.paths.isFolder(path) || spot.path.endsWith('/')
          ? await this.parts.notebook.locator.attachToFolder(`${path}/`)
          : await this.attachInFile(meant, Date.parse(created));
      // The source never said that its note is about this code, so the note is no orphan without it.
      return isGuess && !(await this.isStillHere(attached)) ? {} : attached;
    });
    return { attachment, others: attachment.path === undefined ? work.files : others };
  }

  private async isStillHere(attachment: Attachment): Promise<boolean> {
    const { files, notebook } = this.parts;
    const home = files.find(attachment.path ?? '');
    if (home && (await notebook.locator.locateIn([attachment], home)).size > 0) return true;
    return (await notebook.locator.locateAll([attachment])).size > 0;
  }

  private async attachInFile(spot: Spot, time: number): Promise<Attachment> {
    const { files, notebook } = this.parts;
    const { path, symbol, lines, unsure } = spot;
    const today = files.find(path);
    const isPart = (symbol ?? lines) !== undefined;
    const then = (isPart || !today ? await this.versionSeen(spot, time) : undefined) ?? today;
    if (!then) return unsure === 'path' ? {} : { path, symbol, lines };
    const named = (await placeNamed(then, spot)) ?? (today && (await placeNamed(today, { path, symbol })));
    const place = named ?? (unsure || holdsName(then, spot) ? await placeOfLines(then, spot) : undefined);
    // A function that is nowhere to be found makes an orphan, which is listed, and not a note on all its neighbours.
    if (!place && symbol !== undefined && !unsure) return { path, symbol };
    return notebook.locator.attach(place ?? { file: today ?? then, ...(today ?? then).whole, isWholeFile: true });
  }

  /** The version with the hash, else the commit's, else today's if it is old enough, else the nearest in time. */
  private async versionSeen({ path, commit, fileHash }: Spot, time: number): Promise<SourceFile | undefined> {
    const { workspace, files } = this.parts;
    const hasHash = (bytes: Buffer | undefined): boolean => !!bytes && sha256Of(bytes) === fileHash;
    if (fileHash && files.find(path) && hasHash(bytesOf(workspace.absolutePath(path)))) return files.find(path);
    const at = (hash: string | undefined): Promise<SourceFile | undefined> =>
      this.versions.get(`${hash ?? ''}:${path}`, '', () => fileAt(workspace.git, hash, path));
    const own = await at(commit);
    if (own && !fileHash) return own;
    const isUntouchedSince = (statOf(workspace.absolutePath(path))?.mtimeMs ?? Infinity) <= time;
    if (isUntouchedSince && !fileHash) return files.find(path);
    const near = unique([commit ?? '', ...(await versionsAround(workspace.git, path, time))]).filter(isCommitHash);
    const blobs = await readObjects(
      workspace.git,
      near.map((hash) => `${hash}:${path}`),
    );
    const exact = blobs.findIndex(hasHash);
    return at(near[exact >= 0 ? exact : blobs.findIndex(Boolean)]);
  }
}

async function placeNamed(file: SourceFile, { symbol, lines }: Spot): Promise<Place | undefined> {
  if (symbol === undefined) return undefined;
  const called = symbolsCalled(await file.symbols(), symbol);
  const overlapOf = ({ start, end }: CodeSymbol): number =>
    lines ? Math.min(end, lines.end) - Math.max(start, lines.start) : 0;
  if (!lines && unique(called.map(({ qualifiedName }) => qualifiedName)).length > 1) return undefined;
  // Of overloads, the implementation comes last.
  const found = maxBy(called.toReversed(), overlapOf);
  return found && placeOfSymbol(file, found);
}

/** Where the symbol cannot be parsed out, its lines stand in, unless they have come to hold something else. */
const holdsName = (file: SourceFile, { symbol, lines }: Spot): boolean =>
  symbol === undefined ||
  (!!lines &&
    file.lines.slice(lines.start - 1, lines.end).some((line) => line.includes(symbol.split(/\.|::/).at(-1) ?? '')));

/** Undefined for lines that the file does not have, or that are about all of it. */
async function placeOfLines(file: SourceFile, { lines }: Spot): Promise<Place | undefined> {
  if (!lines || lines.start > file.whole.end) return undefined;
  const range = { start: lines.start, end: Math.min(lines.end, file.whole.end) };
  const isMostOf = ({ start, end }: LineRange): boolean => range.end - range.start + 1 >= MOST * (end - start + 1);
  const symbol = symbolAround(await file.symbols(), range);
  if (symbol && isMostOf(symbol)) return placeOfSymbol(file, symbol);
  return isMostOf(file.whole) ? undefined : { file, ...range, isWholeFile: false };
}
