import * as vscode from 'vscode';
import type { FoundHit, Preview, SearchPage, SearchScene } from '../../../webview/protocol';
import { causeOf } from '../../core/errors';
import { agentName } from '../../core/transcripts/agent-names';
import { registerCommand } from '../common/commands';
import { holdingsOf, underWayIn } from '../memory/holdings';
import type { Memories } from '../memory/memories';
import { Page } from '../pages/page';
import { openHit, searchAll, searchDefaults } from './search-all';

const LIMIT = 50;

type Searchable = Pick<SearchScene, 'agents' | 'sessions' | 'notes' | 'isSemantic'>;

async function searchableIn(memories: Memories): Promise<Searchable> {
  const [{ agents, sessions, notes }, [first]] = [await holdingsOf(memories), await memories.all()];
  const isSemantic = (await first?.ask('semantic.model').catch(() => undefined)) !== undefined;
  return { agents: agents.map((id) => ({ id, name: agentName(id) })), sessions, notes, isSemantic };
}

async function previewOf(memories: Memories, { root, id, kind, path = '', line = 1 }: FoundHit): Promise<Preview> {
  try {
    const memory = await memories.at(root);
    if (kind !== 'symbol') return await memory.ask('show', id);
    const { rows = [], byline } = (await memory.ask('card', { path, around: { start: line, end: line } })) ?? {};
    return { kind, rows, byline };
  } catch (error) {
    return { kind: 'failed', message: causeOf(error) };
  }
}

class SearchPageHost {
  readonly page: Page<SearchPage>;
  private hits: FoundHit[] = [];
  private searchable?: Searchable;
  private wanted?: string;

  constructor(
    private readonly memories: Memories,
    extensionUri: vscode.Uri,
  ) {
    this.page = new Page(extensionUri, 'search', (message) => this.receive(message));
  }

  async open(query: string): Promise<void> {
    const wasOpen = this.page.isOpen;
    this.wanted = query;
    this.page.show('Backstory Search', vscode.ViewColumn.Active);
    if (wasOpen) await this.update(true);
  }

  /** With `hasChanged`, the page searches again. */
  async update(hasChanged: boolean): Promise<void> {
    if (!this.page.isOpen) return;
    if (hasChanged || !this.searchable) this.searchable = await searchableIn(this.memories);
    const [underWay, { length: folders }] = [await underWayIn(this.memories), await this.memories.all()];
    const scene = { ...this.searchable, ...underWay, folders, defaults: searchDefaults() };
    this.page.post({ type: 'scene', scene, hasChanged });
    if (this.wanted !== undefined) this.page.post({ type: 'focus', query: this.wanted });
    this.wanted = undefined;
  }

  private async receive(message: SearchPage['fromPage']): Promise<void> {
    if (message.type === 'ready') return this.update(true);
    if (message.type === 'run') return vscode.commands.executeCommand(`backstory.${message.command}`);
    if (message.type === 'search') return this.search(message.request);
    const { type, id, root, turn } = message;
    const hit = this.hits.find((each) => each.id === id && each.root === root);
    if (hit && type === 'open') await openHit({ ...hit, turn: turn ?? hit.turn });
    else if (hit) this.page.post({ type: 'preview', id, root, preview: await previewOf(this.memories, hit) });
  }

  private async search(request: Parameters<typeof searchAll>[1]): Promise<void> {
    try {
      const found = await searchAll(this.memories, { ...request, limit: LIMIT, typing: true, browsing: true });
      this.hits = found.results;
      this.page.post({ type: 'results', ...found, isLimited: this.hits.length === LIMIT });
      // The model was still loading: once a search that waits for it is through, the page asks again.
      const wasCut = this.searchable?.isSemantic && request.mode !== 'keyword' && found.mode === 'keyword';
      if (wasCut && (await searchAll(this.memories, { query: request.query })).mode === 'hybrid')
        await this.update(true);
    } catch (error) {
      this.page.post({ type: 'failed', message: causeOf(error) });
    }
  }
}

export function registerSearchPage(memories: Memories, extensionUri: vscode.Uri): vscode.Disposable {
  const host = new SearchPageHost(memories, extensionUri);
  const update = (hasChanged: boolean): void => void host.update(hasChanged).catch(() => undefined);
  return vscode.Disposable.from(
    host.page,
    memories.onDidChange(() => update(true)),
    memories.onDidChangeActivity(() => update(false)),
    vscode.workspace.onDidChangeConfiguration(
      (event) => event.affectsConfiguration('backstory.search') && update(true),
    ),
    vscode.window.registerWebviewPanelSerializer('backstory.search', {
      deserializeWebviewPanel: (panel) => Promise.resolve(host.page.adopt(panel)),
    }),
    registerCommand('backstory.openSearch', (query) => host.open(typeof query === 'string' ? query : '')),
  );
}
