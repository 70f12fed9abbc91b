import * as vscode from 'vscode';
import { causeOf } from '../core/errors';

/** Each surface of the editor has markup of its own. These keep users' text from becoming any of it. */

const ZERO_WIDTH_SPACE = '\u200b';

/** For quick picks and the status bar, which draw `$(name)` as an icon. */
export const asLabel = (text: string): string => text.replace(/\$\(/g, `$${ZERO_WIDTH_SPACE}(`);

/** For notifications and input boxes, which turn `[text](command:…)` into a link. */
export const asMessage = (text: string): string => asLabel(text).replace(/\]\(/g, `]${ZERO_WIDTH_SPACE}(`);

/** For hovers and tooltips. Escaping all punctuation also keeps addresses from being linked. */
export const asMarkdown = (text: string): string => text.replace(/\s+/g, ' ').replace(/[!-/:-@[-`{-~]/g, '\\$&');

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

/** A command whose failure reaches the user as a plain message. */
export function registerCommand(id: string, run: (argument: unknown) => unknown): vscode.Disposable {
  return vscode.commands.registerCommand(id, async (argument: unknown) => {
    try {
      return await run(argument);
    } catch (error) {
      reportError(error);
      return undefined;
    }
  });
}
