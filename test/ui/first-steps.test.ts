import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import axe from 'axe-core';
import type { Frame } from 'playwright-core';
import { DEMO_DECISION } from '../../demo/story';
import { dataOf } from '../support/cli';
import { until } from '../support/until';
import { useInstalledExtension, type Installed } from './installed';

const THEMES = { 'Dark Modern': 'dark', 'Dark High Contrast': 'high-contrast', 'Light Modern': 'light' };

/** Runs in the page. */
async function seriousFindings(): Promise<string[]> {
  for (const details of document.querySelectorAll('details')) details.open = true;
  await new Promise((resolve) => setTimeout(resolve));
  const { violations } = await (window as unknown as { axe: typeof axe }).axe.run({ resultTypes: ['violations'] });
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  return serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}

describe('A first window, in Restricted Mode', () => {
  let installed: Installed;
  const gitWasRun = (): boolean => fs.existsSync(join(installed.sandbox.folder, 'git-was-run'));

  useInstalledExtension(
    (project, { folder }) => {
      dataOf(project, 'record', ...DEMO_DECISION, '--rejected', 'Five: see [[nowhere]]');
      const code = fs.readFileSync(project.path('src/upload.ts'), 'utf8');
      project.write('src/upload.ts', code.replace('250 *', '300 *'));
      project.write('.vscode/settings.json', JSON.stringify({ 'backstory.workspaceId': 'another-history' }));
      return { GIT_TRACE: join(folder, 'git-was-run') };
    },
    (ready) => (installed = ready),
    { isRestricted: true },
  );

  it('answers a hover without git, and lets the folder choose no history and set up nothing', async () => {
    const { editor, project } = installed;
    await editor.page.locator('.statusbar-item[aria-label*="Backstory: 3 sessions"]').waitFor();
    await editor.openFile('src/upload.ts');
    assert.doesNotMatch(await editor.hover('function isRetryable', /a 429 or a 502/), /Commit/);
    assert.equal(gitWasRun(), false);
    assert.equal((dataOf(project, 'status') as { sessions: number }).sessions, 3);
    for (const title of ['Set Up', 'Connect', 'Propose Notes from Commit'])
      assert.deepEqual(await editor.offered(`Backstory: ${title}`), []);
  });

  it('offers to record a decision only on files of the workspace', async () => {
    const { editor, sandbox } = installed;
    await editor.openFile('src/upload.ts');
    assert.deepEqual(await editor.offered('Backstory: Record'), ['Backstory: Record Decision']);
    fs.writeFileSync(join(sandbox.folder, 'outside.ts'), 'export {};\n');
    await editor.openFile(join(sandbox.folder, 'outside.ts'));
    await until('the command to go', async () => (await editor.offered('Backstory: Record')).length === 0);
  });

  it('has a walkthrough with a picture, which ticks off the hover', async () => {
    const { editor } = installed;
    await editor.runCommand('Backstory: Get Started');
    const picture = editor.page.locator('.getting-started-media img');
    await until('the picture', () => picture.evaluate((image: HTMLImageElement) => image.naturalWidth > 0));
    // The first time, the command opens the walkthrough once more after half a second.
    await editor.page.waitForTimeout(1500);
    await editor.openFile('src/upload.ts');
    await editor.runCommand('Backstory: Why Is This Here?');
    await editor.hoverWidget.waitFor();
    await editor.runCommand('Backstory: Get Started');
    await editor.page.locator('.getting-started-step[data-step-id$="#hover"] .codicon.complete').first().waitFor();
  });

  it('has pages in which axe-core finds nothing serious, in any kind of theme', async () => {
    const { editor } = installed;
    const pages: Frame[] = [];
    const add = async (selector: string): Promise<void> => {
      const page = await editor.webview(selector);
      await page.evaluate(axe.source);
      pages.push(page);
    };
    await editor.openFile('src/upload.ts', 12);
    await editor.runCommand('Backstory: Show History');
    await add('.entry');
    await editor.runCommand('View: Join All Editor Groups');
    await editor.runCommand('Backstory: Open Search Page');
    await (await editor.webview('#query')).locator('#query input').fill('review');
    await add('.preview mark');
    await editor.runCommand('Backstory: Focus on Timeline View');
    await editor.treeRow('review the upload code').click();
    await add('.edit');
    await editor.treeRow('Try at most three times', 'Notes').click();
    await add('.drift');
    await editor.runCommand('Backstory: New Note…');
    await add('#why');

    const tabs = ['History of', 'Backstory Search', 'review the upload', 'Try at most', 'New note'];
    for (const [theme, kind] of Object.entries(THEMES)) {
      await editor.setTheme(theme);
      for (const [at, page] of pages.entries()) {
        await editor.page.locator('.tab', { hasText: tabs[at] }).click();
        await page.locator(`body.vscode-${kind}`).waitFor();
        assert.deepEqual(await page.evaluate(seriousFindings), [], `${tabs[at] ?? ''} in ${theme}`);
      }
    }
  });

  it('shows commits once the folder is trusted', async () => {
    const { editor, project } = installed;
    fs.rmSync(project.path('.vscode'), { recursive: true });
    await editor.runCommand('Workspaces: Manage Workspace Trust');
    await editor.page
      .getByRole('button', { name: /^Trust(?:,|$)/ })
      .first()
      .click();
    await editor.openFile('src/upload.ts');
    await editor.hover('function uploadPhoto', /First commit/);
    assert.equal(gitWasRun(), true);
  });
});
