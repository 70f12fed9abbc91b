import type { PageProtocol, ReadingPage } from '../protocol';

const api = acquireVsCodeApi();

export function post<Protocol extends PageProtocol = ReadingPage<unknown>>(message: Protocol['fromPage']): void {
  api.postMessage(message);
}

/** What a page keeps across a reload of the window. */
export const keptState = (): unknown => api.getState();
export const keepState = (state: unknown): void => void api.setState(state);

/** Starts to take the extension's messages, and tells it so. */
export function listen<Protocol extends PageProtocol>(receive: (message: Protocol['toPage']) => void): void {
  window.addEventListener('message', ({ data, origin }: MessageEvent<Protocol['toPage']>) => {
    if (origin === window.origin) receive(data);
  });
  api.postMessage({ type: 'ready' });
}
