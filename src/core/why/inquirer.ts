import { attribute, type Attribution } from '../attribution/attribution';
import { CommitHistory, type Alignment, type CodeCommit } from '../code/history/commit-history';
import { RelatedTexts, type RepositoryTexts } from '../code/history/related-texts';
import type { SourceFile, SourceFiles } from '../code/source-file';
import type { Place } from '../code/target';
import type { Candidate } from '../evidence/features';
import { MAX_QUOTE } from '../evidence/rows';
import type { Index } from '../index/index';
import { noteNamedBy, type Backlink, type Links } from '../notes/links/links';
import type { Notebook } from '../notes/notebook';
import { EditReader } from '../evidence/edit-reader';
import type { PlacedNote } from '../notes/placed-note';
import type { CodeRecord } from '../records/record';
import { Records, withoutRepeats } from '../records/records';
import type { Store } from '../store/store';
import { endlessPatience, type Patience } from '../support/patience';
import { RecentCache } from '../support/recent-cache';
import type { Workspace } from '../workspace/workspace';
import { inOrder, type FileBlame, type History, type HistoryEvent, type Subject, type Why } from './answers';
import { blameRanges } from './blame';
import { cardOf, type Card, type CardFacts } from './card';
import { fitted } from './card-room';
import type { Evidence } from './gathering';
import type { KeptExplanations } from './kept-explanations';
import { noteRowsOf, type TitleOf } from './note-rows';
import { claimsByFileLine, spelledAlignmentOf, spelledCommitsOf, spelledFileOf, spelledPlaceOf } from './notebook-view';
import { Story } from './story';

const UNKNOWN_ALIGNMENT: Alignment = [];
const NO_COMMITS: CodeCommit[] = [];

export const subjectOf = ({ file, symbol, start, end }: Place): Subject => ({
  path: file.path,
  symbol: symbol?.qualifiedName ?? null,
  start,
  end,
});

/** What is worked out for one version of a file, given one state of the index and of git. */
interface Findings {
  file: SourceFile;
  alignment: Alignment;
  attribution: Attribution;
  stories: RecentCache<Story>;
}

/** Answers questions about code from the transcripts, git, the notes and other tools' records. */
export class Inquirer {
  private readonly commits: CommitHistory;
  private readonly related: RelatedTexts;
  private readonly records: Records;
  private readonly findings = new RecentCache<{ current?: Findings }>(30);

  constructor(
    workspace: Workspace,
    private readonly store: Store,
    private readonly notebook: Notebook,
    private readonly links: Links,
    private readonly files: SourceFiles,
    private readonly explanations: KeptExplanations,
  ) {
    this.commits = new CommitHistory(workspace);
    this.related = new RelatedTexts(workspace);
    this.records = new Records(workspace, store);
  }

  /** Does the slow part of a hover ahead of it. */
  async prepare(file: SourceFile): Promise<void> {
    const [alignment] = await Promise.all([this.commits.alignmentOf(file), file.symbols()]);
    await this.store.read((index) => this.findingsOf(index, file, alignment), true);
    const commits = await this.commits.lastCommitsOf(file, file.whole);
    await this.records.prepare({ file, ...file.whole, isWholeFile: true }, alignment, commits);
  }

  async blame(file: SourceFile): Promise<FileBlame> {
    const alignment = await this.commits.alignmentOf(file);
    return this.store.read((index) => {
      const { attribution } = this.findingsOf(index, file, alignment);
      return {
        path: file.path,
        ranges: blameRanges(claimsByFileLine(file, attribution), new EditReader(this.store, index)),
      };
    });
  }

  async why(place: Place, withEvidence = false): Promise<Why> {
    // The index opens while git runs.
    const [notes] = await Promise.all([this.notebook.notesOn(place), this.textsAbout(place), this.store.index()]);
    const reliedOnBy = await this.relyingOn(place, endlessPatience);
    const told = await this.tell(place, endlessPatience, (story) => ({
      origin: story.origin(),
      changes: story.otherChanges(),
      commits: story.commits(),
    }));
    const records = withoutRepeats(
      await this.recordsOn(place, this.logOf(place)),
      [told.origin ?? [], told.changes].flat(),
    );
    const card = await this.card(place, endlessPatience, true);
    return {
      ...{ ...subjectOf(place), notes, reliedOnBy, ...told, records },
      card: card ? { rows: card.rows, byline: card.byline ?? null } : null,
      ...(withEvidence && { evidence: (await this.evidence(place)).quotations }),
    };
  }

  /** Git's part is left out if it is not ready before `patience` runs out. */
  async card(place: Place, patience: Patience, showCommits: boolean): Promise<Card | undefined> {
    const notes = await this.notebook.notesOn(place);
    const reliedOnBy = await this.relyingOn(place, patience);
    const noteRows = noteRowsOf(notes, reliedOnBy, MAX_QUOTE, await this.noteTitles());
    const facts = await this.cardFacts(place, patience, showCommits);
    return cardOf(subjectOf(place), noteRows, facts, this.explanations.of(subjectOf(place), facts.evidence.basis));
  }

