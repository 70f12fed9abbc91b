import { unique } from '../support/collections';
import { statOf } from '../support/files';
import { isAbsolutePath, pathInside } from '../support/recorded-path';
import { stampOf, type SessionEvent, type SessionLog } from '../transcripts/session';
import type { Workspace } from '../workspace/workspace';

const NESTED_WORKTREE = /^(?:\.[\w-]+\/worktrees|\.worktrees)\/[^/]+\//;

/**
 * Makes a session's paths relative to the workspace. The session may have run on another machine, or in a worktree
 * that is gone, so its roots are worked out from the files that it edited.
 */
export class PathMapper {
  private readonly localRoots: string[];
  private readonly existing = new Map<string, boolean>();

  constructor(private readonly workspace: Workspace) {
    this.localRoots = workspace.roots();
  }

  isLocal(path: string): boolean {
    return this.localRoots.some((root) => pathInside(root, path) !== undefined);
  }

  editsHere({ events }: SessionLog): boolean {
    return events.some((event) => event.kind === 'edit' && this.isLocal(event.path));
  }

  isAboveWorkspace(folder: string): boolean {
    return this.localRoots.some((root) => pathInside(folder, root) !== undefined);
  }

  /** The folders, other than the known ones, that played the workspace's part in a session. */
  foreignRootsOf({ events, folders }: SessionLog): string[] {
    const paths = unique(events.flatMap((event) => (event.kind === 'edit' ? [event.path] : [])));
    const foreign = paths.filter((path) => isAbsolutePath(path) && !this.isLocal(path));
    return unique(foreign.flatMap((path) => this.rootOf(path, folders) ?? [])).sort((a, b) => a.length - b.length);
  }

  withRelativePaths(log: SessionLog): SessionLog {
    const [launchFolder] = log.folders;
    const lastResort = launchFolder && !this.isAboveWorkspace(launchFolder) ? [launchFolder] : [];
    const theirs =
      launchFolder &&
      !this.isLocal(launchFolder) &&
      this.workspace.isAnotherProject(launchFolder) &&
      this.editsHere(log)
        ? launchFolder
        : undefined;
    const roots = [...this.localRoots, ...this.foreignRootsOf(log), ...lastResort];
    const relative = (path: string): string => {
      const inside = roots.flatMap((root) => pathInside(root, path)?.replace(NESTED_WORKTREE, '') || []);
      return (this.isLocal(path) ? undefined : inside.find((each) => this.exists(each))) ?? inside[0] ?? path;
    };
    const events = log.events.flatMap((event): SessionEvent[] => {
      if (event.kind !== 'edit' && event.kind !== 'document') return [event];
      const isTheirs =
        theirs !== undefined && !this.isLocal(event.path) && pathInside(theirs, event.path) !== undefined;
      if (event.kind === 'document') return [isTheirs ? event : { ...event, path: relative(event.path) }];
      // Another project's file may share its name with one here, and its code has no place in this archive.
      if (isTheirs) return [{ ...stampOf(event), kind: 'tool', name: 'edit', detail: event.path }];
      return [{ ...event, path: relative(event.path), movedFrom: event.movedFrom && relative(event.movedFrom) }];
    });
    return { ...log, events };
  }

  /** What is left of a path once the longest ending that exists in the workspace is taken off. */
  private rootOf(path: string, folders: readonly string[]): string | undefined {
    for (let slash = path.indexOf('/', 1); slash > 0; slash = path.indexOf('/', slash + 1)) {
      const [root, rest] = [path.slice(0, slash), path.slice(slash + 1)];
      // A bare name such as README.md exists everywhere, and counts only beside the folders that the agent worked in.
      const isTelling = rest.includes('/') || folders.some((folder) => pathInside(root, folder) !== undefined);
      if (isTelling && this.exists(rest)) return this.workspace.isAnotherProject(root) ? undefined : root;
    }
    return undefined;
  }

  private exists(path: string): boolean {
    const exists = this.existing.get(path) ?? statOf(this.workspace.absolutePath(path))?.isFile() ?? false;
    this.existing.set(path, exists);
    return exists;
  }
}
