import * as v from 'valibot';
import * as vscode from 'vscode';
import { textOfCommit } from '../../core/git/commit-text';
import { registerCommand } from '../common/commands';
import { CommitLink } from '../common/links';
import type { ReadOnlyTexts } from '../common/read-only-text';
import type { Memories } from '../memory/memories';
import { registerBackgroundEmbedding } from './background-embedding';
import { registerQuickSearch } from './quick-search';
import { registerSearchPage } from './search-page';
import { registerSemanticCommands } from './semantic-commands';

export function registerSearch(
  memories: Memories,
  texts: ReadOnlyTexts,
  log: vscode.LogOutputChannel,
  extensionUri: vscode.Uri,
): vscode.Disposable {
  return vscode.Disposable.from(
    registerQuickSearch(memories),
    registerSearchPage(memories, extensionUri),
    registerSemanticCommands(memories),
    registerBackgroundEmbedding(memories, log),
    registerCommand('backstory.openCommit', async (argument) => {
      const { root, commit } = v.parse(CommitLink, argument);
      const shown = await (await memories.at(root)).ask('show', commit);
      if (shown.kind === 'commit') await texts.show(`${shown.hash.slice(0, 7)}.diff`, textOfCommit(shown));
    }),
  );
}
