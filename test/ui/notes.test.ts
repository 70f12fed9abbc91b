import assert from 'node:assert/strict';
import fs from 'node:fs';
import type { Locator } from 'playwright-core';
import type { PlacedNote } from '../../src/core/notes/placed-note';
import type { Workbench } from '../host/workbench';
import { dataOf } from '../support/cli';
import type { Project } from '../support/project';
import { until } from '../support/until';
import { MARKUP, useInstalledExtension } from './installed';

describe('Notes in the installed VSIX', () => {
  let project: Project;
  let editor: Workbench;

  useInstalledExtension(
    () => undefined,
    (installed) => ({ project, editor } = installed),
  );

  const noteCalled = (title: string): PlacedNote | undefined =>
    (dataOf(project, 'notes', 'list') as { notes: PlacedNote[] }).notes.find((note) => note.title.startsWith(title));
  const lenses = (): Locator => editor.page.locator('.codelens-decoration a');
  const button = (name: string): string => `button:text-is("${name}")`;
  async function typeFields(first: string, second: string): Promise<void> {
    await editor.page.keyboard.type(first);
    await editor.page.keyboard.press('Tab');
    await editor.page.keyboard.type(second);
  }

  it('writes a note with its details in the form, completing its links', async () => {
    await editor.page.locator('.activitybar [aria-label^="Backstory"]').first().click();
    await editor.page.locator('.sidebar').getByText('Notes are files in the repository').waitFor();
    await editor.openFile('src/upload.ts');
    await editor.contextMenu('const delay', 'Backstory', 'New Note…');
    const form = await editor.webview('#title:focus');
    const { keyboard } = editor.page;
    assert.equal(await form.locator('#place').inputValue(), 'src/upload.ts#retryWithBackoff');
    await keyboard.press('Control+Enter');
    await form.getByText('The title is empty').waitFor();

    await keyboard.type('Three attempts at most');
    await form.locator('#kind').selectOption('constraint');
    await form.locator('#why').click();
    await keyboard.type('The signed URL of [[src/upload.ts#photo');
    await form.getByRole('option', { name: 'uploadPhoto' }).waitFor();
    await keyboard.press('Enter');
    await keyboard.type(' expires.');
    await form.locator('#rejected').getByText('Add').click();
    await typeFields('A queue', 'One more service to run');
    await form.locator('#depends-on').getByText('Add').click();
    await typeFields('src/upload.ts#isRetryable', 'It refuses a 403');
    await form.locator('#tags').fill('cdn, uploads');
    await editor.page.screenshot({ path: 'out/screenshots/note-form.png' });
    await form.locator(button('Save')).click();

    await (await editor.webview('.standing')).getByText('One more service to run').waitFor();
    const { kind, symbol, why, rejected, dependsOn, tags } = noteCalled('Three attempts') ?? {};
    assert.deepEqual(
      { kind, symbol, why, rejected, dependsOn, tags },
      {
        kind: 'constraint',
        symbol: 'retryWithBackoff',
        why: 'The signed URL of [[src/upload.ts#uploadPhoto]] expires.',
        rejected: [{ option: 'A queue', reason: 'One more service to run' }],
        dependsOn: [{ target: 'src/upload.ts#isRetryable', assumption: 'It refuses a 403' }],
        tags: ['cdn', 'uploads'],
      },
    );
  });

  it('has a CodeLens only where there is a note, and says on hover what relies on a function', async () => {
    await editor.openFile('src/upload.ts');
    await lenses().first().waitFor();
    assert.match((await lenses().allInnerTexts()).join(), /^\W*Must: Three attempts at most$/);
    assert.match(await editor.hover('function isRetryable', /Relied on/), /Relied on It refuses a 403/);
    await editor.hoverWidget.getByText('Relied on').click();
    await (await editor.webview('.standing')).getByText('src/upload.ts#isRetryable').click();
    await editor.page
      .locator('.statusbar')
      .getByText(/^Ln 5,/)
      .waitFor();
  });

  it('keeps a hover card as a note', async () => {
    await editor.openFile('src/upload.ts');
    await editor.hover('function isRetryable', /Agreed to/);
    await editor.hoverWidget.getByText('Keep as a note').click();
    const form = await editor.webview('#title:focus');
    assert.match(await form.locator('#why').inputValue(), /an expired signature would fail the same way/);
    await form.locator('#title').fill('Only retry what can succeed');
    await editor.page.keyboard.press('Control+Enter');
    await (await editor.webview('.standing')).getByText('Open conversation').click();
    assert.equal(await (await editor.webview('.turn.focus')).locator('.focus .prompt').innerText(), '2');
  });

  it('keeps a passage that is selected in a conversation', async () => {
    await editor.openFile('src/upload.ts');
    await editor.hover('function retryWithBackoff', /Asked/);
    await editor.hoverWidget.getByText('Open conversation').click();
    const page = await editor.webview('.turn.focus');
    const passage = page.locator('.focus .reply p').last();
    await passage.click({ clickCount: 3 });
    const text = await passage.innerText();
    await page.locator('.keep').click();
    const form = await editor.webview('#title:focus');
    assert.equal(await form.locator('#why').inputValue(), `> ${text}`);
    assert.equal(await form.locator('#place').inputValue(), 'src/upload.ts');
  });

  it('shows a stale note beside its diff, to be confirmed', async () => {
    project.replace('src/upload.ts', 'attempt === 3', 'attempt === 5');
    await editor.treeRow('To review').waitFor();
    await editor.openFile('src/upload.ts');
    await editor.hover('function retryWithBackoff', /the code has changed since this note/);
    await editor.hoverWidget.getByText('Review', { exact: true }).click();
    const page = await editor.webview('.drift');
    assert.match(await page.locator('.drift .added').innerText(), /attempt === 5/);
    await editor.page.screenshot({ path: 'out/screenshots/stale-note.png' });
    await page.locator(button('Confirm')).click();
    await page.locator('.drift').waitFor({ state: 'detached' });
    await editor.treeRow('To review').waitFor({ state: 'detached' });
  });

  it('corrects a note and retires another from the Notes view, keeping both', async () => {
    await editor.treeMenu('Three attempts at most', 'Correct Note…');
    const form = await editor.webview('#reason:focus');
    await editor.page.keyboard.type('The URLs last longer now');
    await form.locator('#title').fill('Five attempts at most');
    await editor.page.keyboard.press('Control+Enter');
    await (await editor.webview('.standing')).getByText('The URLs last longer now').waitFor();

    await editor.treeMenu('Only retry what can succeed', 'Retire Note…');
    await editor.page.locator('.quick-input-title').getByText('Retire').waitFor();
    await editor.page.keyboard.type('The SDK decides\n');
    await editor.treeRow(/Superseded and retired\s*2/).waitFor();
    assert.deepEqual([noteCalled('Three')?.state, noteCalled('Only')?.state], ['superseded', 'retired']);
  });

  it('groups the Notes view by tag', async () => {
    await editor.runCommand('Backstory: Focus on Notes View');
    await editor.page.locator('.sidebar').getByLabel('Group Notes By…').click();
    await editor.choose('By tag');
    await editor.treeRow(/^cdn\s*1/).waitFor();
  });

  it("completes and follows links in a note's file, and marks one that is broken or dead", async () => {
    project.write(
      '.backstory/notes/by-hand.md',
      '---\nkind: fact\n---\n# By hand\n\nSee [[tools/thumbnails.py]], [[gone.ts]].\n',
    );
    project.write('.backstory/notes/broken.md', '---\nstate: perhaps\n---\n# Broken\n');
    await editor.runCommand('View: Focus Problems (Errors, Warnings, Infos)');
    const problems = editor.page.locator('.markers-panel');
    await problems.getByText('This note cannot be read: state must be one of').waitFor();
    await problems.getByText('[[gone.ts]] leads to no file').waitFor();
    fs.rmSync(project.path('.backstory/notes/broken.md'));
    await editor.runCommand('View: Toggle Panel Visibility');

    await editor.openFile('.backstory/notes/by-hand.md', 7);
    await editor.page.keyboard.type('[[five att', { delay: 100 });
    await editor.page.locator('.suggest-widget').getByText('Five attempts at most').waitFor();
    await editor.page.keyboard.press('Enter');
    await editor.page.keyboard.press('Control+S');
    await until('the link', () =>
      project.read('.backstory/notes/by-hand.md').includes(`[[${noteCalled('Five')?.id ?? ''}]]`),
    );
    await editor.followLink('thumbnails', 'thumbnails.py');
  });

  it('imports decision records after asking, and exports the notes', async () => {
    project.write(
      'docs/adr/0001-store-originals.md',
      '# 1. Store the originals\n\n## Status\n\nAccepted\n\n## Context\n\nCrops change.\n\n## Decision\n\nWe keep them.\n',
    );
    await editor.runCommand('Backstory: Import Notes…');
    await editor.choose('Find Them for This Workspace');
    await editor.page.locator('.quick-input-list').getByText('1 new note').waitFor();
    await editor.page.keyboard.press('Enter');
    await editor.notification('1 note added').waitFor();
    await editor.treeRow('Store the originals').waitFor();

    await editor.runCommand('Backstory: Export Notes…');
    await editor.choose('Markdown');
    await until('the file dialog', async () => (await editor.quickInput.inputValue()).endsWith('photos.notes.md'));
    await editor.page.keyboard.press('Enter');
    await until('the export', () => fs.existsSync(`${project.home}/photos.notes.md`));
    // The editor shows no toast for a message that follows others too closely.
    await editor.runCommand('Notifications: Show Notifications');
    await editor.page
      .locator('.notifications-center')
      .getByText(/Wrote \d notes/)
      .waitFor();
    assert.match(fs.readFileSync(`${project.home}/photos.notes.md`, 'utf8'), /Store the originals/);
  });

  it('drafts a decision log into an editor', async () => {
    await editor.runCommand('Backstory: Draft a Pull Request, Changelog or Log…');
    await editor.choose('Decision log');
    await editor.choose('All time');
    await editor.page
      .locator('.view-line')
      .filter({ hasText: /Five.attempts.at.most/ })
      .first()
      .waitFor();
    await editor.page.screenshot({ path: 'out/screenshots/draft.png' });
    await editor.runCommand('View: Revert and Close Editor');
  });

  it('records a decision on a function that the Coverage view lists', async () => {
    const header = (name: string): Locator => editor.page.locator(`.pane-header h3:text-is("${name}")`);
    for (const name of ['Timeline', 'Notes', 'Coverage']) await header(name).click();
    await editor.treeRow(/^A note\s*1 function/).waitFor();
    await editor.treeRow('Only evidence').click();
    const row = editor.treeRow(/change.*thumbnails\.py/);
    await row.hover();
    await row.getByRole('button', { name: 'Record Decision' }).click();
    await editor.page.getByText('Record a decision on').waitFor();
    await editor.page.keyboard.type('Panoramas are cropped first\n');
    await editor.treeRow(/^A note\s*2 functions/).waitFor();
    await editor.page.screenshot({ path: 'out/screenshots/coverage.png' });
    await header('Notes').click();
  });

  it("shows a note's markup as text in the hover, the CodeLens, the view and the page", async () => {
    dataOf(project, 'record', 'src/upload.ts#uploadPhoto', '--title', `$(zap) ${MARKUP}`, '--why', MARKUP);
    await editor.openFile('src/upload.ts');
    await editor.hover('function uploadPhoto', /<img src=x/);
    assert.equal(await editor.hoverWidget.locator('img, .codicon-zap, a[data-href*="quit"]').count(), 0);
    await editor.page.mouse.move(10, 10);
    await lenses().filter({ hasText: '<img src=x' }).click();
    const page = await editor.webview('.standing');
    assert.ok((await page.locator('main').innerText()).includes(MARKUP));
    assert.equal(await page.locator('img, a').count(), 0);
    await editor.treeRow('<img src=x').waitFor();
    assert.equal(await editor.page.locator('.codicon-zap').count(), 0);
  });
});
