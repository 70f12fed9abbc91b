import { Briefings } from './briefings/briefings';
import type { Settings } from './choices/choices';
import type { FileReference, SourceFiles } from './code/source-file';
import { resolveTarget, type Target } from './code/target';
import type { Watcher } from './discovery/watcher';
import { notFoundError } from './errors';
import type { Candidate } from './evidence/features';
import { sourceIdOf, type Quotation } from './evidence/quotation';
import { Explanations } from './explaining/explanations';
import { detailOfCommit, type CommitDetail } from './git/commit-lists';
import {
  Importer,
  type ImportControl,
  type ImportReport,
  type ImportRequest,
  type WatchControl,
} from './importing/importer';
import { Lessons } from './lessons/lessons';
import type { Notebook } from './notes/notebook';
import { Notes } from './notes/notes';
import type { Review } from './notes/review';
import { closeParts, partsForAgent, partsOf, type Parts } from './parts';
import { Proposals } from './proposals/proposals';
import { repositorySourcesOf } from './records/records';
import type { Draft } from './reports/draft';
import type { ExportedNotes } from './reports/export-notes';
import type {
  Coverage,
  CoverageRequest,
  DraftRequest,
  NotesExportRequest,
  Pending,
  PendingRequest,
} from './reports/results';
import type { Evaluation, EvaluationRequest } from './search/evaluation';
import { Everywhere } from './search/everywhere';
import type { SearchRequest, SearchResults } from './search/request';
import { Searcher } from './search/searcher';
import type { Semantic } from './semantic/semantic';
import { parseTurnId } from './sessions/ids';
import { Timeline, type SessionDetail, type SessionList, type TurnRange, type TurnSummary } from './sessions/timeline';
import type { HookCall } from './setup/hooks/protocol';
import { Setup } from './setup/setup';
import type { Store } from './store/store';
import { endlessPatience, patienceFor } from './support/patience';
import { RecentCache } from './support/recent-cache';
import { Team } from './team/team';
import type { ToolAnswer, ToolCall } from './tools/tools';
import { Trust } from './trust/trust';
import { diagnose, type Diagnosis } from './upkeep/doctor';
import { exportArchive, type Exported, type ExportRequest } from './upkeep/export-archive';
import { allowAgain, forget, type Forgotten } from './upkeep/forgetting';
import type { Redacted } from './upkeep/redact-stored';
import { adoptEditorSettings, changeSetting, type SettingChange } from './upkeep/settings';
import { statusOf, type Status } from './upkeep/status';
import type { FileBlame, History, Subject, Why } from './why/answers';
import type { Card } from './why/card';
import { Forethought } from './why/forethought';
import { hoveredAt, type Hovered, type HoverPoint } from './why/hovered';
import { subjectOf, type Inquirer } from './why/inquirer';
import type { Explanation } from './why/kept-explanations';
import { Workspace, type WorkspaceOptions } from './workspace/workspace';

export type Shown =
  | ({ kind: 'session' } & SessionDetail)
  | ({ kind: 'turn'; turn: number } & SessionDetail)
  | ({ kind: 'note' } & Review)
  | ({ kind: 'commit' } & CommitDetail);

/** How long a hover waits for git. */
const HOVER_PATIENCE_MS = 100;
const FORETHOUGHT_PATIENCE_MS = 5000;

/** One workspace's memory: the only API that the shells call. Plain data in and out. */
export class Memory {
  readonly notes: Notes;
  readonly briefings: Briefings;
  readonly lessons: Lessons;
  readonly proposals: Proposals;
  readonly setup: Setup;
  readonly trust: Trust;
  readonly semantic: Semantic;
  readonly team: Team;
  readonly explanations: Explanations;
  private readonly workspace: Workspace;
  private readonly store: Store;
  private readonly files: SourceFiles;
  private readonly notebook: Notebook;
  private readonly inquirer: Inquirer;
  private readonly searcher: Searcher;
  private readonly everywhere: Everywhere;
  private readonly importer: Importer;
  private readonly forethought = new Forethought((place) =>
    this.inquirer.card(place, patienceFor(FORETHOUGHT_PATIENCE_MS), true),
  );
  private readonly agentViews = new RecentCache<Memory>(4);