  async cardOfNotes(subject: Subject, notes: readonly PlacedNote[]): Promise<Card | undefined> {
    const rows = fitted(noteRowsOf(notes, [], MAX_QUOTE, await this.noteTitles()));
    return rows.length > 0 ? { ...subject, rows } : undefined;
  }

  /** The card as it is where no note takes up its room. */
  async cardWithoutNotes(place: Place): Promise<Card | undefined> {
    return cardOf(subjectOf(place), [], await this.cardFacts(place, endlessPatience, true));
  }

  async evidence(place: Place): Promise<Evidence> {
    const texts = await this.textsAbout(place);
    return this.tell(place, endlessPatience, (story) => story.evidence(texts, true));
  }

  async candidates(place: Place): Promise<Candidate[]> {
    const texts = await this.textsAbout(place);
    return this.tell(place, endlessPatience, (story) => story.candidates(texts));
  }

  private async cardFacts(place: Place, patience: Patience, showCommits: boolean): Promise<CardFacts> {
    // Those of the commits that last changed its lines stand in until git has traced the code.
    const nearest =
      patience === endlessPatience
        ? undefined
        : patience(this.recordsOn(place, this.commits.lastCommitsOf(place.file, place))).catch(() => undefined);
    const [texts] = await Promise.all([
      patience(this.textsAbout(place)),
      patience(this.commits.lastCommitsOf(place.file, place)),
    ]);
    const told = await this.tell(place, patience, (story) => ({
      ...story.authorship(),
      commits: showCommits ? story.commits() : [],
      evidence: story.evidence(texts, showCommits),
    }));
    const records = told.origin
      ? []
      : ((await patience(this.recordsOn(place, this.logOf(place)))) ?? (await nearest) ?? []);
    return { ...told, records };
  }

  private async noteTitles(): Promise<TitleOf> {
    const ledger = await this.notebook.ledger();
    return (target) => noteNamedBy(target, ledger)?.note?.title;
  }

  private async textsAbout(place: Place): Promise<RepositoryTexts> {
    return this.related.about(
      place.file.path,
      place.symbol?.name,
      await this.logOf(place),
      this.store.choices.exclusions,
    );
  }

  async history(place: Place): Promise<History> {
    const notes = await this.notebook.notesWithin(place);
    const noted = notes.map((note): HistoryEvent => ({ type: 'note', ...note, time: note.created }));
    const events = await this.tell(place, endlessPatience, (story) => [...story.events(), ...noted]);
    const changes = events.flatMap((event) => (event.type === 'created' || event.type === 'changed' ? [event] : []));
    const records = withoutRepeats(await this.recordsOn(place, this.logOf(place)), changes);
    return { ...subjectOf(place), events: inOrder(events), records };
  }

  private logOf(place: Place): Promise<CodeCommit[]> {
    return this.commits.commitsOf(place.file, place.isWholeFile ? undefined : place, place.symbol?.name);
  }

  private async recordsOn(place: Place, log: Promise<CodeCommit[]>): Promise<CodeRecord[]> {
    const { file } = place;
    const [alignment, commits] = await Promise.all([this.commits.alignmentOf(file), log]);
    // Where a clone lacks some old objects, the log fails before blame does.
    return this.records.on(
      place,
      alignment,
      commits.length > 0 ? commits : await this.commits.lastCommitsOf(file, place),
    );
  }

  private async relyingOn(place: Place, patience: Patience): Promise<Backlink[]> {
    const links = place.symbol || place.isWholeFile ? await this.links.toCode(place, patience) : [];
    return links.filter(({ assumption }) => assumption !== undefined);
  }

  private async tell<T>(place: Place, patience: Patience, read: (story: Story) => T): Promise<T> {
    const { file, symbol, start, end, isWholeFile } = place;
    const [spelled, alignment = UNKNOWN_ALIGNMENT, log, blamed] = await Promise.all([
      spelledPlaceOf(place),
      patience(this.commits.alignmentOf(file)),
      patience(this.logOf(place)),
      patience(this.commits.lastCommitsOf(file, place)),
    ]);
    const commits = log ?? blamed ?? NO_COMMITS;
    return this.store.read((index) => {
      const { attribution, stories } = this.findingsOf(index, file, alignment);
      const tell = (): Story =>
        new Story(spelled.place, {
          index,
          files: this.files,
          reader: new EditReader(this.store, index),
          attribution,
          alignment: spelledAlignmentOf(file, alignment),
          symbols: spelled.symbols,
          commits: spelledCommitsOf(file, commits),
        });
      return read(
        stories.get(
          `${start}-${end} ${symbol?.name ?? String(isWholeFile)}`,
          commits.length > 0 ? commits : NO_COMMITS,
          tell,
        ),
      );
    }, patience !== endlessPatience);
  }

  private findingsOf(index: Index, file: SourceFile, alignment: Alignment): Findings {
    const slot = this.findings.get(file.path, index.revision, () => ({}));
    if (slot.current?.file !== file || slot.current.alignment !== alignment) {
      slot.current = {
        file,
        alignment,
        attribution: attribute(
          { table: index.edits, files: this.files },
          spelledFileOf(file),
          spelledAlignmentOf(file, alignment),
        ),
        stories: new RecentCache(100),
      };
    }
    return slot.current;
  }
}
