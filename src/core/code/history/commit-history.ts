import { headVersionOf, ignoredCommitsOf, shallowCommitsOf } from '../../git/checkout';
import { GitCache } from '../../git/git-cache';
import { logOfFile, logOfLines, messagesOf, sideOf, type Commit } from '../../git/log';
import { cutOffAmong } from '../../git/shallow';
import { unique } from '../../support/collections';
import type { Workspace } from '../../workspace/workspace';
import { essenceOf } from '../fingerprint';
import type { SourceFile } from '../source-file';
import type { LineRange } from '../symbols';
import { alignWithCommitted, committedLines, type CommittedLine } from './committed';
import type { FileDiff } from './file-diff';
import { diffsOfOlderFiles, patternsFor } from './git-diffs';
import { logOfSymbol } from './symbol-log';

export interface CodeCommit extends Commit {
  /** The code did not exist before it. */
  introduced: boolean;
}

export type Alignment = readonly (CommittedLine | undefined)[];

const onlyFormats = (commit: Commit): boolean =>
  essenceOf(sideOf(commit, '+').join('')) === essenceOf(sideOf(commit, '-').join(''));

/** What git knows of a file's lines. Answers are kept until HEAD moves or a shallow clone is deepened. */
export class CommitHistory {
  private readonly files: GitCache<CommittedLine[]>;
  private readonly logs: GitCache<CodeCommit[]>;
  private readonly messages: GitCache<Commit[]>;
  private readonly diffs: GitCache<FileDiff[]>;
  private readonly alignments = new WeakMap<SourceFile, { committed: CommittedLine[]; alignment: Alignment }>();

  constructor(private readonly workspace: Workspace) {
    this.files = new GitCache(workspace.git, 100);
    this.logs = new GitCache(workspace.git, 300);
    this.messages = new GitCache(workspace.git, 100);
    this.diffs = new GitCache(workspace.git, 20);
  }

  /** For each line of the file, the line of HEAD that it is. The same object for as long as it holds. */
  async alignmentOf(file: SourceFile): Promise<Alignment> {
    const { git } = this.workspace;
    const committed = await this.files.get(file.path, this.version(), () => committedLines(git, file.path));
    const known = this.alignments.get(file);
    if (known?.committed === committed) return known.alignment;
    const alignment = alignWithCommitted(committed, file.prints);
    this.alignments.set(file, { committed, alignment });
    return alignment;
  }

  /** The commits that changed a file, some lines or a symbol in substance, newest first. */
  async commitsOf(file: SourceFile, range?: LineRange, name?: string): Promise<CodeCommit[]> {
    const { git } = this.workspace;
    const version = this.version();
    if (!range) return this.logs.get(file.path, version, async () => this.inSubstance(await logOfFile(git, file.path)));
    const lines = (await this.alignmentOf(file)).slice(range.start - 1, range.end).flatMap((line) => line ?? []);
    // A closing brace that new code happens to share with old code has no history to tell.
    if (!lines.some(({ size }) => size > 2)) return [];
    const inHead = { start: lines[0]?.line ?? 1, end: lines.at(-1)?.line ?? 1 };
    const diffsOf = (commit: string, path: string): Promise<FileDiff[]> => {
      const patterns = patternsFor(path);
      return this.diffs.get([commit, ...patterns].join(), version, () => diffsOfOlderFiles(git, commit, patterns));
    };
    return this.logs.get(`${file.path}\0${inHead.start}-${inHead.end} ${name ?? ''}`, version, async () =>
      this.inSubstance(
        await (name
          ? logOfSymbol({ git, diffsOf }, 'HEAD', file.path, { ...inHead, name })
          : logOfLines(git, 'HEAD', file.path, inHead)),
      ),
    );
  }

  /** The commits that left these lines as they are, newest first. It stands in for `commitsOf`, which takes far longer. */
  async lastCommitsOf(file: SourceFile, { start, end }: LineRange): Promise<CodeCommit[]> {
    const { git, checkout } = this.workspace;
    const hashes = (await this.alignmentOf(file)).map((line) => line?.commit?.hash);
    const all = unique(hashes.flatMap((hash) => hash ?? []));
    const commits = await this.messages.get(file.path, `${this.version()} ${all.join()}`, async () => {
      const cutOff = await cutOffAmong(git, checkout, all);
      return messagesOf(
        git,
        all.filter((hash) => !cutOff.has(hash)),
      );
    });
    const ignored = ignoredCommitsOf(checkout);
    return commits.flatMap((commit) => {
      const own = file.lines.slice(start - 1, end).filter((_, at) => hashes[start - 1 + at] === commit.hash);
      const hunks = [{ lines: own.map((line) => `+${line}`) }];
      const isTelling = own.some((line) => essenceOf(line).length > 2) && !ignored.has(commit.hash);
      return isTelling ? [{ ...commit, hunks, introduced: false }] : [];
    });
  }

  private version(): string {
    const { checkout } = this.workspace;
    return [headVersionOf(checkout), ...shallowCommitsOf(checkout)].join();
  }

  private async inSubstance(commits: readonly Commit[]): Promise<CodeCommit[]> {
    const { git, checkout } = this.workspace;
    const ignored = ignoredCommitsOf(checkout);
    const hashes = commits.map(({ hash }) => hash);
    const cutOff = await cutOffAmong(git, checkout, hashes);
    return commits.flatMap((commit, at) => {
      if (cutOff.has(commit.hash)) return [];
      const introduced = at === commits.length - 1;
      return introduced || !(ignored.has(commit.hash) || onlyFormats(commit)) ? [{ ...commit, introduced }] : [];
    });
  }
}
