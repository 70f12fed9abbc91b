import { join } from 'node:path';
import { headVersionOf, shallowCommitsOf } from '../git/checkout';
import { latestCommits } from '../git/commit-lists';
import { allMessagesOf } from '../git/log';
import { Refs } from '../git/refs';
import { CommitIndex } from '../index/commit-index';
import { isDamageError } from '../index/storage/damage';
import { statOf } from '../support/files';
import { hashOf } from '../text/hash';
import type { Workspace } from '../workspace/workspace';
import { whenFree } from './writer-lock';

/** Keeps the index of commit messages in step with git. A workspace without a store holds it in memory alone. */
export class CommitStore {
  private readonly folder: string;
  private readonly refs: Refs;
  private current?: CommitIndex;
  private refreshing?: Promise<CommitIndex>;

  constructor(private readonly workspace: Workspace) {
    this.folder = join(workspace.storeFolder, 'commits');
    this.refs = new Refs(workspace.checkout);
  }

  /** Use it before the next `await`. */
  async index(): Promise<CommitIndex> {
    const refs = this.version();
    if (this.current?.refs === refs && !this.refreshing) return this.current;
    return (this.refreshing ??= this.refresh(refs, false)
      .catch((error: unknown) => (isDamageError(error) ? this.refresh(refs, true) : Promise.reject(error as Error)))
      .finally(() => (this.refreshing = undefined)));
  }

  /** For one that turned out to be damaged. */
  async rebuild(): Promise<void> {
    await this.refresh(this.version(), true);
  }

  close(): void {
    this.current?.close();
    this.current = undefined;
  }

  private version(): string {
    const { checkout } = this.workspace;
    return hashOf(headVersionOf(checkout), this.refs.branchesVersion(), ...shallowCommitsOf(checkout)).toString(36);
  }

  private async refresh(refs: string, isBlank: boolean): Promise<CommitIndex> {
    const isKept = !isBlank && this.current?.isBehind() === false;
    const index = (isKept && this.current) || (await CommitIndex.open(this.folder, isBlank));
    if (index !== this.current) this.close();
    this.current = index;
    if (index.refs !== refs) await this.catchUp(index, refs);
    return index;
  }

  private async catchUp(index: CommitIndex, refs: string): Promise<void> {
    const { git, storeFolder } = this.workspace;
    const [hashes, known] = [await latestCommits(git), index.numbers()];
    const added =
      hashes &&
      (await allMessagesOf(
        git,
        hashes.filter((hash) => !known.has(hash)),
      ));
    if (!added) return;
    index.update(
      refs,
      hashes.flatMap((hash) => known.get(hash) ?? []),
      added,
    );
    if (statOf(storeFolder)) await whenFree(this.folder, () => index.save());
  }
}
