import assert from 'node:assert/strict';
import { filesUnder } from '../support/sandbox';
import { withHub, type Hub } from '../support/hub';
import { useModel } from '../support/model';
import { until } from '../support/until';
import { useInstalledExtension, type Installed } from './installed';

describe('Semantic search in the editor', () => {
  let installed: Installed;
  let hub: Hub;
  let closeHub: (() => void) | undefined;

  useModel();
  before((ready) => {
    void withHub((started) => new Promise((resolve) => ready(void ([hub, closeHub] = [started, resolve]))));
  });
  after(() => closeHub?.());
  useInstalledExtension(
    () => ({ HF_ENDPOINT: hub.url }),
    (ready) => (installed = ready),
  );

  it('downloads the model only after consent, and then finds by meaning', async () => {
    const { editor, sandbox } = installed;
    await editor.runCommand('Backstory: Open Search Page');
    const page = await editor.webview('#query');
    // A window that has just opened may still move the focus.
    await page.locator('#query input').fill('miniature pictures');
    for (const answer of ['Cancel', 'Download']) {
      assert.deepEqual(hub.fetched, []);
      await page.getByText('Search by meaning too…').click();
      await editor.choose('all-MiniLM-L6-v2');
      await editor.page.locator('.monaco-dialog-box').getByRole('button', { name: answer }).click();
    }
    await until(
      'a hit by meaning',
      async () => /panorama/i.test((await page.locator('.hit').allInnerTexts())[0] ?? ''),
      90_000,
    );
    await page.getByText('by words and meaning').waitFor();
    assert.ok(filesUnder(sandbox.home).some((file) => file.endsWith('.onnx')));
  });
});
