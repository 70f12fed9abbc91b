import type { FileReference } from '../code/source-file';
import { namesPart, parseTarget, resolveTarget, type Target } from '../code/target';
import type { ImportControl } from '../importing/importer';
import type { Parts } from '../parts';
import { statOf } from '../support/files';
import { endlessPatience } from '../support/patience';
import { checkNotes, type CheckReport } from './check';
import { Corrector, type Corrected, type CorrectionRequest } from './corrector';
import type { NoteImportReport, NoteImportRequest } from './exchange/import-report';
import { keepsakeOfCard, keepsakeOfPassage, type Keepsake, type Passage } from './keep';
import type { Destination } from './links/links';
import type { Backlink } from './links/mentions';
import { suggestTargets, type Suggestion } from './links/suggestions';
import type { NewNote } from './new-note';
import type { Note } from './note';
import { liesIn, matches, type NoteFilter } from './note-filter';
import type { BrokenFile } from './note-folder';
import { overviewOf, type PackedOverview } from './overview';
import type { PlacedNote } from './placed-note';
import { reviewOf, type Review } from './review';
import { Scribe, type Recorded } from './scribe';

/** The notes' share of `Memory`. Plain data in and out. An id may be cut short, or be the note's file. */
export class Notes {
  private readonly scribe: Scribe;
  private readonly corrector: Corrector;

  constructor(private readonly parts: Parts) {
    this.scribe = new Scribe(parts);
    this.corrector = new Corrector(parts, this.scribe);
  }

  /** With no target, the note is about the project. */
  async record(target: Target | undefined, note: NewNote): Promise<Recorded> {
    return this.scribe.write(await this.scribe.compose(note, await this.scribe.attachTo(target)), note);
  }

  /** None is written unless all can be made. */
  async recordAll(requests: readonly { target?: Target; note: NewNote }[]): Promise<Recorded[]> {
    const composed: [Note, NewNote][] = [];
    for (const { target, note } of requests)
      composed.push([await this.scribe.compose(note, await this.scribe.attachTo(target)), note]);
    const recorded: Recorded[] = [];
    for (const pair of composed) recorded.push(await this.scribe.write(...pair));
    return recorded;
  }

  /** Other tools' notes, and Backstory's own exports. Bad input is reported, and never thrown. */
  async import(request: NoteImportRequest = {}, control: ImportControl = {}): Promise<NoteImportReport> {
    // Loaded late, because no other command needs the readers.
    return (await import('./exchange/note-importer')).importNotes(this.parts, request, control);
  }

  keepCard(target: Target): Promise<Keepsake> {
    return keepsakeOfCard(this.parts, target);
  }

  keepPassage(passage: Passage): Promise<Keepsake> {
    return keepsakeOfPassage(this.parts, passage);
  }

  correct(id: string, request: CorrectionRequest): Promise<Corrected> {
    return this.corrector.correct(id, request);
  }

  replace(id: string, changes: Partial<NewNote>, reason: string, target?: Target): Promise<Recorded> {
    return this.corrector.replace(id, changes, reason, target);
  }

  /** In every state, the best standing first. A target narrows it to the notes in a folder, a file or a symbol. */
  async list(filter: NoteFilter = {}, target?: Target): Promise<PlacedNote[]> {
    const { notebook, files, workspace } = this.parts;
    const path = target ? workspace.relativePath(target.path) : '';
    const notes =
      target && namesPart(target)
        ? await notebook.notesWithin(await resolveTarget(files, target))
        : await notebook.all();
    return notes.filter((note) => liesIn(note, path) && matches(note, filter));
  }

  /** In every state, with those on the folders around it. */
  inFile(file: FileReference): Promise<PlacedNote[]> {
    return this.parts.notebook.notesIn(this.parts.files.open(file));
  }

  /** The files that cannot be read as notes. */
  async broken(): Promise<readonly BrokenFile[]> {
    return (await this.parts.notebook.ledger()).broken;
  }

  async review(id: string): Promise<Review> {
    return reviewOf(this.parts, await this.parts.notebook.get(id));
  }

  overview(knownHash?: number): Promise<PackedOverview | undefined> {
    return overviewOf(this.parts, knownHash);
  }

  async check(): Promise<CheckReport> {
    return checkNotes(this.parts, await this.parts.notebook.all());
  }

  /** `from` is the note, or the note's file, that the link stands in. */
  async follow(target: string, from?: string): Promise<Destination | undefined> {
    const { notebook, links } = this.parts;
    const source = from === undefined ? undefined : await notebook.find(from);
    return links.follow(target, source?.note.commit, await notebook.ledger());
  }

  async backlinks(target: Target): Promise<Backlink[]> {
    return this.parts.links.toCode(await resolveTarget(this.parts.files, target), endlessPatience);
  }

  suggest(typed: string): Promise<Suggestion[]> {
    return suggestTargets(this.parts, typed);
  }

  /** A TARGET that is relative to the workspace. */
  parseTarget(text: string): Target {
    const { workspace } = this.parts;
    return parseTarget(text, (path) => statOf(workspace.absolutePath(path)) !== undefined);
  }
}
