import * as vscode from 'vscode';
import { percent, plural } from '../../core/text/excerpt';
import { asLabel } from '../common/escaping';
import type { Holdings, UnderWay } from '../memory/holdings';

type Look = Record<'text' | 'tooltip' | 'command', string>;

function lookOf({ importing, embedding, failure }: UnderWay, holdings: Holdings | undefined): Look | undefined {
  const command = 'backstory.timeline.focus';
  if (importing !== undefined)
    return {
      text: `$(sync~spin) Backstory ${percent(importing)}`,
      tooltip: 'Backstory is reading transcripts',
      command,
    };
  if (failure !== undefined)
    return { text: '$(warning) Backstory', tooltip: asLabel(`Backstory: ${failure}`), command: 'backstory.showLog' };
  if (!holdings?.sessions) return undefined;
  const counts = `${plural(holdings.sessions, 'session')} and ${plural(holdings.notes, 'note')}`;
  const embedded = embedding === undefined ? '' : `; ${percent(embedding)} embedded for semantic search`;
  return { text: `$(comment-discussion) ${holdings.sessions}`, tooltip: `Backstory: ${counts}${embedded}`, command };
}

/** An import's progress, a failure, or the number of sessions. With none of them it takes no room. */
export class StatusBar {
  private readonly item = vscode.window.createStatusBarItem('backstory.status', vscode.StatusBarAlignment.Right);

  show(underWay: UnderWay, holdings: Holdings | undefined): void {
    const look = lookOf(underWay, holdings);
    if (!look) return this.item.hide();
    Object.assign(this.item, look, { name: 'Backstory', accessibilityInformation: { label: look.tooltip } }).show();
  }

  dispose(): void {
    this.item.dispose();
  }
}
