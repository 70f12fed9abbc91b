import { execFileSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { chromium, type Page } from 'playwright-core';
import { startServer, type ServerOptions } from './server';

/** The browser can reach nothing but the local server. */
const CHROMIUM_FLAGS = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
  '--disable-gpu',
  '--disable-lcd-text',
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

export interface WindowOptions extends ServerOptions {
  /** A folder, or a `.code-workspace` file. */
  open: string;
  /** Paths that VS Code takes for `extensionDevelopmentPath` and `extensionTestsPath`. */
  development?: Record<string, string>;
  /** Device pixels to a CSS pixel. */
  scale?: number;
  beforeLoad?: (page: Page) => Promise<unknown>;
}

export interface EditorWindow {
  page: Page;
  close: () => Promise<void>;
}

/** A real VS Code: code-server's workbench in headless Chromium. */
export async function openWindow({
  open,
  development = {},
  scale,
  beforeLoad,
  ...options
}: WindowOptions): Promise<EditorWindow> {
  const { url, stop } = await startServer(options);
  url.searchParams.set(open.endsWith('.code-workspace') ? 'workspace' : 'folder', open);
  const payload = Object.entries(development).map(([key, file]) => [
    key,
    `vscode-remote://${url.host}${pathToFileURL(file).pathname}`,
  ]);
  url.searchParams.set('payload', JSON.stringify(payload));

  const executablePath =
    process.env.VSCODE_HOST_CHROMIUM || execFileSync('sh', ['-c', 'command -v chromium']).toString().trim();
  const browser = await chromium.launch({ executablePath, args: CHROMIUM_FLAGS });
  const close = (): Promise<void> => browser.close().finally(stop);
  try {
    const context = await browser.newContext({ viewport: { width: 1400, height: 900 }, deviceScaleFactor: scale });
    await context.route(
      ({ hostname }) => hostname !== '127.0.0.1',
      (route) => route.abort(),
    );
    const page = await context.newPage();
    await beforeLoad?.(page);
    await page.goto(url.href);
    await page.waitForFunction("performance.getEntriesByName('code/didStartWorkbench').length", null, {
      timeout: 90_000,
    });
    return { page, close };
  } catch (error) {
    await close();
    throw error;
  }
}
