import assert from 'node:assert/strict';
import type { Locator } from 'playwright-core';
import type { Workbench } from '../host/workbench';
import { SLUG, TOTAL } from '../support/snippets';
import { SENTENCE, startServer, type StandInServer } from '../support/stand-in-model';
import { useInstalledExtension } from './installed';

const FILLER = 'The header and the footer were looked over once more, and both are as they were.';
const THOUGHT =
  'The invoice total must include the tax, because customers abroad dispute every bill that is dearer than it looked.';
const LONG = [
  'Post addresses should be a readable slug of the title, because readers cannot tell from a bare number which post a link leads to, and search engines rank such pages lower than those of any other blog that we compared.',
  'The slugify helper drops accents, so that one title never yields two addresses when editors on different keyboards type the same name, which has already split the comments of three posts across duplicate pages.',
  'Without a slug for each title the old feed reader refuses our entries, and about a third of the subscribers have seen nothing new since the spring, which is the problem that the owner most wants solved this week.',
] as const;

async function isInside(inner: Locator, outer: Locator): Promise<boolean> {
  const [own, around] = [await inner.boundingBox(), await outer.boundingBox()];
  return own !== null && around !== null && own.y >= around.y && own.y + own.height <= around.y + around.height + 1;
}

describe('Evidence and explanations in the installed VSIX', () => {
  let editor: Workbench;
  let server: StandInServer;

  before(async () => (server = await startServer()));
  after(() => server.close());
  useInstalledExtension(
    (project) => {
      const script = project.claude().user('go over the billing page');
      for (let count = 0; count < 40; count++) script.say(`${FILLER} That makes ${count}.`);
      script.think(THOUGHT).write('total.js', TOTAL);
      project.claude().user(LONG[0]).write('slug.js', SLUG).say(LONG[1]);
      project.commit(`Use slugs\n\n${LONG[2]}`);
      return undefined;
    },
    (installed) => ({ editor } = installed),
  );

  it('opens the conversation at a quotation, unfolded and marked', async () => {
    await editor.openFile('total.js');
    await editor.hover('function invoiceTotal', /Thinking.*customers abroad/);
    await editor.hoverWidget.getByText('Thinking').click();
    const mark = (await editor.webview('mark.quoted')).locator('details[open] mark.quoted');
    assert.equal(await mark.innerText(), THOUGHT.slice(0, -1));
    assert.ok(await mark.evaluate((each) => each.getBoundingClientRect().bottom < innerHeight && scrollY > 0));
  });

  it("keeps a full card's links in view in a split editor, and opens the rest of the evidence", async () => {
    await editor.openFile('slug.js');
    await editor.hover('function slugify', /Record decision(?:.*“){3}/s);
    await editor.page.screenshot({ path: 'out/screenshots/full-card.png' });
    assert.ok(await isInside(editor.hoverWidget.getByText('Record decision'), editor.hoverWidget));
    await editor.runCommand('View: Split Editor');
    await editor.hover('function slugify', /Record decision(?:.*“){3}/s);
    await editor.page.screenshot({ path: 'out/screenshots/split-card.png' });
    assert.ok(await isInside(editor.hoverWidget.getByText('Record decision'), editor.hoverWidget));
    await editor.hoverWidget.getByText('More').click();
    const page = await editor.webview('.evidence[open]');
    await page.locator('.evidence .row', { hasText: 'old feed reader' }).getByText('Commit').click();
    await editor.page.locator('.tab.active', { hasText: '.diff' }).first().waitFor();
  });

  it('explains with a chosen server after one consent, shows that on the card, and keeps it as a note', async () => {
    await editor.openFile('slug.js');
    await editor.hover('function slugify', /Explain/);
    await editor.hoverWidget.getByText('Explain').click();
    await editor.choose('A server');
    for (const [title, text] of [
      ['address', server.url],
      ["model's name", 'small'],
      ['API key', ''],
    ] as const) {
      await editor.page.locator('.quick-input-title', { hasText: title }).waitFor();
      await editor.quickInput.fill(text);
      await editor.page.keyboard.press('Enter');
    }
    const dialog = editor.page.locator('.monaco-dialog-box', { hasText: `the server ${server.url}` });
    await dialog.waitFor();
    assert.equal(server.requests.length, 0);
    await dialog.getByRole('button', { name: 'Send' }).click();
    const page = await editor.webview('.explanation');
    assert.match(await page.locator('.explanation').innerText(), new RegExp(`${SENTENCE} by the model small[^]*“`));
    await editor.page.screenshot({ path: 'out/screenshots/explained.png' });

    await editor.openFile('slug.js');
    await editor.hover('function slugify', /Explained.*by the model small/);
    await editor.hoverWidget.getByText('Keep as a note').click();
    await editor.webview('text=In the words of the model small');
    assert.equal(server.requests.length, 1);
  });

  it('explains the functions of a folder', async () => {
    await editor.runCommand('View: Show Explorer');
    await editor.page.locator('.explorer-folders-view').getByText('src', { exact: true }).click({ button: 'right' });
    await editor.page.getByText('Explain the Functions in This Folder').click({ delay: 200 });
    await editor.page.locator('.monaco-dialog-box').getByRole('button', { name: 'Explain' }).click();
    await editor.notification(/Explained \d+ functions/).waitFor();
    assert.ok(server.requests.length > 2);
  });
});
