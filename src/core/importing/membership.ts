import { distinctiveKeysOf, fingerprintOf, isDistinctive, keyOf } from '../code/fingerprint';
import type { SourceFiles } from '../code/source-file';
import { canonicalRemote } from '../git/checkout';
import { groupBy, sumOf } from '../support/collections';
import { isAbsolutePath, pathInside } from '../support/recorded-path';
import type { SessionLog } from '../transcripts/session';
import type { Workspace } from '../workspace/workspace';
import type { PathMapper } from './path-mapper';

/** How much of what a session wrote must still stand in the workspace, in characters and as a share. */
const MIN_SURVIVING = { size: 40, share: 0.3 };

/** Decides whether a session worked on this workspace or on another project. */
export class Membership {
  /** Folders on other machines, or deleted ones, whose sessions have been shown to write this workspace's code. */
  readonly provenFolders = new Set<string>();
  private readonly remotes: string[];

  constructor(
    private readonly workspace: Workspace,
    private readonly paths: PathMapper,
    private readonly files: SourceFiles,
  ) {
    this.remotes = workspace.remotes();
  }

  /** Judged by a file's header alone, so that most other projects' files need not be read. */
  mayBelong({ folder, remote }: { folder: string; remote?: string }): boolean {
    if (this.paths.isLocal(folder) || this.paths.isAboveWorkspace(folder) || this.isOurRemote(remote)) return true;
    return !this.workspace.isAnotherProject(folder);
  }

  /** Those of a file's sessions that belong here. A fork and the parent that it replays stay together. */
  judgeAll(sessions: readonly SessionLog[]): { ours: SessionLog[]; provenFolders: string[] } {
    const verdicts = sessions.map((log) => ({ log, verdict: this.judge(log) }));
    const provenFolders = verdicts.flatMap(({ log, verdict }) => (verdict === 'proven' ? log.folders.slice(0, 1) : []));
    for (const folder of provenFolders) this.provenFolders.add(folder);
    const shown = verdicts.flatMap(({ log, verdict }) => (verdict === 'foreign' ? [] : [log]));
    const isKin = (log: SessionLog): boolean =>
      this.provenFolders.has(log.folders[0] ?? '') ||
      shown.some((other) => other === log || other.continues === log.session || log.continues === other.session);
    return { ours: sessions.filter(isKin), provenFolders };
  }

  /** `proven` when it is the session's edits that show it, which then vouches for others in the same folder. */
  private judge(log: SessionLog): 'belongs' | 'proven' | 'foreign' {
    const [folder = ''] = log.folders;
    if (this.paths.editsHere(log) || this.isOurRemote(log.remote) || this.provenFolders.has(folder)) return 'belongs';
    if (!folder) return this.wroteOurCode(this.paths.withRelativePaths(log)) ? 'belongs' : 'foreign';
    if (this.workspace.isAnotherProject(folder)) return 'foreign';
    if (this.paths.isLocal(folder)) return 'belongs';
    if (this.paths.isAboveWorkspace(folder) || !this.wroteOurCode(this.paths.withRelativePaths(log))) return 'foreign';
    // A folder above the project may hold other projects too.
    const beganInProject = this.paths.foreignRootsOf(log).some((root) => pathInside(root, folder) !== undefined);
    return beganInProject ? 'proven' : 'belongs';
  }

  private isOurRemote(remote: string | undefined): boolean {
    return remote !== undefined && this.remotes.includes(canonicalRemote(remote));
  }

  private wroteOurCode({ events }: SessionLog): boolean {
    const edits = events.filter((event) => event.kind === 'edit').filter(({ path }) => !isAbsolutePath(path));
    let written = 0;
    let surviving = 0;
    for (const [path, editsOfFile] of groupBy(edits, (edit) => edit.path)) {
      const file = this.files.find(path);
      if (!file) continue;
      const present = distinctiveKeysOf(file.prints);
      const lines = editsOfFile
        .flatMap(({ hunks }) => hunks.flatMap((hunk) => hunk.lines))
        .filter((line) => line.startsWith('+'));
      const added = lines.map((line) => fingerprintOf(line.slice(1))).filter(isDistinctive);
      written += sumOf(added, ({ size }) => size);
      surviving += sumOf(added, (print) => (present.has(keyOf(print)) ? print.size : 0));
    }
    return surviving >= MIN_SURVIVING.size && surviving >= written * MIN_SURVIVING.share;
  }
}