  private constructor(private readonly parts: Parts) {
    this.workspace = parts.workspace;
    ({ store: this.store, files: this.files, notebook: this.notebook, inquirer: this.inquirer } = parts);
    this.notes = new Notes(parts);
    this.briefings = new Briefings(parts);
    this.lessons = new Lessons(parts);
    this.proposals = new Proposals(parts);
    this.setup = new Setup(parts);
    this.trust = new Trust(parts);
    this.team = new Team(parts);
    this.explanations = new Explanations(parts, this.notes);
    this.importer = new Importer(this.workspace, this.store, this.files, repositorySourcesOf(this.workspace));
    this.searcher = new Searcher(parts);
    this.everywhere = new Everywhere(parts, this.searcher);
    this.semantic = parts.semantic;
  }

  static async open(options: WorkspaceOptions): Promise<Memory> {
    return new Memory(partsOf(await Workspace.open(options)));
  }

  /** The same memory without the held notes. What is written through it is signed by that agent. */
  forAgent(agent: string): Memory {
    return this.agentViews.get(agent, '', () => new Memory(partsForAgent(this.parts, agent)));
  }

  /** The workspace's folder, spelled the way it was opened. */
  root(): string {
    return this.workspace.rootAsOpened();
  }

  import(request: ImportRequest, control: ImportControl = {}): Promise<ImportReport> {
    return this.importer.import(request, control);
  }

  /** Imports now, and again whenever an agent writes, until it is closed. */
  watch(control: WatchControl): Pick<Watcher, 'refresh' | 'close'> {
    return this.importer.watch(control);
  }

  async doctor(): Promise<Diagnosis> {
    return diagnose(this.importer, await this.status());
  }

  async forget(session: string, { dryRun = false } = {}): Promise<Forgotten> {
    const forgotten = await forget(this.store, session, dryRun);
    if (dryRun) return forgotten;
    await this.store.read((index) => this.parts.keptExplanations.prune(index));
    await this.semantic.prune();
    return forgotten;
  }

  /** Applies the redaction, with the user's patterns, to what is stored already. */
  async redact({ dryRun = false } = {}): Promise<Redacted> {
    return (await import('./upkeep/redact-stored')).redactStored(this.parts, dryRun);
  }

  allowAgain(session: string, { dryRun = false } = {}): Promise<void> {
    return allowAgain(this.store, session, dryRun);
  }

  async changeSetting(change: SettingChange): Promise<Settings> {
    const settings = await this.changingExclusions(() => changeSetting(this.store, change));
    await this.rememberIfStored();
    return settings;
  }

  /** The editor's settings are copied into the store, so that the command line obeys them too. */
  async adoptEditorSettings(settings: Settings): Promise<void> {
    await this.changingExclusions(() => adoptEditorSettings(this.store, settings));
    await this.rememberIfStored();
  }

  export(request: ExportRequest): Promise<Exported> {
    return exportArchive(this.store, request);
  }

  async exportNotes(request: NotesExportRequest): Promise<ExportedNotes> {
    return (await import('./reports/export-notes')).exportNotes(this.parts, request);
  }

  async coverage(request: CoverageRequest = {}): Promise<Coverage> {
    return (await import('./reports/coverage')).coverageOf(this.parts, request);
  }

  async pending(request: PendingRequest = {}): Promise<Pending> {
    return (await import('./reports/pending')).pendingOf(this.parts, request);
  }

  async draft(request: DraftRequest): Promise<Draft> {
    return (await import('./reports/draft')).draftOf(this.parts, request);
  }

  /** The built-in templates, and the project's own. */
  async draftNames(): Promise<string[]> {
    return (await import('./reports/template')).templateNames(this.workspace);
  }

  async callTool(call: ToolCall): Promise<ToolAnswer> {
    return (await import('./tools/tools')).callTool(this, call);
  }

  /** What a hook tells its agent; empty if there is nothing to say. */
  async hookText(call: HookCall): Promise<string> {
    return (await import('./setup/hooks/hook-text')).hookTextOf(this, this.workspace, call);
  }

  /** Whether anything was ever imported here. It opens no index. */
  hasStore(): boolean {
    return this.store.exists();
  }

  async blame(file: FileReference): Promise<FileBlame> {
    return this.inquirer.blame(this.files.open(file));
  }

  async why(target: Target, { withEvidence = false } = {}): Promise<Why> {
    return this.inquirer.why(await resolveTarget(this.files, target), withEvidence);
  }

