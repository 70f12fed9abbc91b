import { posix } from 'node:path';
import { distinctiveKeysOf, fingerprintOf, isDistinctive, keyOf } from '../code/fingerprint';
import { grammarFor } from '../code/grammars';
import type { SourceFiles } from '../code/source-file';
import { canonicalRemote } from '../git/checkout';
import { groupBy, sumOf } from '../support/collections';
import { isAbsolutePath, pathInside } from '../support/recorded-path';
import type { SessionLog } from '../transcripts/session';
import type { Workspace } from '../workspace/workspace';
import type { PathMapper } from './path-mapper';

/** How much of what a session wrote must still stand in the workspace, in characters and as a share. */
const MIN_SURVIVING = { size: 40, share: 0.3 };
/** The share of all the source code that it wrote, where nothing else ties a session to the workspace. */
const MIN_SHARE_OF_ALL = 0.15;

export interface Judging {
  /** Another file of the same session, such as a subagent's, has been shown to belong here. */
  isArchived: (log: SessionLog) => boolean;
  /** The file was found among those of all the user's projects. */
  isDiscovered: boolean;
}

/** How many characters a session wrote into a file, and how many of them stand in the workspace's file of that name. */
interface Writing {
  path: string;
  exists: boolean;
  written: number;
  surviving: number;
}

function survives(files: readonly Writing[], share: number): boolean {
  const surviving = sumOf(files, (file) => file.surviving);
  return surviving >= MIN_SURVIVING.size && surviving >= sumOf(files, ({ written }) => written) * share;
}

/** Decides whether a session worked on this workspace or on another project. */
export class Membership {
  /** Folders on other machines, or deleted ones, whose sessions have been shown to write this workspace's code. */
  readonly provenFolders = new Set<string>();
  private readonly remotes: string[];
  private readonly names: string[];
  private readonly otherProjects = new Map<string, boolean>();

  constructor(
    private readonly workspace: Workspace,
    private readonly paths: PathMapper,
    private readonly files: SourceFiles,
  ) {
    this.remotes = workspace.remotes();
    this.names = workspace.roots().map((root) => posix.basename(root).toLowerCase());
  }

  /** Judged by a file's header alone, so that most other projects' files need not be read. */
  mayBelong({ folder, remote }: { folder: string; remote?: string }): boolean {
    if (this.paths.isLocal(folder) || this.paths.isAboveWorkspace(folder) || this.isOurRemote(remote)) return true;
    return !this.isAnotherProject(folder);
  }

  /** Those of a file's sessions that belong here. A fork and the parent that it replays stay together. */
  judgeAll(sessions: readonly SessionLog[], judging: Judging): { ours: SessionLog[]; provenFolders: string[] } {
    const verdicts = sessions.map((log) => ({ log, verdict: this.judge(log, judging) }));
    const provenFolders = verdicts.flatMap(({ log, verdict }) => (verdict === 'proven' ? log.folders.slice(0, 1) : []));
    for (const folder of provenFolders) this.provenFolders.add(folder);
    const shown = verdicts.flatMap(({ log, verdict }) => (verdict === 'foreign' ? [] : [log]));
    const isKin = (log: SessionLog): boolean =>
      this.provenFolders.has(log.folders[0] ?? '') ||
      shown.some((other) => other === log || other.continues === log.session || log.continues === other.session);
    return { ours: sessions.filter(isKin), provenFolders };
  }

  /** `proven` when it is the session's edits that show it, which then vouches for others in the same folder. */
  private judge(log: SessionLog, { isArchived, isDiscovered }: Judging): 'belongs' | 'proven' | 'foreign' {
    const [folder = ''] = log.folders;
    if (this.paths.editsHere(log) || this.isOurRemote(log.remote) || this.provenFolders.has(folder)) return 'belongs';
    const unlessArchived = isArchived(log) ? 'belongs' : 'foreign';
    if (!folder) return this.wroteOurCode(this.paths.withRelativePaths(log)) ? 'belongs' : unlessArchived;
    if (this.isAnotherProject(folder)) return unlessArchived;
    if (this.paths.isLocal(folder)) return 'belongs';
    if (this.paths.isAboveWorkspace(folder)) return unlessArchived;
    const mapped = this.paths.withRelativePaths(log);
    const isUnrelated = isDiscovered && !this.names.some((name) => folder.toLowerCase().includes(name));
    if (!this.wroteOurCode(mapped) || (isUnrelated && !this.wroteLittleElse(mapped))) return unlessArchived;
    // A folder above the project may hold other projects too.
    const beganInProject = this.paths.foreignRootsOf(log).some((root) => pathInside(root, folder) !== undefined);
    return beganInProject ? 'proven' : 'belongs';
  }

  private isAnotherProject(folder: string): boolean {
    const isAnother = this.otherProjects.get(folder) ?? this.workspace.isAnotherProject(folder);
    this.otherProjects.set(folder, isAnother);
    return isAnother;
  }

  private isOurRemote(remote: string | undefined): boolean {
    return remote !== undefined && this.remotes.includes(canonicalRemote(remote));
  }

  private wroteOurCode(log: SessionLog): boolean {
    const files = this.writingsOf(log).filter(({ exists }) => exists);
    return survives(files, MIN_SURVIVING.share);
  }

  /** Unrelated projects have licences and configuration in common, so only source code counts, that of missing files too. */
  private wroteLittleElse(log: SessionLog): boolean {
    const files = this.writingsOf(log).filter(({ path }) => grammarFor(path));
    return survives(files, MIN_SHARE_OF_ALL);
  }

  private writingsOf({ events }: SessionLog): Writing[] {
    const edits = events.filter((event) => event.kind === 'edit').filter(({ path }) => !isAbsolutePath(path));
    return [...groupBy(edits, (edit) => edit.path)].map(([path, editsOfFile]) => {
      const file = this.files.find(path);
      const present = distinctiveKeysOf(file?.prints ?? []);
      const lines = editsOfFile
        .flatMap(({ hunks }) => hunks.flatMap((hunk) => hunk.lines))
        .filter((line) => line.startsWith('+'));
      const added = lines.map((line) => fingerprintOf(line.slice(1))).filter(isDistinctive);
      return {
        path,
        exists: file !== undefined,
        written: sumOf(added, ({ size }) => size),
        surviving: sumOf(added, (print) => (present.has(keyOf(print)) ? print.size : 0)),
      };
    });
  }
}
