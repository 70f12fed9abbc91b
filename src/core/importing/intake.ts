import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { entryNameOf } from '../archive/archive';
import type { SourceFiles } from '../code/source-file';
import type { Candidate } from '../discovery/listing';
import type { Index } from '../index/index';
import type { Resumption, SourceOutcome } from '../index/source-table';
import type { Store } from '../store/store';
import { unique } from '../support/collections';
import { realPathOf } from '../support/files';
import { hashOf } from '../text/hash';
import type { Place, StoredSession } from '../transcripts/agent';
import type { Reading, Sessions, TranscriptReader } from '../transcripts/read-transcript';
import { normalizePath } from '../transcripts/recorded-path';
import { AGENTS } from '../transcripts/registry';
import type { SessionLog } from '../transcripts/session';
import { asDamage, UnsteadyDatabase } from '../transcripts/sqlite/pages';
import type { Workspace } from '../workspace/workspace';
import type { ImportRequest } from './importer';
import { Membership } from './membership';
import { PathMapper } from './path-mapper';
import { ReadAhead } from './read-ahead';
import { SessionWriter } from './session-writer';
import { reasonForElsewhere } from './summary';

const MAX_ATTEMPTS = 8;
const BREATH_MS = 15;

export const NOT_A_TRANSCRIPT = 'it is not a transcript of an agent that Backstory knows';
const EXCLUDED: SourceOutcome = { kind: 'excluded', reason: 'you forgot or excluded its session' };
const NO_WORK: SourceOutcome = { kind: 'empty', reason: 'it holds no work, only a warm-up, a title or an unused chat' };

const elsewhere = (folder = 'an unknown folder'): SourceOutcome => ({
  kind: 'elsewhere',
  reason: reasonForElsewhere(folder),
});