  /** The passages that may tell why, the best first, and a model's explanation if one is kept. */
  async evidence(target: Target): Promise<{ quotations: Quotation[]; explanation?: Explanation }> {
    const place = await resolveTarget(this.files, target);
    const { quotations, basis } = await this.inquirer.evidence(place);
    return { quotations, explanation: this.parts.keptExplanations.of(subjectOf(place), basis) };
  }

  /** Every passage that was weighed, with its features, for the benchmark that fits the weights. */
  async candidates(target: Target): Promise<Candidate[]> {
    return this.inquirer.candidates(await resolveTarget(this.files, target));
  }

  async history(target: Target): Promise<History> {
    return this.inquirer.history(await resolveTarget(this.files, target));
  }

  /** What a target stands for. */
  async resolve(target: Target): Promise<Subject> {
    return subjectOf(await resolveTarget(this.files, target));
  }

  async card(target: Target): Promise<Card | undefined> {
    return this.inquirer.card(await resolveTarget(this.files, target), endlessPatience, true);
  }

  async hover(file: FileReference, point: HoverPoint): Promise<Hovered> {
    const source = this.files.open(file);
    const hovered = await hoveredAt(source, point, this.inquirer, this.notebook, () => patienceFor(HOVER_PATIENCE_MS));
    if (point.thinksAhead) this.forethought.turnTo(source, point.line);
    return hovered;
  }

  /** Gets ready for hovers in a file. With a line, it goes on in the background to the cards around that. */
  async prepare(file: FileReference, line?: number): Promise<void> {
    const source = this.files.open(file);
    await this.inquirer.prepare(source);
    if (line !== undefined) this.forethought.turnTo(source, line);
  }

  search(request: SearchRequest): Promise<SearchResults> {
    return (request.allWorkspaces ? this.everywhere : this.searcher).search(request);
  }

  /** Scores the search on a file of questions. */
  async evaluate(request: EvaluationRequest): Promise<Evaluation> {
    return (await import('./search/evaluation')).evaluate(this.parts, this.searcher, request);
  }

  async sessions({ limit, file }: { limit?: number; file?: string } = {}): Promise<SessionList> {
    const path = file && this.workspace.relativePath(file);
    return this.browse((timeline) => timeline.list(limit, path));
  }

  async turns(session: string, file?: string): Promise<TurnSummary[]> {
    const path = file && this.workspace.relativePath(file);
    return this.browse((timeline) => timeline.turnsOf(session, path));
  }

  conversation(session: string, range?: TurnRange): Promise<SessionDetail> {
    return this.browse((timeline) => timeline.detailOf(session, range));
  }

  /** A session, a turn with its neighbours, a note or a commit. */
  async show(given: string): Promise<Shown> {
    const id = sourceIdOf(given);
    const { session, turn } = parseTurnId(id) ?? {};
    const shown = await this.browse((timeline): Shown | undefined => {
      if (timeline.has(id)) return { kind: 'session', ...timeline.detailOf(id) };
      return session && turn !== undefined ? { kind: 'turn', turn, ...timeline.around(session, turn) } : undefined;
    });
    if (shown) return shown;
    const account = await this.notebook.find(id);
    if (account) return { kind: 'note', ...(await this.notes.review(account.note.id)) };
    const commit = await detailOfCommit(this.workspace.git, id);
    if (!commit) throw notFoundError(`There is no session, turn, note or commit ${id} in this workspace.`);
    return { kind: 'commit', ...commit };
  }

  status(): Promise<Status> {
    return statusOf(this.workspace, this.store, this.notebook);
  }

  async reindex({ dryRun = false } = {}): Promise<Status> {
    if (!dryRun && this.store.exists()) await this.store.rebuild();
    return this.status();
  }

  close(): void {
    this.forethought.stop();
    this.everywhere.close();
    closeParts(this.parts);
  }

  /** An explanation may retell what is now to be left out. */
  private async changingExclusions<T>(change: () => Promise<T>): Promise<T> {
    const before = this.store.choices.exclusions.signature;
    const result = await change();
    if (this.store.choices.exclusions.signature !== before) this.parts.keptExplanations.clear();
    return result;
  }

  private async rememberIfStored(): Promise<void> {
    if (this.store.exists()) await this.workspace.remember();
  }

  private browse<T>(read: (timeline: Timeline) => T): Promise<T> {
    return this.store.read((index) => read(new Timeline(this.store, index)));
  }
}
