import { entryNameOf, isRepositoryEntry } from '../archive/archive';
import type { Git } from '../git/git';
import type { Index } from '../index/index';
import { suspicionOf } from '../privacy/suspicion';
import type { Store } from '../store/store';
import { sumOf } from '../support/collections';
import type { SessionLog } from '../transcripts/session';
import type { Intake } from './intake';
import { fromOthers } from './untrusted';

/** A session that a tool saved in the repository, not read yet. */
export interface RepositorySession {
  agent?: string;
  session: string;
  /** The author of the record that holds it. */
  owner: string;
  bytes: number;
  /** The ids of the records that are done with once it has been read. */
  records: string[];
  read(): Promise<SessionLog | undefined>;
}

/** A tool that keeps conversations in git. */
export interface RepositorySource {
  readonly id: NonNullable<SessionLog['keptBy']>;
  /** Changes whenever its records may have. Empty if there are none, which it must find out without running git. */
  version(): string;
  /** The files in `.git` that change when it gains records. */
  watchedFiles(): string[];
  /** The sessions, oldest first, of the records that `isRead` does not know, and those of the records that hold none. */
  unread(isRead: (record: string) => boolean): Promise<{ sessions: RepositorySession[]; empty: string[] }>;
}

export const REPOSITORY_SOURCE_IDS: readonly RepositorySource['id'][] = ['entire', 'git-ai'];

/** Takes in the sessions that the repository carries, as other people's. */
export class RepositoryIntake {
  hasRead = false;

  constructor(
    private readonly sources: readonly RepositorySource[],
    private readonly git: Git,
    private readonly store: Store,
    private readonly intake: Intake,
  ) {}

  isEmpty(): boolean {
    return this.sources.every((source) => !source.version());
  }

  isDone(index: Index): boolean {
    return this.sources.every((source) => this.isRead(index, source));
  }

  /** The archive's names for the sessions that have come from the repository, now or before. */
  entries(): string[] {
    return this.isEmpty() ? [] : [...this.store.archive.list().keys()].filter(isRepositoryEntry);
  }

  /** `onProgress` is told the share that is done, and throws to stop. What was read until then is not read again. */
  async run(onProgress: (share: number, name: string) => void): Promise<void> {
    for (const source of this.sources) {
      const index = await this.store.index();
      if (this.isRead(index, source)) continue;
      const [version, failures] = [this.versionOf(source), this.git.failures];
      const known = this.intake.ledger.recordsRead(index, source.id);
      const { sessions, empty } = await source.unread((record) => known.has(record));
      const markRead = async (records: readonly string[]): Promise<void> => {
        if (this.git.failures === failures) await this.intake.ledger.rememberRecords(source.id, records);
      };
      this.hasRead = true;
      await markRead(empty);
      let done = 0;
      const total = sumOf(sessions, ({ bytes }) => bytes);
      for (const session of sessions) {
        onProgress(done / Math.max(1, total), `${source.id} ${session.session}`);
        await this.take(source, session);
        await markRead(session.records);
        this.store.saveIfDue();
        done += session.bytes;
      }
      await markRead([version]);
    }
  }

  private isRead(index: Index, source: RepositorySource): boolean {
    return !source.version() || this.intake.ledger.hasReadRecord(index, source.id, this.versionOf(source));
  }

  private versionOf(source: RepositorySource): string {
    return `refs ${source.version()}`;
  }

  private async take(source: RepositorySource, kept: RepositorySession): Promise<void> {
    const { exclusions, settings } = this.store.choices;
    // The user's own record of a session is the better one.
    const isWanted = ({ agent = '', session }: Pick<RepositorySession, 'agent' | 'session'>): boolean =>
      !settings.disabledAgents.includes(agent) &&
      !exclusions.excludesId(session) &&
      !suspicionOf(session) &&
      this.store.sessions.segmentsOf(entryNameOf({ agent, session })).length === 0;
    const read = isWanted(kept) ? await kept.read() : undefined;
    if (!read || !isWanted(read)) return;
    const redactor = await this.store.choices.redactor();
    const theirs = { owner: kept.owner, keptBy: source.id };
    // Exclusions go by folders and whole texts, which `fromOthers` drops and cuts.
    const wanted = exclusions.apply({ ...this.intake.paths.withRelativePaths(read), ...theirs });
    if (!wanted) return;
    const log = { ...fromOthers({ ...wanted, ...theirs }, redactor), keptBy: source.id };
    this.intake.writer.write(await this.store.index(), log, { redactor, isSanitized: true });
  }
}
