import * as vscode from 'vscode';
import { groupBy } from '../core/support/collections';
import { dayOf } from '../core/text/dates';
import { clip } from '../core/text/excerpt';
import type { BlameRange } from '../core/why/answers';
import { authorOf } from '../core/why/card';
import { registerCommand } from './common/commands';
import { debounced } from './common/debounce';
import { isWorthReading, referenceTo } from './common/documents';
import type { Memories } from './memory/memories';

/** Okabe and Ito's palette, which people with any kind of colour vision can tell apart. */
const COLOURS = ['#e69f00', '#56b4e9', '#009e73', '#d55e00', '#cc79a7', '#0072b2', '#f0e442'];
const REDRAW_MS = 300;

function barOf(colour: string): vscode.TextEditorDecorationType {
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><rect x="10" width="4" height="16" fill="${colour}"/></svg>`;
  const gutterIconPath = vscode.Uri.parse(`data:image/svg+xml;base64,${Buffer.from(svg).toString('base64')}`);
  return vscode.window.createTextEditorDecorationType({ gutterIconPath, gutterIconSize: 'cover' });
}

/** A coloured bar beside each session's lines, and its request at the end of the first of them. */
class Gutter {
  private readonly bars = COLOURS.map(barOf);
  private readonly captions = vscode.window.createTextEditorDecorationType({
    after: { color: new vscode.ThemeColor('editorCodeLens.foreground'), fontStyle: 'italic', margin: '0 0 0 3em' },
  });
  private readonly soon = debounced(REDRAW_MS, () => this.drawAll());
  private readonly subscriptions: vscode.Disposable[];
  private isDisposed = false;

  constructor(private readonly memories: Memories) {
    const { trigger } = this.soon;
    this.subscriptions = [
      vscode.window.onDidChangeVisibleTextEditors(trigger),
      vscode.workspace.onDidChangeTextDocument(trigger),
      memories.onDidChange(trigger),
    ];
    this.drawAll();
  }

  dispose(): void {
    this.isDisposed = true;
    vscode.Disposable.from(...this.bars, this.captions, this.soon, ...this.subscriptions).dispose();
  }

  private drawAll(): void {
    for (const editor of vscode.window.visibleTextEditors) this.draw(editor).catch(() => undefined);
  }

  private async draw(editor: vscode.TextEditor): Promise<void> {
    const { document } = editor;
    const { version } = document;
    const memory = isWorthReading(document) ? await this.memories.of(document.uri) : undefined;
    const ranges = (await memory?.ask('blame', referenceTo(document)))?.ranges ?? [];
    if (this.isDisposed || document.version !== version) return;
    const sessions = [...new Set(ranges.map(({ session }) => session))];
    const byColour = groupBy(ranges, ({ session }) => sessions.indexOf(session) % COLOURS.length);
    this.bars.forEach((bar, colour) => {
      editor.setDecorations(
        bar,
        (byColour.get(colour) ?? []).map(({ start, end }) => new vscode.Range(start - 1, 0, end - 1, 0)),
      );
    });
    const changes = ranges.filter(
      (range, at) => range.session !== ranges[at - 1]?.session || range.asked !== ranges[at - 1]?.asked,
    );
    editor.setDecorations(
      this.captions,
      changes.map((range) => captionOf(document, range)),
    );
  }
}

function captionOf(document: vscode.TextDocument, range: BlameRange): vscode.DecorationOptions {
  const startsBlank = range.start < range.end && document.lineAt(range.start - 1).isEmptyOrWhitespace;
  const { end } = document.lineAt(range.start - (startsBlank ? 0 : 1)).range;
  const contentText = [authorOf(range), dayOf(range.time), ...(range.asked ? [clip(range.asked, 60)] : [])].join(' · ');
  return { range: new vscode.Range(end, end), renderOptions: { after: { contentText } } };
}

export function registerGutter(memories: Memories): vscode.Disposable {
  let gutter: Gutter | undefined;
  const toggle = registerCommand('backstory.toggleGutter', () => {
    gutter?.dispose();
    gutter = gutter ? undefined : new Gutter(memories);
  });
  return vscode.Disposable.from(toggle, { dispose: () => gutter?.dispose() });
}
