import type * as vscode from 'vscode';

export interface Debounced extends vscode.Disposable {
  trigger: () => void;
}

/** Runs `action` once, `delay` after the first of a burst of triggers. A steady stream cannot put it off for ever. */
export function debounced(delay: number, action: () => unknown): Debounced {
  let timer: NodeJS.Timeout | undefined;
  return {
    trigger: () => {
      timer ??= setTimeout(() => {
        timer = undefined;
        action();
      }, delay);
    },
    dispose: () => clearTimeout(timer),
  };
}
