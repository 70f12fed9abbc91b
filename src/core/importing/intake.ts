import { entryNameOf } from '../archive/archive';
import type { SourceFiles } from '../code/source-file';
import type { Candidate } from '../discovery/listing';
import type { Index } from '../index/index';
import type { Resumption, SourceOutcome } from '../index/source-table';
import type { Store } from '../store/store';
import { bytesAt, realPathOf } from '../support/files';
import { normalizePath } from '../support/recorded-path';
import type { Place } from '../transcripts/agent';
import { finished } from '../transcripts/finish';
import type { Sessions, TranscriptReader } from '../transcripts/read-transcript';
import { AGENTS } from '../transcripts/registry';
import type { SessionLog } from '../transcripts/session';
import { asDamage, UnsteadyDatabase } from '../transcripts/sqlite/pages';
import type { Workspace } from '../workspace/workspace';
import { takeDatabase } from './database-intake';
import type { ImportRequest } from './importer';
import { Membership } from './membership';
import { Mentions } from './mentions';
import { EXCLUDED, NOT_A_TRANSCRIPT, elsewhere, NO_WORK } from './outcomes';
import { PathMapper } from './path-mapper';
import { ReadAhead } from './read-ahead';
import { SessionWriter } from './session-writer';
import { SourceLedger } from './source-ledger';

const MAX_ATTEMPTS = 8;
const OPENING_BYTES = 32 << 10;

/** Empty for a file that cannot be read, which the reader then reports. */
function openingOf(path: string): string {
  try {
    return bytesAt(path, 0, OPENING_BYTES).toString();
  } catch {
    return '';
  }
}

/** Decides what of one transcript belongs here, and stores that. */
export class Intake {
  readonly writer: SessionWriter;
  readonly ledger: SourceLedger;
  readonly paths: PathMapper;
  private readonly membership: Membership;
  private readonly mentions: Mentions;
  private readonly roots: string[];
  /** Files that a later one may yet vouch for, with the folders that they were recorded in and their sessions. */
  private readonly doubtful = new Map<Candidate, { folder?: string; entry: string }[]>();

  constructor(
    workspace: Workspace,
    private readonly store: Store,
    files: SourceFiles,
    private readonly reader: TranscriptReader,
    private readonly request: ImportRequest,
  ) {
    this.writer = new SessionWriter(store, request.dryRun ?? false);
    this.paths = new PathMapper(workspace);
    this.membership = new Membership(workspace, this.paths, files);
    this.ledger = new SourceLedger(store, this.membership, request.dryRun ?? false);
    this.roots = workspace.roots();
    this.mentions = new Mentions(this.roots, request.dryRun ?? false);
  }

  /** For those of these files that will be read whole. */
  readAhead(index: Index, candidates: readonly Candidate[]): ReadAhead | undefined {
    const { exclusions, settings } = this.store.choices;
    // A header may show that a file is another project's, and spare the rest.
    const mayStopEarly = (candidate: Candidate): boolean =>
      !this.adoptsAll(candidate) &&
      (AGENTS.some(({ id, records }) => id === candidate.agent && records && 'placeOf' in records) ||
        this.otherProjectOf(candidate) !== undefined);
    const whole = candidates.filter(
      (each) =>
        !mayStopEarly(each) && !exclusions.excludesTranscript(each.path) && !this.ledger.resumptionOf(index, each),
    );
    // Both need the text before it is cut.
    const sanitizes = settings.excludedPaths.length + settings.secretPatterns.length === 0;
    return ReadAhead.of(whole, { roots: this.roots, sanitizes });
  }

