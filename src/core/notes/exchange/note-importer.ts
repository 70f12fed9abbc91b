import { setImmediate } from 'node:timers/promises';
import { causeOf } from '../../errors';
import type { ImportControl } from '../../importing/importer';
import type { Parts } from '../../parts';
import { asText } from '../../support/json';
import type { Ledger } from '../ledger';
import type { Entry } from '../note';
import { arrivalsOf, type Arrival } from './arrivals';
import { withLinksResolved } from './draft-links';
import { Finder } from './finder';
import { ForeignPaths } from './foreign-paths';
import type { NoteImportReport, NoteImportRequest, NoteTool } from './import-report';
import { amendmentsOf, correctionOf, isReopenedAtSource, keyOfCorrection, replacedBy } from './imported-corrections';
import { asFiled, isWorkedOn, noteOf } from './imported-note';
import { Outcomes } from './outcomes';
import { importOwnRecords } from './own-records';
import { Placer } from './placer';
import { Reading } from './reading';
import { READERS } from './registry';

type Needs = Pick<Parts, 'workspace' | 'store' | 'files' | 'notebook' | 'links'>;

/** Only ever adds files. Cut off at any point, it is finished by the next. */
export async function importNotes(
  parts: Needs,
  request: NoteImportRequest,
  control: ImportControl,
): Promise<NoteImportReport> {
  const { paths: named = [], tools = [], dryRun = false } = request;
  const isWanted = ({ tool }: { tool?: NoteTool }): boolean => tools.length === 0 || !tool || tools.includes(tool);
  const [outcomes, paths] = [new Outcomes(), new ForeignPaths(parts.workspace)];
  const finder = new Finder(parts.workspace, READERS.filter(isWanted), outcomes);
  const reading = new Reading(READERS, { parts, paths }, outcomes);
  for (const candidate of await (named.length > 0 ? finder.named(named) : finder.discovered()))
    await reading.read(candidate);

  await importOwnRecords(parts, reading.own.filter(isWanted), outcomes, dryRun);
  const ledger = await parts.notebook.ledger();
  const arrivals = await arrivalsOf(reading.found.filter(isWanted), ledger, parts.workspace.git, outcomes);
  await new Filing(parts, { ledger, paths, outcomes, dryRun }).file(arrivals, control);
  const { report } = outcomes;
  return { ...report, skipped: report.skipped.filter(isWanted), failed: report.failed.filter(isWanted) };
}

/** Writes the notes that are new, and then the corrections that their sources call for. */
class Filing {
  private readonly placer: Placer;
  /** By a draft's key. */
  private readonly ids = new Map<string, string>();
  /** The notes that are here, by id, with those that a dry run only pretends to write. */
  private readonly notes = new Map<string, { title: string; created: string }>();

  constructor(
    private readonly parts: Needs,
    private readonly run: { ledger: Ledger; paths: ForeignPaths; outcomes: Outcomes; dryRun: boolean },
  ) {
    this.placer = new Placer(parts, run.paths);
    for (const { note, supersededBy } of [...run.ledger.accounts.values()].reverse()) {
      this.notes.set(note.id, note);
      if (note.origin && (supersededBy.length === 0 || !this.ids.has(note.origin))) this.ids.set(note.origin, note.id);
    }
  }

  async file(all: readonly Arrival[], { onProgress, signal }: ImportControl): Promise<void> {
    const arrivals = all.filter((arrival) => !this.skipsAsOlder(arrival));
    for (const { id, alike } of arrivals) for (const { key, origin } of alike) this.ids.set(key ?? origin, id);
    for (const [at, arrival] of arrivals.entries()) {
      // Hovers, and the signal, get their turn.
      await setImmediate();
      if (signal?.aborted) {
        this.run.outcomes.report.cancelled = true;
        break;
      }
      onProgress?.({ share: at / arrivals.length, path: arrival.path });
      await this.guarded(arrival, () => this.fileNote(arrival));
    }
    await this.fileCorrections(arrivals.filter(({ id }) => this.notes.has(id)));
  }

  private readonly idOf = (key: string): string | undefined => this.ids.get(key);

  /** An old export may be imported after a newer one. */
  private skipsAsOlder(arrival: Arrival): boolean {
    const { present, versions, draft, origin } = arrival;
    const newer = versions.find(({ note }) => !present && draft.updated && asText(note.extra.updated) > draft.updated);
    if (newer) this.run.outcomes.tell('skipped', arrival, `${origin} is older than ${newer.note.file}`);
    return newer !== undefined;
  }

  private async fileNote(arrival: Arrival): Promise<void> {
    const { ledger, paths, outcomes } = this.run;
    const { draft, tool, id } = arrival;
    if (arrival.present) return outcomes.count(tool, 'unchanged');
    const replaced = replacedBy(arrival, ledger);
    // A proposal supersedes nothing until a person accepts it.
    const kept = replaced.find(isWorkedOn);
    const placement = await this.placer.place(draft, draft.created ?? '');
    const content = await withLinksResolved(arrival.content, draft, { ...this.parts, paths, ledger, idOf: this.idOf });
    const note = noteOf(arrival, content, placement, kept !== undefined || draft.proposed === true);
    await this.write(note);
    this.notes.set(id, note);
    outcomes.written(
      arrival,
      note,
      replaced.map((each) => each.note.id),
    );
    if (placement.warning) outcomes.tell('warnings', arrival, placement.warning);
    if (kept)
      outcomes.tell(
        'warnings',
        arrival,
        `it has changed, but ${kept.note.id} was written, edited or corrected here; the new version is only proposed, as ${id}`,
      );
  }

  /** A correction that is here is not made again, even if someone has since taken it back. */
  private async fileCorrections(arrivals: readonly Arrival[]): Promise<void> {
    const { ledger, outcomes } = this.run;
    const made = new Set(ledger.corrections.map(keyOfCorrection));
    const wanted = arrivals.flatMap((arrival) =>
      amendmentsOf(arrival, ledger, this.idOf).map((amendment) => ({ arrival, amendment })),
    );
    for (const { arrival, amendment } of wanted) {
      const [key, about] = [keyOfCorrection(amendment), this.notes.get(amendment.note)];
      if (made.has(key) || !about || (amendment.other !== undefined && !this.notes.has(amendment.other))) continue;
      made.add(key);
      await this.guarded(arrival, async () => {
        await this.write(asFiled(correctionOf(amendment, arrival, about)));
        outcomes.report.corrections++;
      });
    }
    const amendments = wanted.map(({ amendment }) => amendment);
    for (const arrival of arrivals.filter((each) => isReopenedAtSource(each, amendments)))
      outcomes.tell(
        'warnings',
        arrival,
        `it is in force there, but an earlier import closed ${arrival.id}; restore the note if it holds again`,
      );
  }

  private async write(entry: Entry): Promise<void> {
    if (!this.run.dryRun) await this.parts.notebook.folder.add(entry);
  }

  private async guarded(arrival: Arrival, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.run.outcomes.tell('failed', arrival, `${arrival.origin}: ${causeOf(error)}`);
    }
  }
}
