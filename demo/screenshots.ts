import { join, resolve } from 'node:path';
import { openWindow } from '../test/host/window';
import { Workbench } from '../test/host/workbench';
import { dataOf } from '../test/support/cli';
import { Sandbox } from '../test/support/sandbox';
import { DEMO_DECISION, playDemo } from './story';

/** Takes the pictures of the README and the walkthrough, of the packaged extension in a real editor. */

const ROOT = resolve(__dirname, '..');
const THEMES = { light: 'Default Light Modern', dark: 'Default Dark Modern' };
const SETTLE_MS = 1000;
const SETTINGS = {
  'backstory.notes.codeLens': false,
  'breadcrumbs.enabled': false,
  'editor.occurrencesHighlight': 'off',
  'editor.hover.above': false,
  'editor.lightbulb.enabled': 'off',
  'git.enabled': false,
  'window.commandCenter': false,
  'workbench.layoutControl.enabled': false,
  'workbench.statusBar.visible': false,
};

async function takeAll(editor: Workbench, theme: string): Promise<void> {
  const { page } = editor;
  const take = async (name: string, height: number): Promise<void> => {
    await page.waitForTimeout(SETTLE_MS);
    const { x, y, width } = (await page.locator('.part.editor').boundingBox()) ?? { x: 0, y: 0, width: 0 };
    const left = name === 'timeline' ? 0 : x;
    const top = name === 'record' ? 0 : y;
    const clip = { x: left, y: top, width: x + width - left, height };
    await page.screenshot({ path: join(ROOT, 'media', `${name}-${theme}.png`), clip });
  };

  await page.setViewportSize({ width: 940, height: 620 });
  await editor.runCommand('View: Toggle Primary Side Bar Visibility');
  await editor.openFile('src/upload.ts');
  // Until TypeScript has read the project, its signature begins with "(loading...)".
  await editor.hover(
    'function retryWithBackoff',
    /^(?=[^]*function retryWithBackoff)[^]*Decision[^]*Reason[^]*changed once since(?![^]*\(loading)/,
  );
  await take('hover', 440);
  await page.mouse.move(0, 0);

  await editor.openFile('src/upload.ts', 6);
  await editor.runCommand('Backstory: Record Decision');
  await page.getByText('Record a decision on isRetryable').waitFor();
  await page.mouse.move(0, 600);
  await page.keyboard.type('Never retry a 501: the CDN will not learn that method');
  await take('record', 400);
  await page.keyboard.press('Escape');
  await editor.runCommand('View: Close All Editors');

  await editor.runCommand('Backstory: Open Search Page');
  const search = await editor.webview('#query');
  await search.locator('#query input').fill('why retry the CDN');
  await search.locator('.hit.turn').first().click();
  await take('search', 580);
  await editor.runCommand('View: Close All Editors');

  await editor.runCommand('Backstory: Focus on Timeline View');
  await editor.treeRow('Retry uploads when').click();
  await editor.webview('.turn');
  await page.mouse.move(0, 0);
  await take('timeline', 580);
}

async function main(): Promise<void> {
  const sandbox = new Sandbox();
  try {
    const project = sandbox.project('photos');
    playDemo(project);
    dataOf(project, 'import');
    dataOf(project, 'record', ...DEMO_DECISION);
    for (const [theme, name] of Object.entries(THEMES)) {
      const settings = { ...SETTINGS, 'workbench.colorTheme': name };
      const vsix = join(ROOT, 'backstory.vsix');
      const { page, close } = await openWindow({ open: project.root, vsix, env: project.env, settings, scale: 1.5 });
      await takeAll(new Workbench(page), theme).finally(close);
    }
  } finally {
    sandbox.dispose();
  }
}

void main();
