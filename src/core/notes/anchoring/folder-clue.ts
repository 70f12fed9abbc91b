import { posix } from 'node:path';
import { namesIn } from '../../support/files';
import { hashOf } from '../../text/hash';
import type { Attachment } from '../note';
import { ANCHOR_FORMAT, nearnessOf, NONE, type Match } from './clue';
import { digitsOf, formatPaths, keywordsOf, markOf, marksIn, pathTest } from './marks';
import { substanceOf } from './substance/substance';
import type { Survey } from './survey';

/** A file or a folder directly inside, by its name. A file also has one of its words. */
interface Child {
  name: string;
  keyword: number;
}

const KIND = `d${ANCHOR_FORMAT}`;
const WIDTH = { name: 4, keyword: 3 };
const MAX_CHILDREN = 14;
const MIN_KEPT = 0.5;

/** The names in a folder, by their marks. */
export function listingOf(survey: Survey, folder: string): Map<string, string> {
  const absolute = survey.folder(folder);
  const names = absolute === undefined ? [] : namesIn(absolute).map((name) => name.normalize('NFC'));
  return new Map(names.map((name) => [markOf(WIDTH.name, name), name]));
}

/** Follows a folder by what is in it. */
export class FolderClue {
  private constructor(
    private readonly path: string,
    private readonly children: readonly Child[],
    private readonly isRivalPath = pathTest(''),
  ) {}

  /** `paths` are the workspace's files, so that what is ignored does not count. */
  static of(survey: Survey, folder: string, paths: readonly string[]): FolderClue | undefined {
    const inside = paths
      .filter((path) => path.startsWith(folder))
      .map((path) => path.slice(folder.length).replace(/\/.*/, ''));
    const names = [...new Set(inside)].sort((a, b) => hashOf(a) - hashOf(b)).slice(0, MAX_CHILDREN);
    const children = names.map((name) => {
      const file = survey.file(folder + name)?.open();
      return { name: markOf(WIDTH.name, name), keyword: (file && keywordsOf(substanceOf(file))[0]) ?? 0 };
    });
    return children.length > 0 ? new FolderClue(folder, children) : undefined;
  }

  /**
   *     code:   d1 RIVALS
   *     anchor: d1 CHILDREN
   */
  format(rivalPaths: readonly string[]): Pick<Attachment, 'code' | 'anchor'> {
    const children = this.children.map(({ name, keyword }) => name + digitsOf(keyword, WIDTH.keyword));
    return { code: `${KIND} ${formatPaths(rivalPaths, 30) || NONE}`, anchor: `${KIND} ${children.join('')}` };
  }

  static parse({ path, code = '', anchor = '' }: Attachment): FolderClue | undefined {
    const [[codeKind, rivals = ''], [kind, marks = '']] = [code.split(' '), anchor.split(' ')];
    const children = marksIn(marks, WIDTH.name + WIDTH.keyword).map((mark) => ({
      name: mark.slice(0, WIDTH.name),
      keyword: parseInt(mark.slice(WIDTH.name), 36),
    }));
    const isReadable = path !== undefined && kind === KIND && codeKind === KIND && children.length > 0;
    return isReadable ? new FolderClue(path, children, pathTest(rivals)) : undefined;
  }

  matchesIn(survey: Survey, folder: string, listing: ReadonlyMap<string, string>): Match[] {
    const isKept = ({ name: mark, keyword }: Child): boolean => {
      const name = listing.get(mark);
      return name !== undefined && (keyword === 0 || survey.file(folder + name)?.has(keyword) === true);
    };
    const kept = this.children.filter(isKept);
    const share = kept.length / this.children.length;
    const hasName = posix.basename(folder) === posix.basename(this.path);
    // Many a folder holds one `src` or one empty `__init__.py`.
    const isTelling = hasName || kept.length > 1 || kept.some(({ keyword }) => keyword !== 0);
    if (share < MIN_KEPT || !isTelling || this.isRivalPath(folder)) return [];
    return [{ path: folder, stale: false, score: share + Number(hasName) / 4 + nearnessOf(folder, this.path) / 20 }];
  }
}
