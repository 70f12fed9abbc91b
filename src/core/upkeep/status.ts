import { ARCHIVE_FORMAT } from '../archive/segment';
import { CHOICES_FORMAT, type Settings } from '../choices/choices';
import { agentFoldersOf, storesOf, worthMentioning, type AgentFolder } from '../discovery/stores';
import type { PathProblem } from '../errors';
import { INDEX_LAYOUT } from '../index/schema';
import { NOTE_FORMAT } from '../notes/note';
import type { Notebook } from '../notes/notebook';
import type { Store } from '../store/store';
import { groupBy, sumOf } from '../support/collections';
import type { Workspace } from '../workspace/workspace';

export interface Status {
  workspace: string;
  id: string;
  store: string;
  /** False without a repository, and in a folder that the editor does not trust. */
  usesGit: boolean;
  sessions: number;
  turns: number;
  edits: number;
  notes: number;
  /** Sessions, by agent. */
  agents: Record<string, number>;
  bytes: { archive: number; index: number };
  formats: { archive: number; index: number; notes: number; choices: number };
  settings: Settings;
  forgotten: number;
  /** Where transcripts are looked for. `diagnose` also lists the unlikely places. */
  sources: AgentFolder[];
  /** Notes and archive files that cannot be read. */
  problems: PathProblem[];
}

export async function statusOf(workspace: Workspace, store: Store, notebook: Notebook): Promise<Status> {
  const { accounts, broken } = await notebook.ledger();
  const { sessions, edits } = await store.read((index) => ({
    sessions: index.sessions.all(),
    edits: index.edits.count(),
  }));
  return {
    workspace: workspace.root,
    id: workspace.id,
    store: store.folder,
    usesGit: workspace.isTrusted && workspace.checkout.git !== undefined,
    sessions: sessions.length,
    turns: sumOf(sessions, ({ turns }) => turns),
    edits,
    notes: accounts.size,
    agents: Object.fromEntries([...groupBy(sessions, ({ agent }) => agent)].map(([agent, own]) => [agent, own.length])),
    bytes: { archive: await store.archive.bytes(), index: store.indexBytes() },
    formats: { archive: ARCHIVE_FORMAT, index: INDEX_LAYOUT.format, notes: NOTE_FORMAT, choices: CHOICES_FORMAT },
    settings: store.choices.settings,
    forgotten: Object.keys(store.choices.chosen.forgotten).length,
    sources: worthMentioning(agentFoldersOf(storesOf(workspace.machine(), store.choices.settings))),
    problems: [
      ...broken,
      ...[...store.sessions.damaged].map((path) => ({ path, reason: 'this archive file is damaged' })),
    ],
  };
}
