import { join } from 'node:path';
import { NOTED_FOLDER } from '../notes/snapshots';
import type { Parts } from '../parts';
import type { Redactor } from '../privacy/own-patterns';
import { Shelf } from '../proposals/shelf';
import { sumOf } from '../support/collections';
import { bytesOf, namesIn, replaceFile } from '../support/files';
import { mapPaced } from '../support/pacing';
import { sanitize } from '../transcripts/sanitize';

export interface Redacted {
  /** How many held something to remove. */
  sessions: number;
  events: number;
  /** Note files that hold a secret. They are the repository's, and are left for the user to edit. */
  notes: string[];
}

function redactArchive({ store }: Parts, redactor: Redactor, dryRun: boolean): Promise<number[]> {
  return mapPaced(store.archive.list(), ([entry, segments]) => {
    let changed = 0;
    for (const number of segments) {
      const { log } = store.archive.read(entry, [number]);
      if (!log) continue;
      const events = log.events.map((event) => sanitize(event, redactor));
      const count = events.filter((event, at) => JSON.stringify(event) !== JSON.stringify(log.events[at])).length;
      if (count > 0 && !dryRun) store.archive.replace({ ...log, events }, number);
      changed += count;
    }
    return changed;
  });
}

async function redactSideStores({ workspace, keptExplanations }: Parts, redactor: Redactor): Promise<void> {
  keptExplanations.clear();
  const shelf = new Shelf(workspace);
  for (const name of shelf.names()) {
    const findings = shelf.read(name).map((finding) => ({
      ...finding,
      title: redactor(finding.title),
      names: finding.names.filter((each) => redactor(each) === each),
      evidence: {
        ...finding.evidence,
        label: redactor(finding.evidence.label),
        quote: redactor(finding.evidence.quote),
      },
    }));
    await shelf.write(name, findings);
  }
  const snapshots = join(workspace.storeFolder, NOTED_FOLDER);
  await mapPaced(namesIn(snapshots), (name) => {
    const text = bytesOf(join(snapshots, name))?.toString() ?? '';
    if (redactor(text) !== text) replaceFile(join(snapshots, name), redactor(text), 'private');
  });
}

/** Applies today's redaction, with the user's patterns, to what was stored before. It cannot be undone. */
export async function redactStored(parts: Parts, dryRun: boolean): Promise<Redacted> {
  const { store, notebook, semantic } = parts;
  const redactor = await store.choices.redactor();
  const rewrite = async (): Promise<number[]> => {
    await redactSideStores(parts, redactor);
    const changed = await redactArchive(parts, redactor, false);
    await store.reindex();
    return changed;
  };
  const counts =
    (await (dryRun || !store.exists() ? redactArchive(parts, redactor, true) : store.write(rewrite))) ?? [];
  if (!dryRun) await semantic.prune();
  const notes = await mapPaced((await notebook.folder.list()).entries, ({ file }) => {
    const text = notebook.folder.textOf(file).replace(/^(?:anchor|code): .*$/gm, '');
    return redactor(text) === text ? [] : [file];
  });
  const changed = counts.filter((count) => count > 0);
  return { sessions: changed.length, events: sumOf(changed, (count) => count), notes: notes.flat() };
}
