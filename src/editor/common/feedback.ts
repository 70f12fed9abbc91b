import * as vscode from 'vscode';
import { causeOf } from '../../core/errors';
import { asLabel, asMessage } from './escaping';

/** How a command tells the user of its progress and its outcome. Work that nobody asked for only writes to the log. */

const STATUS_MS = 4000;
const SHOW_REASONS = 'Show Reasons';

export function reportError(error: unknown): void {
  void vscode.window.showErrorMessage(`Backstory: ${asMessage(causeOf(error))}`);
}

export const working = <T>(title: string, work: () => Promise<T>): Thenable<T> =>
  vscode.window.withProgress({ location: vscode.ProgressLocation.Notification, title }, work);

/** The same with a bar and a Cancel button. `show` takes the share that is done, from 0 to 1. */
export function workingCancellably<T>(
  title: string,
  work: (signal: AbortSignal, show: (share: number, message?: string) => void) => Promise<T>,
): Thenable<T> {
  const options = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
  return vscode.window.withProgress(options, (progress, token) => {
    const controller = new AbortController();
    token.onCancellationRequested(() => controller.abort());
    let shown = 0;
    return work(controller.signal, (share, message) => {
      progress.report({ increment: (share - shown) * 100, message });
      shown = share;
    });
  });
}

export const workingQuietly = <T>(title: string, work: () => Promise<T>): Thenable<T> =>
  vscode.window.withProgress({ location: vscode.ProgressLocation.Window, title }, work);

export const tell = (text: string): void => void vscode.window.showInformationMessage(asMessage(text));

export const tellQuietly = (text: string): void =>
  void vscode.window.setStatusBarMessage(`$(check) ${asLabel(text)}`, STATUS_MS);

export async function isConfirmed(question: string, detail: string, action: string): Promise<boolean> {
  return (await vscode.window.showWarningMessage(asMessage(question), { modal: true, detail }, action)) === action;
}

interface Outcome {
  folder: string;
  summary: string;
  /** Why things were skipped or failed, a line each. */
  reasons: readonly string[];
  hasFailures: boolean;
  /** Stands after the summary in the notification. */
  example?: string;
  offer?: string;
}

/** Notifies with the summary, and logs the reasons. Resolves to whether the user took the offer. */
export async function announce(log: vscode.LogOutputChannel, outcome: Outcome): Promise<boolean> {
  const { folder, summary, reasons, hasFailures, example, offer } = outcome;
  log[hasFailures ? 'warn' : 'info']([`${folder}: ${summary}`, ...reasons].join('\n'));
  const message = asMessage(example ? `${summary} ${example}` : summary);
  const actions = [...(reasons.length > 0 ? [SHOW_REASONS] : []), ...(offer ? [offer] : [])];
  const choice = await (hasFailures
    ? vscode.window.showWarningMessage(message, ...actions)
    : vscode.window.showInformationMessage(message, ...actions));
  if (choice === SHOW_REASONS) log.show();
  return choice !== undefined && choice === offer;
}
