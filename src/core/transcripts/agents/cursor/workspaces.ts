import { dirname, join } from 'node:path';
import { namesIn } from '../../../support/files';
import { asList, asObject, asText, type Json } from '../../../support/json';
import { pathInside } from '../../../support/recorded-path';
import type { Source } from '../../agent';
import { pathOfUri } from '../../editors/uri';
import { windowOf, foldersOfWorkspaceFile } from '../../editors/workspace-folders';
import { ForeignDatabase } from '../../sqlite/database';
import { nestedObject, objectAt } from './key-values';

const composersListedIn = (list: Json): [string, Json][] =>
  asList(list.allComposers)
    .map(asObject)
    .map((header) => [asText(header.composerId), header]);

function idsListedBy(workspaceDatabase: string): string[] {
  try {
    const database = ForeignDatabase.open(workspaceDatabase);
    try {
      const list = objectAt(database, 'ItemTable', 'composer.composerData');
      return [...composersListedIn(list).map(([id]) => id), ...asList(list.selectedComposerIds).map(asText)];
    } finally {
      database.close();
    }
  } catch {
    // Its chats can still be placed by the files that they edited.
    return [];
  }
}

/** Which folder a chat belongs to. Each generation of Cursor keeps that somewhere else; the dearer places come last. */
export class Workspaces {
  private readonly storage: string;
  private headers?: Map<string, Json>;
  private owners?: Map<string, string>;

  constructor(
    private readonly database: ForeignDatabase,
    private readonly source: Source,
  ) {
    this.storage = join(dirname(dirname(source.path)), 'workspaceStorage');
  }

  /** The chat's entry in the side bar's list, which is a table in newer versions and one value in older ones. */
  headerOf(id: string): Json {
    for (const row of this.database.rowsWith('composerHeaders', 'composerId', id))
      return { workspaceIdentifier: { id: row.text('workspaceId') }, ...nestedObject(row.text('value')) };
    this.headers ??= new Map(composersListedIn(objectAt(this.database, 'ItemTable', 'composer.composerHeaders')));
    return this.headers.get(id) ?? {};
  }

  folderOf(id: string, composer: Json): string | undefined {
    return (
      this.identifiedBy(composer) ??
      this.identifiedBy(this.headerOf(id)) ??
      this.storedAs(this.ownerOf(id)) ??
      this.likeliest(asList(composer.trackedGitRepos).flatMap((each) => pathOfUri(asObject(each).repoPath) || []))
    );
  }

  private identifiedBy({ workspaceIdentifier }: Json): string | undefined {
    const { uri, configPath, id } = asObject(workspaceIdentifier);
    return pathOfUri(uri) || (this.memberOf(pathOfUri(configPath)) ?? this.storedAs(asText(id)));
  }

  private ownerOf(id: string): string {
    this.owners ??= new Map(
      namesIn(this.storage).flatMap((name) =>
        idsListedBy(join(this.storage, name, 'state.vscdb')).map((each) => [each, name] as const),
      ),
    );
    return this.owners.get(id) ?? '';
  }

  private storedAs(name: string): string | undefined {
    if (!/^[\w-]+$/.test(name)) return undefined;
    const { folder, file } = windowOf(join(this.storage, name));
    return folder || this.memberOf(file);
  }

  private memberOf(workspaceFile: string): string | undefined {
    return workspaceFile ? this.likeliest(foldersOfWorkspaceFile(workspaceFile)) : undefined;
  }

  private likeliest(folders: readonly string[]): string | undefined {
    const isOurs = (folder: string): boolean =>
      this.source.roots.some((root) => pathInside(root, folder) !== undefined);
    return folders.find(isOurs) ?? folders[0];
  }
}
