import type { Candidate } from '../discovery/listing';
import type { Index } from '../index/index';
import type { SourceOutcome } from '../index/source-table';
import { unique } from '../support/collections';
import { mapPaced } from '../support/pacing';
import type { Place, StoredSession } from '../transcripts/agent';
import type { Reading, Sessions } from '../transcripts/read-transcript';
import { elsewhere, NO_WORK } from './outcomes';
import type { SourceLedger } from './source-ledger';

type Database = Extract<Reading, { outcome: 'database' }>;

export interface DatabaseIntake {
  ledger: SourceLedger;
  index: () => Promise<Index>;
  wanted: (place: Place) => boolean;
  keep: (sessions: Sessions, path: string) => Promise<SourceOutcome>;
  /** Throws if the import is cancelled. */
  onStep: () => void;
}

/** Takes the sessions of an agent's database one by one. Each is remembered by itself, as the file never stops changing. */
export async function takeDatabase(
  candidate: Candidate,
  database: Database,
  intake: DatabaseIntake,
): Promise<SourceOutcome> {
  const { ledger, wanted, keep } = intake;
  const take = async (stored: StoredSession): Promise<SourceOutcome> => {
    intake.onStep();
    const [index, path] = [await intake.index(), `${candidate.path}#${stored.id}`];
    // A session does not change its project, however it grows.
    const placed = { path, version: 'in another project' };
    const theirs = ledger.recall(index, candidate, placed);
    if (theirs) return theirs;
    // Only now, as a version costs a look at the session's rows, and most sessions are other projects'.
    const part = { path, version: stored.version };
    const known = ledger.recall(index, candidate, part);
    if (known) return known;
    const place = stored.place?.();
    if (place && !wanted(place)) return ledger.remember(placed, elsewhere(place.folder));
    return ledger.remember(part, await keep(database.read(stored), path));
  };
  return together(await mapPaced(database.stored, take));
}

function together(outcomes: readonly SourceOutcome[]): SourceOutcome {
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
