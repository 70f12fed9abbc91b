import { headVersionOf, ignoredCommitsOf, shallowCommitsOf } from '../../git/checkout';
import { logOfFile, logOfLines, messagesOf, sideOf, type Commit } from '../../git/log';
import { unique } from '../../support/collections';
import { RecentCache } from '../../support/recent-cache';
import type { Workspace } from '../../workspace/workspace';
import { essenceOf } from '../fingerprint';
import type { SourceFile } from '../source-file';
import type { LineRange } from '../symbols';
import { alignWithCommitted, committedLines, type CommittedLine } from './committed';
import { logOfSymbol } from './symbol-log';

export interface CodeCommit extends Commit {
  /** The code did not exist before it. False for the first commit of a shallow clone, where that is unknown. */
  introduced: boolean;
}

export type Alignment = readonly (CommittedLine | undefined)[];

const onlyFormats = (commit: Commit): boolean =>
  essenceOf(sideOf(commit, '+').join('')) === essenceOf(sideOf(commit, '-').join(''));

/** What git knows of a file's lines. Answers are kept until HEAD moves. */
export class CommitHistory {
  private readonly files = new RecentCache<Promise<CommittedLine[]>>(100);
  private readonly alignments = new RecentCache<WeakMap<SourceFile, Promise<Alignment>>>(1);
  private readonly logs = new RecentCache<Promise<CodeCommit[]>>(300);
  private readonly messages = new RecentCache<Promise<Commit[]>>(100);

  constructor(private readonly workspace: Workspace) {}

  /** For each line of the file, the line of HEAD that it is. The same object for as long as it holds. */
  alignmentOf(file: SourceFile): Promise<Alignment> {
    const head = headVersionOf(this.workspace.checkout);
    const known = this.alignments.get('', head, () => new WeakMap());
    const committed = (): Promise<CommittedLine[]> =>
      this.files.get(file.path, head, () => committedLines(this.workspace.git, file.path));
    const alignment = known.get(file) ?? committed().then((lines) => alignWithCommitted(lines, file.prints));
    known.set(file, alignment);
    return alignment;
  }

  /** The commits that changed a file, some lines or a symbol in substance, newest first. */
  async commitsOf(file: SourceFile, range?: LineRange, name?: string): Promise<CodeCommit[]> {
    const head = headVersionOf(this.workspace.checkout);
    if (!range)
      return this.logs.get(file.path, head, async () =>
        this.inSubstance(await logOfFile(this.workspace.git, file.path)),
      );
    const lines = (await this.alignmentOf(file)).slice(range.start - 1, range.end).flatMap((line) => line ?? []);
    // A closing brace that new code happens to share with old code has no history to tell.
    if (!lines.some(({ size }) => size > 2)) return [];
    const inHead = { start: lines[0]?.line ?? 1, end: lines.at(-1)?.line ?? 1 };
    const key = `${file.path}\0${inHead.start}-${inHead.end} ${name ?? ''}`;
    return this.logs.get(key, head, async () => {
      const { git } = this.workspace;
      return this.inSubstance(
        await (name ? logOfSymbol(git, 'HEAD', file.path, inHead, name) : logOfLines(git, 'HEAD', file.path, inHead)),
      );
    });
  }

  /** The commits that left these lines as they are, newest first. It stands in for `commitsOf`, which takes far longer. */
  async lastCommitsOf(file: SourceFile, { start, end }: LineRange): Promise<CodeCommit[]> {
    const hashes = (await this.alignmentOf(file)).map((line) => line?.commit?.hash);
    const all = unique(hashes.flatMap((hash) => hash ?? []));
    const commits = await this.messages.get(file.path, all.join(), () => messagesOf(this.workspace.git, all));
    const ignored = ignoredCommitsOf(this.workspace.checkout);
    return commits.flatMap((commit) => {
      const own = file.lines.slice(start - 1, end).filter((_, at) => hashes[start - 1 + at] === commit.hash);
      const hunks = [{ lines: own.map((line) => `+${line}`) }];
      const isTelling = own.some((line) => essenceOf(line).length > 2) && !ignored.has(commit.hash);
      return isTelling ? [{ ...commit, hunks, introduced: false }] : [];
    });
  }

  private inSubstance(commits: readonly Commit[]): CodeCommit[] {
    const ignored = ignoredCommitsOf(this.workspace.checkout);
    const cutOff = shallowCommitsOf(this.workspace.checkout);
    return commits.flatMap((commit, at) => {
      const isFirst = at === commits.length - 1;
      const introduced = isFirst && !cutOff.includes(commit.hash);
      return isFirst || !(ignored.has(commit.hash) || onlyFormats(commit)) ? [{ ...commit, introduced }] : [];
    });
  }
}
