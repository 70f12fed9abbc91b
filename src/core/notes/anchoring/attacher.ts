import type { Place } from '../../code/target';
import { unique } from '../../support/collections';
import { foldersAround } from '../../support/recorded-path';
import type { Attachment } from '../note';
import { nearnessOf } from './clue';
import { editionOf, type Edition } from './edition';
import { FileClue } from './file-clue';
import { FolderClue, listingOf } from './folder-clue';
import { LinesClue } from './lines-clue';
import type { Survey } from './survey';
import { formatSymbolAnchor, MAX_RIVALS, type SymbolAnchor } from './symbol-anchor';
import { ENOUGH, SymbolClue } from './symbol-clue';
import { keywordsOfSymbol, nameOf, type Unit } from './units';

type Marks = Pick<Attachment, 'code' | 'anchor'>;

/** A look-alike may grow more alike. */
const RIVAL_SCORE = ENOUGH - 0.25;
/** Bounds the parsing in a large workspace. Git tells the look-alikes in the other files when the need comes. */
const MAX_SUSPECTS = 60;

interface Suspect {
  edition: Edition;
  hasName: boolean;
  promise: number;
}

/**
 * Describes code so that it can be found again. That includes what it must not be mistaken for: once the code is gone,
 * nothing else could tell a copy that was always there from the code itself after a move.
 */
export class Attacher {
  constructor(private readonly survey: Survey) {}

  /** `workspace` holds the files to look for look-alikes in. The place's own file is always among them. */
  async attach(place: Place, workspace: readonly Edition[] | undefined): Promise<Attachment> {
    const { file, symbol, start, end, isWholeFile } = place;
    const others = workspace?.filter(({ path }) => path !== file.path);
    if (isWholeFile) return { path: file.path, ...(await this.marksOf(FileClue.of(file), others)) };
    const hasGrammar = (await file.parsedSymbols()) !== undefined;
    const isPlace = ({ symbol: own }: Unit): boolean => {
      if (hasGrammar) return own.nameLine === symbol?.nameLine && own.nameColumn === symbol.nameColumn;
      return own.end === end && own.start === (symbol?.nameLine ?? start);
    };
    const unit = (await editionOf(file).units()).find(isPlace);
    const marks = unit
      ? formatSymbolAnchor(await this.anchorOf(editionOf(file), unit, others), !hasGrammar)
      : await this.marksOf(await LinesClue.of(file, { start, end }), others);
    return { path: file.path, symbol: symbol?.qualifiedName, lines: { start, end }, ...marks };
  }

  async attachToFolder(path: string): Promise<Attachment> {
    const paths = (await this.survey.all()).map((edition) => edition.path);
    const clue = FolderClue.of(this.survey, path, paths);
    const isRival = (folder: string): boolean =>
      folder !== path && !!clue?.matchesIn(this.survey, folder, listingOf(this.survey, folder)).length;
    return { path, ...clue?.format(unique(paths.flatMap(foldersAround)).filter(isRival)) };
  }

  private async marksOf(clue: FileClue | LinesClue | undefined, others: readonly Edition[] = []): Promise<Marks> {
    if (!clue) return {};
    const rivals: string[] = [];
    for (const edition of others) {
      if (clue.mayBeIn(edition) && (await clue.matchesIn(edition, false)).length > 0) rivals.push(edition.path);
      if (this.survey.pace.isDue) await this.survey.pace.pause();
    }
    return clue.format(rivals);
  }

  /** The files that may hold a look-alike, the likeliest first. */
  private async suspectsAmong(
    others: readonly Edition[],
    clue: SymbolClue,
    keywords: readonly number[],
  ): Promise<Suspect[]> {
    const suspects: Suspect[] = [];
    for (const edition of others) {
      if (this.survey.pace.isDue) await this.survey.pace.pause();
      if (!clue.mayBeIn(edition)) continue;
      const hasName = clue.mayBeNamedIn(edition) && edition.mentions(nameOf(clue.qualifiedName));
      const shared = keywords.filter((keyword) => edition.has(keyword)).length;
      const promise = shared + Number(hasName) * keywords.length + nearnessOf(edition.path, clue.path);
      if (hasName || edition.hasMostOf(keywords)) suspects.push({ edition, hasName, promise });
    }
    return suspects.sort((a, b) => b.promise - a.promise);
  }

  async anchorOf(home: Edition, own: Unit, others: readonly Edition[] | undefined): Promise<SymbolAnchor> {
    const { symbol, ...traits } = own;
    const file = home.open();
    const keywords = file ? keywordsOfSymbol(file, symbol) : [];
    const alone = { ...traits, qualifiedName: symbol.qualifiedName, keywords, isUnique: false, rivals: [], ceiling: 0 };
    const sought = new SymbolClue(home.path, alone);
    const beside: { unit: Unit; path: string }[] = [];
    const suspects = await this.suspectsAmong(others ?? [], sought, keywords);
    for (const edition of [home, ...suspects.slice(0, MAX_SUSPECTS).map((each) => each.edition)]) {
      for (const unit of await edition.units()) if (unit !== own) beside.push({ unit, path: edition.path });
      if (this.survey.pace.isDue) await this.survey.pace.pause();
    }
    const isNamesake = ({ unit, path }: (typeof beside)[number]): boolean =>
      unit.symbol.name === symbol.name && !sought.mayBeDouble(path);
    const hasSeenAll = others !== undefined && !suspects.slice(MAX_SUSPECTS).some(({ hasName }) => hasName);
    const isUnique = hasSeenAll && !beside.some(isNamesake);
    const clue = new SymbolClue(home.path, { ...alone, isUnique });
    const isOverload = (unit: Unit, path: string): boolean =>
      path === home.path && unit.symbol.qualifiedName === symbol.qualifiedName;
    const rivals = beside
      .map(({ unit, path }) => ({ unit, path, score: clue.scoreOf(unit, path), isOverload: isOverload(unit, path) }))
      .filter((each) => each.score >= RIVAL_SCORE || each.isOverload)
      .sort((a, b) => Number(b.isOverload) - Number(a.isOverload) || b.score - a.score);
    return {
      ...alone,
      isUnique,
      rivals: rivals.slice(0, MAX_RIVALS).map(({ unit, path }) => clue.asRival(unit, path)),
      ceiling: rivals.slice(MAX_RIVALS).reduce((top, { score }) => Math.max(top, score), 0),
    };
  }
}
