import * as vscode from 'vscode';
import { causeOf } from '../../core/errors';
import { setContext } from '../common/commands';
import { debounced } from '../common/debounce';
import type { Memories } from '../memory/memories';

/** An agent at work changes the last passages again and again. */
const SETTLE_MS = 2000;

/** While semantic search is on, embeds what has come since, one folder at a time. */
export function registerBackgroundEmbedding(memories: Memories, log: vscode.LogOutputChannel): vscode.Disposable {
  const ending = new AbortController();
  let running: Promise<void> = Promise.resolve();
  let isQueued = false;
  let lastFailure = '';

  async function embed(): Promise<void> {
    isQueued = false;
    const all = await memories.all();
    const isOn = (await all[0]?.ask('semantic.model')) !== undefined;
    setContext('semantic', isOn);
    for (const memory of isOn ? all : []) await memory.embed(ending.signal);
  }

  const changed = debounced(SETTLE_MS, () => {
    if (isQueued) return;
    isQueued = true;
    running = running.then(embed).catch((error: unknown) => {
      if (causeOf(error) !== lastFailure && !ending.signal.aborted) log.error((lastFailure = causeOf(error)));
    });
  });
  return vscode.Disposable.from(changed, memories.onDidChange(changed.trigger), { dispose: () => ending.abort() });
}