/** Decides what of one transcript belongs here, stores that, and remembers what came of it. */
export class Intake {
  readonly writer: SessionWriter;
  private readonly paths: PathMapper;
  private readonly membership: Membership;
  private readonly roots: string[];
  /** A better reader makes every file new again, those that yielded nothing included. */
  private readonly readers = hashOf(...AGENTS.map(({ id, version }) => `${id} ${version}`)).toString(36);
  /** Files that a later one may yet vouch for, with the folders that they were recorded in. */
  private readonly doubtful = new Map<Candidate, string[]>();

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
    this.roots = workspace.roots();
  }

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

  /** For those of these files that will be read whole. */
  readAhead(index: Index, candidates: readonly Candidate[]): ReadAhead | undefined {
    const { exclusions, settings } = this.store.choices;
    // A header may show that a file is another project's, and spare the rest.
    const mayStopEarly = (candidate: Candidate): boolean =>
      !this.adoptsAll(candidate) &&
      AGENTS.some(({ id, records }) => id === candidate.agent && records && 'placeOf' in records);
    const whole = candidates.filter(
      (each) => !mayStopEarly(each) && !exclusions.excludesTranscript(each.path) && !this.resumptionOf(index, each),
    );
    // Both need the text before it is cut.
    const sanitizes = settings.excludedPaths.length + settings.secretPatterns.length === 0;
    return ReadAhead.of(whole, { roots: this.roots, sanitizes });
  }

  /** `read` is the file's content, if it has been read ahead. */
  async take(candidate: Candidate, onBytes: (count: number) => void, read?: Sessions): Promise<SourceOutcome> {
    if (read) return this.remember(candidate, await this.keepFile(candidate, read));
    // The sessions that were read before a database changed are remembered, so each attempt gets further.
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.remember(candidate, await this.outcomeOf(candidate, onBytes));
      } catch (thrown) {
        const error = asDamage(thrown);
        if (!(error instanceof UnsteadyDatabase) || attempt === MAX_ATTEMPTS) throw error;
      }
    }
  }

  vouchedFor(): Candidate[] {
    const isProven = (folder: string): boolean => this.membership.provenFolders.has(folder);
    return [...this.doubtful].flatMap(([candidate, folders]) => (folders.some(isProven) ? [candidate] : []));
  }

  private async remember(
    { path, version }: Pick<Candidate, 'path' | 'version'>,
    outcome: SourceOutcome,
  ): Promise<SourceOutcome> {
    if (!this.request.dryRun) (await this.store.index()).sources.put(path, `${version} ${this.readers}`, outcome);
    return outcome;
  }

  private async outcomeOf(candidate: Candidate, onBytes: (count: number) => void): Promise<SourceOutcome> {
    const { path, size, modified, bundle } = candidate;
    if (size === 0) return { kind: 'empty', reason: 'it is empty' };
    if (this.store.choices.exclusions.excludesTranscript(path)) return EXCLUDED;
    const wanted = (place: Place): boolean => this.adoptsAll(candidate) || this.membership.mayBelong(place);
    const options = { modified, bundle, roots: this.roots, wanted, onBytes };
    const resumption = this.resumptionOf(await this.store.index(), candidate);
    let reading = await this.reader.read(path, { ...options, bookmark: resumption?.bookmark });
    if (resumption && reading.outcome === 'read' && reading.isSequel) {
      if (await this.keepSequel(candidate, reading, resumption.outcome))
        return { ...resumption.outcome, problems: reading.problems };
      reading = await this.reader.read(path, options);
    }
    if (reading.outcome === 'unknown') return { kind: 'unusable', reason: NOT_A_TRANSCRIPT };
    if (reading.outcome === 'elsewhere') return elsewhere(reading.folder);
    if (reading.outcome === 'read') return this.keepFile(candidate, reading);
    return this.takeDatabase(candidate, reading, wanted, onBytes).finally(reading.close);
  }

  private resumptionOf(index: Index, { path }: Candidate): Resumption | undefined {
    return index.sources.resumptionOf(path, this.readers);
  }

  private async keepFile(candidate: Candidate, reading: Sessions): Promise<SourceOutcome> {
    const outcome = await this.keep(candidate, reading);
    await this.leaveBookmark(candidate, reading, outcome);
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
    for (const log of sequel.sessions)
      this.writer.write(index, this.paths.withRelativePaths(log), { ...sequel, redactor });
    await this.leaveBookmark(candidate, sequel, before);
    return true;
  }

  /** Only a long session repays one. */
  private async leaveBookmark({ path }: Candidate, { bookmark }: Sessions, outcome: SourceOutcome): Promise<void> {
    if (this.request.dryRun) return;
    const { sources, tails } = await this.store.index();
    const isLong =
      outcome.kind === 'imported' && !outcome.hasOthers && outcome.entries.some((entry) => tails.has(entry));
    sources.putResumption(path, this.readers, bookmark && isLong ? { bookmark, outcome } : undefined);
  }

  private wantedOf({ via }: Candidate, sessions: readonly SessionLog[]): SessionLog[] {
    const turnedOff = via === 'discovery' ? this.store.choices.settings.disabledAgents : [];
    return sessions.filter(({ agent }) => !turnedOff.includes(agent));
  }

  private async takeDatabase(
    candidate: Candidate,
    database: Extract<Reading, { outcome: 'database' }>,
    wanted: (place: Place) => boolean,
    onBytes: (count: number) => void,
  ): Promise<SourceOutcome> {
    const outcomes: SourceOutcome[] = [];
    let breathed = performance.now();
    for (const stored of database.stored) {
      outcomes.push(await this.takeStored(candidate, stored, database.read, wanted));
      if (performance.now() - breathed < BREATH_MS) continue;
      await yieldToOthers();
      onBytes(0);
      breathed = performance.now();
    }
    const imported = outcomes.filter((outcome) => outcome.kind === 'imported');
    const unusable = outcomes.flatMap((outcome) => (outcome.kind === 'unusable' ? [outcome] : []));
    if (imported.length === 0) return unusable[0] ?? outcomes.find(({ kind }) => kind !== 'empty') ?? NO_WORK;
    return {
      kind: 'imported',
      entries: imported.flatMap(({ entries }) => entries),
      provenFolders: unique(imported.flatMap(({ provenFolders }) => provenFolders)),
      problems: unique([
        ...imported.flatMap(({ problems }) => problems),
        ...unusable.map(({ reason }) => `of one session: ${reason}`),
      ]),
      hasOthers: outcomes.some(({ kind }) => kind === 'elsewhere') || undefined,
    };
  }

  private async takeStored(
    candidate: Candidate,
    stored: StoredSession,
    read: (session: StoredSession) => Sessions,
    wanted: (place: Place) => boolean,
  ): Promise<SourceOutcome> {
    const index = await this.store.index();
    const path = `${candidate.path}#${stored.id}`;
    // A session does not change its project, however it grows.
    const placed = { path, version: 'in another project' };
    const theirs = this.recall(index, candidate, placed);
    if (theirs) return theirs;
    const part = { path, version: stored.version };
    const known = this.recall(index, candidate, part);
    if (known) return known;
    const place = stored.place?.();
    if (place && !wanted(place)) return this.remember(placed, elsewhere(place.folder));
    return this.remember(part, await this.keep(candidate, read(stored)));
  }

  private async keep(candidate: Candidate, reading: Sessions): Promise<SourceOutcome> {
    const { sessions, problems, isHousekeeping } = reading;
    if (sessions.length === 0) {
      const cause = problems[0] === undefined ? '' : ` (${problems[0]})`;
      return isHousekeeping && !cause
        ? NO_WORK
        : { kind: 'unusable', reason: `it holds no conversation that Backstory understands${cause}` };
    }
    const { ours, provenFolders } = this.adoptsAll(candidate)
      ? { ours: sessions, provenFolders: [] }
      : this.membership.judgeAll(sessions);
    if (ours.length === 0) {
      const folders = sessions.flatMap((log) => log.folders.slice(0, 1));
      this.doubtful.set(candidate, [...(this.doubtful.get(candidate) ?? []), ...folders]);
      return elsewhere(folders[0]);
    }
    const writing = { ...reading, redactor: await this.store.choices.redactor() };
    const index = await this.store.index();
    const entries = this.wantedOf(candidate, ours).flatMap(
      (log) => this.writer.write(index, this.paths.withRelativePaths(log), writing) ?? [],
    );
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
