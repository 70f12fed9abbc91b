import { posix } from 'node:path';
import { pathsEverIn } from '../../git/touched-files';
import { statOf } from '../../support/files';
import { isAbsolutePath, normalizePath, pathInside } from '../../support/recorded-path';
import type { Workspace } from '../../workspace/workspace';

const NESTED_WORKTREE = /^(?:\.[\w-]+\/worktrees|\.worktrees)\/[^/]+\//;

/** Other tools' paths, which may be absolute, from another machine, or lead anywhere. */
export class ForeignPaths {
  readonly roots: readonly string[];
  private former?: Promise<Set<string>>;

  constructor(private readonly workspace: Workspace) {
    this.roots = workspace.roots();
  }

  /** For an absolute path in a folder that is or was this workspace. */
  local(given: string): string | undefined {
    const path = normalizePath(given);
    const [inside] = this.roots.flatMap((root) => pathInside(root, path) ?? []);
    return inside?.replace(NESTED_WORKTREE, '');
  }

  /** Relative to the workspace, and empty for its root. Undefined if it leads outside. */
  relative(given: string, base = ''): string | undefined {
    const path = normalizePath(given.replace(/\p{Cc}/gu, ''));
    if (isAbsolutePath(path)) return this.local(path) ?? this.endingOf(path);
    const candidates = [posix.join(base, path), path]
      .filter((each) => !/^\.\.(?:\/|$)/.test(each))
      .map((each) => (each === '.' ? '' : each));
    return candidates.find((each) => this.exists(each)) ?? candidates[0];
  }

  exists(path: string): boolean {
    return statOf(this.workspace.absolutePath(path)) !== undefined;
  }

  isFolder(path: string): boolean {
    return statOf(this.workspace.absolutePath(path))?.isDirectory() ?? false;
  }

  /** How many of these files the workspace has, or once had. */
  async countKnown(given: readonly string[]): Promise<number> {
    const paths = given.flatMap((path) => this.relative(path) || []);
    if (paths.every((path) => this.exists(path))) return paths.length;
    const former = await (this.former ??= pathsEverIn(this.workspace.git));
    return paths.filter((path) => former.has(path) || this.exists(path)).length;
  }

  /** The longest ending that exists here. A bare name counts only in a folder that is called as this one is. */
  private endingOf(path: string): string | undefined {
    const parts = path.split('/');
    const isOurName = (name = ''): boolean => this.roots.some((root) => posix.basename(root) === name);
    const endings = parts.map((_, at) => ({
      ending: parts.slice(at + 1).join('/'),
      isBelowName: isOurName(parts[at]),
    }));
    const telling = endings.filter(({ ending, isBelowName }) => ending && (isBelowName || ending.includes('/')));
    return (telling.find(({ ending }) => this.exists(ending)) ?? telling.find((each) => each.isBelowName))?.ending;
  }
}