  /** `read` is the file's content, if it has been read ahead. */
  async take(candidate: Candidate, onBytes: (count: number) => void, read?: Sessions): Promise<SourceOutcome> {
    if (read) return this.ledger.remember(candidate, await this.keepFile(candidate, read));
    // The sessions that were read before a database changed are remembered, so each attempt gets further.
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.ledger.remember(candidate, await this.outcomeOf(candidate, onBytes));
      } catch (thrown) {
        const error = asDamage(thrown);
        if (!(error instanceof UnsteadyDatabase) || attempt === MAX_ATTEMPTS) throw error;
      }
    }
  }

  vouchedFor(): Candidate[] {
    const isProven = ({ folder = '', entry }: { folder?: string; entry: string }): boolean =>
      this.membership.provenFolders.has(folder) || this.isArchived(entry);
    return [...this.doubtful].flatMap(([candidate, sessions]) => (sessions.some(isProven) ? [candidate] : []));
  }

  private isArchived(entry: string): boolean {
    return this.store.sessions.segmentsOf(entry).length > 0;
  }

  /** The folder of another project, if a file's first bytes show that its session began there. */
  private otherProjectOf({ path, agent }: Candidate): string | undefined {
    const reader = AGENTS.find(({ id }) => id === agent);
    const folder = reader?.folderIn?.(openingOf(path));
    return folder === undefined || this.membership.mayBelong({ folder }) ? undefined : folder;
  }

  private async outcomeOf(candidate: Candidate, onBytes: (count: number) => void): Promise<SourceOutcome> {
    const { path, size, modified, bundle } = candidate;
    if (size === 0) return { kind: 'empty', reason: 'it is empty' };
    if (this.store.choices.exclusions.excludesTranscript(path)) return EXCLUDED;
    const wanted = (place: Place): boolean => this.adoptsAll(candidate) || this.membership.mayBelong(place);
    const options = { modified, bundle, roots: this.roots, wanted, onBytes };
    const resumption = this.ledger.resumptionOf(await this.store.index(), candidate);
    const mentionsWorkspace = (): Promise<boolean> => this.mentions.areIn(() => this.store.index(), candidate, onBytes);
    const other = this.otherProjectOf(candidate);
    if (other !== undefined && !(await mentionsWorkspace())) return elsewhere(other);
    let reading = await this.reader.read(path, { ...options, bookmark: resumption?.bookmark });
    if (resumption && reading.outcome === 'read' && reading.isSequel) {
      if (await this.keepSequel(candidate, reading, resumption.outcome))
        return { ...resumption.outcome, problems: reading.problems };
      reading = await this.reader.read(path, options);
    }
    if (reading.outcome === 'elsewhere' && (await mentionsWorkspace()))
      reading = await this.reader.read(path, { ...options, wanted: undefined });
    if (reading.outcome === 'unknown') return { kind: 'unusable', reason: NOT_A_TRANSCRIPT };
    if (reading.outcome === 'elsewhere') return elsewhere(reading.folder);
    if (reading.outcome === 'read') return this.keepFile(candidate, reading);
    return takeDatabase(candidate, reading, {
      ledger: this.ledger,
      index: () => this.store.index(),
      wanted,
      keep: (sessions, part) => this.keep(candidate, sessions, part),
      onStep: () => onBytes(0),
    }).finally(reading.close);
  }

  private async keepFile(candidate: Candidate, reading: Sessions): Promise<SourceOutcome> {
    const outcome = await this.keep(candidate, reading);
    await this.ledger.leaveBookmark(candidate, reading, outcome);
    return outcome;
  }

  /** False, with nothing written, if the file goes on with a session that has yet to be judged. */
  private async keepSequel(candidate: Candidate, sequel: Sessions, before: Resumption['outcome']): Promise<boolean> {
    const redactor = await this.store.choices.redactor();
    const index = await this.store.index();
    const isKnown = (entry: string): boolean => before.entries.includes(entry) && index.tails.has(entry);
    if (
      !sequel.sessions.map(entryNameOf).every(isKnown) ||
      this.wantedOf(candidate, sequel.sessions).length < sequel.sessions.length
    )
      return false;
    for (const log of sequel.sessions) {
      const earlier = index.tails.get(entryNameOf(log))?.log.events;
      this.writer.write(index, this.paths.withRelativePaths(finished(log, earlier)), { ...sequel, redactor });
    }
    await this.ledger.leaveBookmark(candidate, sequel, before);
    return true;
  }

  private wantedOf({ via }: Candidate, sessions: readonly SessionLog[]): SessionLog[] {
    const turnedOff = via === 'discovery' ? this.store.choices.settings.disabledAgents : [];
    return sessions.filter(({ agent }) => !turnedOff.includes(agent));
  }

  /** `path` names the file, or one session of a database. */
  private async keep(candidate: Candidate, reading: Sessions, path = candidate.path): Promise<SourceOutcome> {
    const { sessions, problems, isHousekeeping } = reading;
    if (sessions.length === 0) {
      const cause = problems[0] === undefined ? '' : ` (${problems[0]})`;
      return isHousekeeping && !cause
        ? NO_WORK
        : { kind: 'unusable', reason: `it holds no conversation that Backstory understands${cause}` };
    }
    const { ours, provenFolders } = this.adoptsAll(candidate)
      ? { ours: sessions, provenFolders: [] }
      : this.membership.judgeAll(sessions, {
          isArchived: (log) => this.isArchived(entryNameOf(log)),
          isDiscovered: candidate.via === 'discovery',
        });
    if (ours.length === 0) {
      const places = sessions.map((log) => ({ folder: log.folders[0], entry: entryNameOf(log) }));
      this.doubtful.set(candidate, [...(this.doubtful.get(candidate) ?? []), ...places]);
      return elsewhere(places.find(({ folder }) => folder !== undefined)?.folder);
    }
    const writing = { ...reading, redactor: await this.store.choices.redactor() };
    const index = await this.store.index();
    const isFirstReading = !this.ledger.hasRead(index, path);
    const written = this.wantedOf(candidate, ours).map((log) =>
      this.writer.write(index, this.paths.withRelativePaths(log), { ...writing, isFirstReading }),
    );
    const entries = written.flatMap((own) => own ?? []);
    if (entries.length === 0 && written.some(Boolean)) return NO_WORK;
    const hasOthers = ours.length < sessions.length || undefined;
    return entries.length > 0 ? { kind: 'imported', entries, provenFolders, problems, hasOthers } : EXCLUDED;
  }

  /** What an agent keeps inside the workspace is the workspace's, on whichever machine it was written. */
  private adoptsAll({ via, path, agent }: Candidate): boolean {
    const isKeptHere =
      AGENTS.some(({ id, keepsInWorkspace }) => id === agent && keepsInWorkspace) &&
      this.paths.isLocal(normalizePath(realPathOf(path)));
    return via === 'name' || (via === 'folder' && this.request.all === true) || isKeptHere;
  }
}
