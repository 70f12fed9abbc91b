import { SourceFiles } from './code/source-file';
import { Locator } from './notes/anchoring/locator';
import { AuditLog } from './notes/audit-log';
import { Links } from './notes/links/links';
import { NoteFolder } from './notes/note-folder';
import { Notebook } from './notes/notebook';
import { Semantic } from './semantic/semantic';
import { CommitStore } from './store/commit-store';
import { Store } from './store/store';
import { Inquirer } from './why/inquirer';
import { KeptExplanations } from './why/kept-explanations';
import type { Workspace } from './workspace/workspace';

/** What the core's features share for one workspace. A feature picks those that it needs. */
export interface Parts {
  workspace: Workspace;
  store: Store;
  commits: CommitStore;
  semantic: Semantic;
  files: SourceFiles;
  notebook: Notebook;
  links: Links;
  inquirer: Inquirer;
  keptExplanations: KeptExplanations;
  /** Set if an agent is asking. It sees no held note, and signs all that it writes. */
  agent?: string;
}

export function partsOf(workspace: Workspace): Parts {
  const store = new Store(workspace.storeFolder);
  const files = new SourceFiles(workspace);
  const folder = new NoteFolder(workspace, new AuditLog(workspace));
  const notebook = new Notebook(folder, new Locator(workspace, files), store.choices);
  const commits = new CommitStore(workspace);
  return around(notebook, {
    workspace,
    store,
    files,
    commits,
    keptExplanations: new KeptExplanations(workspace.storeFolder),
    semantic: new Semantic({ workspace, store, commits, notebook }),
  });
}

export function closeParts({ store, commits, notebook }: Parts): void {
  notebook.folder.close();
  store.close();
  commits.close();
}

/** The same stores, as an agent may see them. */
export function partsForAgent(parts: Parts, agent: string): Parts {
  const { folder, locator } = parts.notebook;
  return { ...around(new Notebook(folder, locator, parts.store.choices, true), parts), agent };
}

function around(notebook: Notebook, shared: Omit<Parts, 'notebook' | 'links' | 'inquirer'>): Parts {
  const { workspace, store, files, keptExplanations } = shared;
  const links = new Links(workspace, files, notebook);
  return {
    ...shared,
    notebook,
    links,
    inquirer: new Inquirer(workspace, store, notebook, links, files, keptExplanations),
  };
}
