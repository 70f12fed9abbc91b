import * as vscode from 'vscode';
import type { DraftKind, RangeRequest } from '../../core/reports/results';
import { daysAgo } from '../../core/text/dates';
import { registerCommand } from '../common/commands';
import { asLabel } from '../common/escaping';
import { working } from '../common/feedback';
import type { Memories } from '../memory/memories';

const BUILT_IN: Record<string, { label: string; usually: string }> = {
  'pull-request': { label: 'Pull request description', usually: "The branch's own commits" },
  'stand-up': { label: 'Stand-up', usually: 'Since the last working day' },
  changelog: { label: 'Changelog', usually: 'Since the last tag' },
  'decision-log': { label: 'Decision log', usually: 'All time' },
} satisfies Record<DraftKind, unknown>;

async function askForRange(usually: string): Promise<RangeRequest | undefined> {
  const lastDays = (days: number): RangeRequest => ({ since: daysAgo(days - 1) });
  const picked = await vscode.window.showQuickPick(
    [
      { label: usually, range: {} },
      { label: 'Today', range: lastDays(1) },
      ...[7, 30].map((days) => ({ label: `The last ${days} days`, range: lastDays(days) })),
      { label: 'A range of commits…', range: undefined },
    ],
    { placeHolder: 'Of which work?' },
  );
  if (!picked || picked.range) return picked?.range;
  const range = await vscode.window.showInputBox({ placeHolder: 'v1.2..HEAD', prompt: 'A range, as git takes it' });
  return range?.trim() ? { range: range.trim() } : undefined;
}

export function registerDraft(memories: Memories): vscode.Disposable {
  return registerCommand('backstory.draft', async () => {
    const memory = await memories.choose();
    if (!memory) return;
    const templates = (await memory.ask('draftNames')).map((name) => ({
      name,
      ...((Object.hasOwn(BUILT_IN, name) && BUILT_IN[name]) || { label: asLabel(name), usually: 'Recent work' }),
    }));
    const template = await vscode.window.showQuickPick(templates, { placeHolder: 'What do you want a draft of?' });
    const range = template && (await askForRange(template.usually));
    if (!range) return;
    const { text } = await working('Drafting', () => memory.ask('draft', { name: template.name, ...range }));
    await vscode.window.showTextDocument(
      await vscode.workspace.openTextDocument({ language: 'markdown', content: text }),
    );
  });
}
