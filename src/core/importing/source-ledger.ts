import type { Candidate } from '../discovery/listing';
import type { Index } from '../index/index';
import type { SourceOutcome, Resumption } from '../index/source-table';
import type { Store } from '../store/store';
import { hashOf } from '../text/hash';
import type { Sessions } from '../transcripts/read-transcript';
import { AGENTS } from '../transcripts/registry';
import type { Membership } from './membership';

/** Remembers what came of each file, and how far a long one was read, so that nothing is read twice. */
export class SourceLedger {
  /** A better reader makes every file new again, those that yielded nothing included. */
  private readonly readers = hashOf(...AGENTS.map(({ id, version }) => `${id} ${version}`)).toString(36);

  constructor(
    private readonly store: Store,
    private readonly membership: Membership,
    private readonly dryRun: boolean,
  ) {}

  /** What came of this file, or of one session in it, when it was last read as it is now. */
  recall(
    index: Index,
    candidate: Candidate,
    { path, version }: Pick<Candidate, 'path' | 'version'> = candidate,
  ): SourceOutcome | undefined {
    const outcome = index.sources.outcomeOf(path, `${version} ${this.readers}`);
    if (outcome?.kind === 'imported')
      for (const folder of outcome.provenFolders) this.membership.provenFolders.add(folder);
    // The workspace may have changed since, and the user has asked for this file.
    const isPartial = outcome?.kind === 'elsewhere' || (outcome?.kind === 'imported' && outcome.hasOthers);
    return isPartial && candidate.via !== 'discovery' ? undefined : outcome;
  }

  /** These readers have read some version of it. */
  hasRead(index: Index, path: string): boolean {
    return index.sources.versionOf(path)?.endsWith(` ${this.readers}`) ?? false;
  }

  async remember(
    { path, version }: Pick<Candidate, 'path' | 'version'>,
    outcome: SourceOutcome,
  ): Promise<SourceOutcome> {
    if (!this.dryRun) (await this.store.index()).sources.put(path, `${version} ${this.readers}`, outcome);
    return outcome;
  }

  /** The ids of a tool's records in the repository that these readers have read. */
  recordsRead(index: Index, tool: string): Set<string> {
    return new Set(index.sources.notedWith(`${tool} `, this.readers));
  }

  hasReadRecord(index: Index, tool: string, record: string): boolean {
    return index.sources.noted(`${tool} ${record}`) === this.readers;
  }

  async rememberRecords(tool: string, records: readonly string[]): Promise<void> {
    const { sources } = await this.store.index();
    if (!this.dryRun) for (const record of records) sources.note(`${tool} ${record}`, this.readers);
  }

  resumptionOf(index: Index, { path }: Candidate): Resumption | undefined {
    return index.sources.resumptionOf(path, this.readers);
  }

  /** Only a long session repays one. */
  async leaveBookmark({ path }: Candidate, { bookmark }: Sessions, outcome: SourceOutcome): Promise<void> {
    if (this.dryRun) return;
    const { sources, tails } = await this.store.index();
    const isLong =
      outcome.kind === 'imported' && !outcome.hasOthers && outcome.entries.some((entry) => tails.has(entry));
    sources.putResumption(path, this.readers, bookmark && isLong ? { bookmark, outcome } : undefined);
  }
}
