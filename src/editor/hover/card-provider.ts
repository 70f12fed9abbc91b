import * as vscode from 'vscode';
import { causeOf } from '../../core/errors';
import { setContext } from '../common/commands';
import { cellOf, isWorthReading, referenceWithSymbols } from '../common/documents';
import type { Memories } from '../memory/memories';
import { cardMarkdown } from './card-markdown';

const DEPENDENCY = /[\\/](?:node_modules|site-packages|vendor)[\\/]/;

interface Found {
  isDeclaration: boolean;
  markdown?: vscode.MarkdownString[];
}

type Site = 'declaration' | 'call';

interface Shown {
  site: Site;
  markdown: vscode.MarkdownString[];
}

/** The card for a function's name, where it is declared and where it is called. */
export class CardProvider {
  /** The editor asks the providers of both sites about each place, and the second shares the first one's look-up. */
  private asked?: { by: Site; place: string; answer: Promise<Shown | undefined> };
  /** A card that was asked for by command, to be shown by the next hover at that place. */
  private pinned?: { document: vscode.TextDocument; position: vscode.Position; markdown: vscode.MarkdownString[] };

  constructor(
    private readonly memories: Memories,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  pin(document: vscode.TextDocument, position: vscode.Position, markdown: vscode.MarkdownString[]): void {
    this.pinned = { document, position, markdown };
  }

  providerFor(site: Site): vscode.HoverProvider {
    return {
      provideHover: async (document, position, token) => {
        const place = [document.uri.toString(), document.version, position.line, position.character].join(' ');
        const shared = this.asked?.place === place && this.asked.by !== site ? this.asked.answer : undefined;
        const answer = shared ?? this.cardAt(document, position, token);
        this.asked = shared ? undefined : { by: site, place, answer };
        const shown = await answer;
        if (shown?.site !== site) return undefined;
        setContext('hasShownCard', true);
        return new vscode.Hover(shown.markdown);
      },
    };
  }

  private async cardAt(
    document: vscode.TextDocument,
    position: vscode.Position,
    token: vscode.CancellationToken,
  ): Promise<Shown | undefined> {
    const { pinned } = this;
    this.pinned = undefined;
    if (pinned?.document === document && pinned.position.line === position.line)
      return { site: 'declaration', markdown: pinned.markdown };
    const settings = vscode.workspace.getConfiguration('backstory.hover', document);
    if (!settings.get('enabled') || !document.getWordRangeAtPosition(position)) return undefined;
    try {
      const showCommits = settings.get('commits', true);
      const here = await this.lookUp(document, position, showCommits);
      const mayBeCall =
        here &&
        !here.isDeclaration &&
        !here.markdown &&
        settings.get<boolean>('callSites') &&
        !token.isCancellationRequested;
      const markdown = mayBeCall ? await this.lookUpDefinition(document, position, showCommits) : here?.markdown;
      return markdown && { site: here?.isDeclaration ? 'declaration' : 'call', markdown };
    } catch (error) {
      this.log.error(`Hover in ${document.uri.fsPath}: ${causeOf(error)}`);
      return undefined;
    }
  }

  private async lookUp(
    document: vscode.TextDocument,
    position: vscode.Position,
    showCommits: boolean,
  ): Promise<Found | undefined> {
    const cell = cellOf(document.uri);
    const uri = cell?.notebook.uri ?? document.uri;
    const memory = cell || isWorthReading(document) ? await this.memories.of(uri) : undefined;
    if (!memory) return undefined;
    const point = { line: position.line + 1, column: position.character, showCommits };
    const { isDeclaration, card } = await (cell
      ? memory.ask('hover', { path: uri.fsPath }, { ...point, cell: { index: cell.index, text: document.getText() } })
      : memory.ask('hover', await referenceWithSymbols(document), { ...point, thinksAhead: true }));
    return { isDeclaration, markdown: card && cardMarkdown(card, memory.root) };
  }

  private async lookUpDefinition(
    document: vscode.TextDocument,
    position: vscode.Position,
    showCommits: boolean,
  ): Promise<vscode.MarkdownString[] | undefined> {
    const definitions = await vscode.commands.executeCommand<(vscode.Location | vscode.LocationLink)[]>(
      'vscode.executeDefinitionProvider',
      document.uri,
      position,
    );
    for (const definition of definitions.slice(0, 3)) {
      const [uri, range] =
        'targetUri' in definition
          ? [definition.targetUri, definition.targetSelectionRange ?? definition.targetRange]
          : [definition.uri, definition.range];
      if (DEPENDENCY.test(uri.path) || !(await this.memories.of(cellOf(uri)?.notebook.uri ?? uri))) continue;
      const target = await vscode.workspace.openTextDocument(uri);
      // Some providers point at the whole declaration, not at its name.
      const word = document.getText(document.getWordRangeAtPosition(position));
      const column = target.lineAt(range.start.line).text.indexOf(word, range.start.character);
      const found = await this.lookUp(
        target,
        column < 0 ? range.start : range.start.with({ character: column }),
        showCommits,
      );
      if (found?.isDeclaration && found.markdown) return found.markdown;
    }
    return undefined;
  }
}
