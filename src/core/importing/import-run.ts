import type { Candidate, Listing } from '../discovery/listing';
import { BackstoryError, causeOf } from '../errors';
import type { Index } from '../index/index';
import type { SourceOutcome } from '../index/source-table';
import { isDamageError } from '../index/storage/damage';
import type { Store } from '../store/store';
import { sumOf } from '../support/collections';
import type { Sessions } from '../transcripts/read-transcript';
import type { ImportControl, ImportReport } from './importer';
import { type Intake } from './intake';
import { NOT_A_TRANSCRIPT } from './outcomes';
import type { RepositoryIntake } from './repository-intake';

export type Outcome = SourceOutcome | { kind: 'failed'; reason: string };

/** One pass over a listing: reads what has changed, and keeps count. */
export class ImportRun {
  readonly outcomes = new Map<Candidate, Outcome>();
  private readonly read = new Set<Candidate>();
  private bytesDone = 0;
  private bytesToRead = 0;

  constructor(
    private readonly store: Store,
    private readonly intake: Intake,
    readonly listing: Listing,
    private readonly repository: RepositoryIntake,
    private readonly control: ImportControl,
  ) {}

  isEmpty(): boolean {
    return this.listing.candidates.length === 0 && this.repository.isEmpty();
  }

  /** Every file, and all that the repository carries, has been read as it is now. */
  isDone(index: Index): boolean {
    const isRead = (candidate: Candidate): boolean => this.intake.ledger.recall(index, candidate) !== undefined;
    return this.listing.candidates.every(isRead) && this.repository.isDone(index);
  }

  hasRead(): boolean {
    return this.read.size > 0 || this.repository.hasRead;
  }

  hasWritten(): boolean {
    return this.intake.writer.count('added') + this.intake.writer.count('updated') > 0;
  }

  async run(): Promise<this> {
    if (this.isEmpty()) return this;
    const index = await this.store.index();
    const unread = this.listing.candidates.filter((candidate) => {
      const outcome = this.intake.ledger.recall(index, candidate);
      if (outcome) this.outcomes.set(candidate, outcome);
      return !outcome;
    });
    this.bytesToRead = sumOf(unread, ({ size }) => size);
    const ahead = this.control.hurries ? this.intake.readAhead(index, unread) : undefined;
    try {
      for (const candidate of unread) await this.take(candidate, await ahead?.take(candidate));
    } finally {
      ahead?.close();
    }
    for (const candidate of this.intake.vouchedFor()) await this.take(candidate);
    await this.takeRepository();
    return this;
  }

  report(): ImportReport {
    const { writer } = this.intake;
    const report: Pick<ImportReport, 'skipped' | 'failed' | 'warnings'> = {
      skipped: [],
      failed: this.listing.failed.map(({ path, reason }) => ({ path, reason })),
      warnings: [],
    };
    for (const [candidate, outcome] of this.outcomes) {
      const { path, via } = candidate;
      if (outcome.kind === 'imported') {
        for (const entry of outcome.entries) writer.markSeen(entry);
        if (this.read.has(candidate)) report.warnings.push(...outcome.problems.map((reason) => ({ path, reason })));
      } else if (outcome.kind === 'failed' || (via === 'name' && outcome.reason === NOT_A_TRANSCRIPT)) {
        report.failed.push({ path, reason: outcome.reason });
      } else if (outcome.kind === 'unusable' || via !== 'discovery') {
        report.skipped.push({ path, reason: outcome.reason });
      }
    }
    for (const entry of this.repository.entries()) writer.markSeen(entry);
    const sessions = {
      added: writer.count('added'),
      updated: writer.count('updated'),
      unchanged: writer.count('unchanged'),
    };
    return { sessions, ...report, cancelled: this.control.signal?.aborted ?? false };
  }

  /** A file that fails stops nothing. A fault of the store ends the import. */
  private async take(candidate: Candidate, read?: Sessions): Promise<void> {
    const bytesAfter = this.bytesDone + candidate.size;
    try {
      this.advance(candidate.path, 0);
      this.outcomes.set(
        candidate,
        await this.intake.take(candidate, (count) => this.advance(candidate.path, count), read),
      );
      this.read.add(candidate);
      this.store.saveIfDue();
    } catch (error) {
      if (error instanceof BackstoryError || isDamageError(error)) throw error;
      if (!this.control.signal?.aborted) this.outcomes.set(candidate, { kind: 'failed', reason: causeOf(error) });
    } finally {
      this.bytesDone = bytesAfter;
    }
  }

  /** It comes last, so that a session whose transcript is on this machine is the user's own. */
  private async takeRepository(): Promise<void> {
    const { signal, onProgress } = this.control;
    try {
      await this.repository.run((share, path) => {
        signal?.throwIfAborted();
        onProgress?.({ share, path });
      });
    } catch (error) {
      if (error !== signal?.reason) throw error;
    }
  }

  private advance(path: string, bytes: number): void {
    this.control.signal?.throwIfAborted();
    this.bytesDone += bytes;
    this.control.onProgress?.({ share: Math.min(1, this.bytesDone / Math.max(1, this.bytesToRead)), path });
  }
}
