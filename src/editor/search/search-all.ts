import * as vscode from 'vscode';
import type { Found, FoundHit, SearchScene } from '../../../webview/protocol';
import { originOfHit } from '../../core/search/hit-labels';
import { mergeResults } from '../../core/search/merging';
import type { SearchRequest } from '../../core/search/request';
import { follow } from '../common/links';
import type { Memories } from '../memory/memories';

export function searchDefaults(): SearchScene['defaults'] {
  const settings = vscode.workspace.getConfiguration('backstory.search');
  return { recency: settings.get('preferRecent') !== false, allWorkspaces: settings.get('allWorkspaces') === true };
}

/** Searches every folder of the window. */
export async function searchAll(memories: Memories, given: SearchRequest): Promise<Found> {
  const [all, request] = [await memories.all(), { ...searchDefaults(), ...given }];
  const lists = await Promise.all(
    all.map(async (memory, at) => {
      const { results, ...outcome } = await memory.ask('search', {
        ...request,
        allWorkspaces: request.allWorkspaces && at === 0,
      });
      const located = results.flatMap((hit): FoundHit[] => {
        const { folder = memory.root, id } = hit.workspace ?? {};
        if (id !== undefined && all.some(({ root }) => root === folder)) return [];
        if (id !== undefined) memories.admit(folder, id);
        return [
          { ...hit, root: folder, origin: originOfHit(hit) + (all.length > 1 && !id ? ` · ${memory.name}` : '') },
        ];
      });
      return { ...outcome, results: located };
    }),
  );
  return mergeResults(lists, request.limit);
}

export async function openHit({ root, id, kind, session, turn, path, line = 1 }: FoundHit): Promise<void> {
  if (session !== undefined) await follow('backstory.openConversation', { root, session, turn });
  else if (kind === 'note') await follow('backstory.openNote', { root, note: id });
  else if (kind === 'commit') await follow('backstory.openCommit', { root, commit: id });
  else if (path !== undefined) await follow('backstory.openCode', { root, path, lines: { start: line, end: line } });
}
