import * as vscode from 'vscode';
import type { FoundHit } from '../../../webview/protocol';
import { dayOf } from '../../core/text/dates';
import { agentOf } from '../../core/transcripts/agent-names';
import { registerCommand } from '../common/commands';
import { asLabel } from '../common/escaping';
import { reportError } from '../common/feedback';
import { follow } from '../common/links';
import type { Memories } from '../memory/memories';
import { openHit, searchAll } from './search-all';

const LIMIT = 30;
const RECENT_SESSIONS = 8;
const ICONS: Record<FoundHit['kind'], string> = {
  note: 'note',
  turn: 'comment-discussion',
  symbol: 'symbol-method',
  commit: 'git-commit',
};

interface Item extends vscode.QuickPickItem {
  open?: () => Thenable<unknown>;
}

/** A quick pick has room for less than a snippet, so it begins shortly before the first match. */
function detailOf({ snippet, highlights }: FoundHit): string {
  const start = snippet.lastIndexOf(' ', (highlights[0]?.[0] ?? 0) - 20);
  return start > 0 ? `…${snippet.slice(start + 1)}` : snippet;
}

async function itemsFor(memories: Memories, query: string): Promise<Item[]> {
  if (!query.trim()) return recentSessions(memories);
  const { results: hits } = await searchAll(memories, { query, limit: LIMIT, typing: true });
  const items = hits.map((hit): Item => ({
    label: asLabel(hit.title),
    iconPath: new vscode.ThemeIcon(ICONS[hit.kind]),
    description: asLabel(hit.origin),
    detail: hit.snippet === hit.title ? undefined : asLabel(detailOf(hit)),
    alwaysShow: true,
    open: () => openHit(hit),
  }));
  return items.length > 0 ? items : [{ label: 'Nothing was found', alwaysShow: true }];
}

async function recentSessions(memories: Memories): Promise<Item[]> {
  const items: Item[] = [];
  for (const memory of await memories.all()) {
    for (const { session, title, agent, owner, ended } of (await memory.ask('sessions', { limit: RECENT_SESSIONS }))
      .sessions) {
      const open = (): Thenable<unknown> => follow('backstory.openConversation', { root: memory.root, session });
      items.push({
        label: asLabel(title),
        iconPath: new vscode.ThemeIcon('history'),
        description: asLabel(`${agentOf({ agent, owner })} · ${dayOf(ended)}`),
        open,
      });
    }
  }
  return items;
}

function showQuickSearch(memories: Memories, query: string): void {
  const pick = vscode.window.createQuickPick<Item>();
  // `sortByLabel` is not in the typings. Without it the editor would reorder the hits by their titles.
  Object.assign(pick, {
    placeholder: 'Search notes, conversations, symbols and commits',
    value: query,
    matchOnDetail: true,
    sortByLabel: false,
  });
  pick.buttons = [{ iconPath: new vscode.ThemeIcon('go-to-search'), tooltip: 'Open in the Search Page' }];

  // One search at a time: what is typed meanwhile is searched for next.
  let searching: Promise<void> | undefined;
  const search = async (): Promise<void> => {
    pick.busy = true;
    for (let searched; searched !== pick.value;) {
      searched = pick.value;
      pick.items = await itemsFor(memories, searched).catch((error: unknown) => (reportError(error), []));
    }
    pick.busy = false;
    searching = undefined;
  };
  pick.onDidChangeValue(() => (searching ??= search()));
  pick.onDidAccept(async () => {
    const [chosen] = searching ? await searching.then(() => pick.items) : pick.selectedItems;
    if (!chosen?.open) return;
    pick.hide();
    await chosen.open();
  });
  pick.onDidTriggerButton(() => vscode.commands.executeCommand('backstory.openSearch', pick.value));
  pick.onDidHide(() => pick.dispose());
  pick.show();
  searching = search();
}

export function registerQuickSearch(memories: Memories): vscode.Disposable {
  return registerCommand('backstory.search', (query) =>
    showQuickSearch(memories, typeof query === 'string' ? query : ''),
  );
}
