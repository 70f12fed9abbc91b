import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import type { Frame } from 'playwright-core';
import type { Workbench } from '../host/workbench';
import { Project } from '../support/project';
import { filesUnder, type Sandbox } from '../support/sandbox';
import { SLUG } from '../support/snippets';
import { until } from '../support/until';
import { MARKUP, useInstalledExtension } from './installed';

const titlesIn = (page: Frame): Promise<string[]> => page.locator('.hit .title').allInnerTexts();

describe('The installed VSIX, used with mouse and keyboard', () => {
  let sandbox: Sandbox;
  let project: Project;
  let editor: Workbench;

  useInstalledExtension(
    (demo, { folder }) => {
      demo
        .claude('markup')
        .user(MARKUP)
        .write('src/slug.js', SLUG)
        .say(`\`slugify\` is plain because ${MARKUP} should be.`);
      // The transcripts lie where the extension does not look, so that the window starts empty.
      return { HOME: join(folder, 'empty-home') };
    },
    (installed) => ({ sandbox, project, editor } = installed),
  );

  it('welcomes the user where it finds no transcript, with no notification and no command that needs one', async () => {
    await editor.page.locator('.activitybar [aria-label^="Backstory"]').first().click();
    await editor.page.locator('.sidebar').getByText('looked in the folders').click();
    await editor.page.locator('.view-line', { hasText: join('empty-home', '.claude', 'projects') }).waitFor();
    assert.equal(await editor.page.locator('.notification-toast', { hasText: 'Backstory' }).count(), 0);
    assert.deepEqual(await editor.offered('Backstory: Export'), []);
    assert.deepEqual(await editor.offered('Backstory: Record'), []);
  });

  it('imports a folder that the user picks, and says what came of it', async () => {
    fs.writeFileSync(join(project.home, 'notes.txt'), 'shopping list');
    await editor.page.locator('.sidebar .welcome-view').getByText('Import Transcripts').click();
    await editor.page.locator('.quick-input-list').getByText('Choose Folders').click();
    await until('the folder dialog', async () => (await editor.quickInput.inputValue()).startsWith('/'));
    await editor.quickInput.fill(`${project.home}/`);
    await editor.page.locator('.quick-input-list').getByText('.codex').waitFor();
    await editor.page.keyboard.press('Enter');
    await editor
      .notification(
        /4 sessions added, 0 updated, 0 unchanged; 1 file skipped, 0 failed.*notes.txt: it is not a transcript/,
      )
      .waitFor();
    await editor.page.locator('.statusbar-item[aria-label*="Backstory: 4 sessions"]').waitFor();
    await until('the commands for sessions', async () => (await editor.offered('Backstory: Export')).length === 2);
  });

  it('shows why on hover, and opens the conversation at that turn', async () => {
    await editor.openFile('src/upload.ts');
    const card = await editor.hover('function isRetryable', /Agreed to/);
    assert.match(card, /a 429 or a 502.*Reason.*an expired signature would fail the same way.*Codex/);
    await editor.hoverWidget.getByText('Open conversation').click();
    const page = await editor.webview('.turn.focus');
    assert.equal(await page.locator('.focus .prompt').innerText(), '2');
    assert.match(await page.locator('.focus .diff .added').first().innerText(), /isRetryable/);
    assert.equal(await page.locator('#turn-1 ol li').count(), 2);
    assert.equal(await page.locator('#turn-1 .tools').getAttribute('open'), null);
  });

  it('records a decision from the context menu, and shows it on the next hover', async () => {
    await editor.openFile('src/upload.ts');
    await editor.contextMenu('const delay', 'Record Decision');
    await editor.page.getByText('Record a decision on retryWithBackoff').waitFor();
    await editor.page.keyboard.type('Three attempts fit inside the signed URL');
    await editor.page.keyboard.press('Enter');
    const confirmation = editor.notification('Decision recorded on retryWithBackoff');
    await confirmation.waitFor();
    const [note = ''] = filesUnder(project.path('.backstory/notes'));
    assert.match(
      fs.readFileSync(note, 'utf8'),
      /symbol: retryWithBackoff\n[^]*# Three attempts fit inside the signed URL/,
    );
    assert.match(
      await editor.hover('function retryWithBackoff', /Decision/),
      /Decision Three attempts fit inside the signed URL Asked/,
    );
    await confirmation.getByText('Add Details').click();
    await editor.page.locator('.tab.active').filter({ hasText: 'three-attempts' }).waitFor();
    await editor.page
      .locator('.view-line')
      .filter({ hasText: /what.was.rejected/ })
      .waitFor();
    await editor.runCommand('File: Revert File');
  });

  it('searches from the palette as the user types', async () => {
    await editor.runCommand('Backstory: Search Memory');
    await editor.page.locator('.quick-input-list').getByText('review the upload code').waitFor();
    await editor.page.keyboard.type('panoram');
    await editor.page.locator('.quick-input-list').getByText('Claude Code, turn 1').waitFor();
    await editor.page.keyboard.press('Enter');
    assert.match(
      await (await editor.webview('.turn.focus')).locator('.edit summary').innerText(),
      /tools\/thumbnails.py.*through the shell/,
    );
  });

  it('searches, filters and opens a result on the search page with the keyboard alone', async () => {
    await editor.runCommand('Backstory: Open Search Page');
    const page = await editor.webview('#query:focus');
    const { keyboard } = editor.page;
    await keyboard.type('attempts');
    await until(
      'both kinds of hit',
      async () =>
        (await titlesIn(page)).join() === 'Three attempts fit inside the signed URL,Retry uploads when the CDN is busy',
    );
    assert.equal(await page.locator('.hit.turn mark').innerText(), 'attempts');

    for (const key of ['Tab', 'ArrowDown']) await keyboard.press(key);
    await until(
      'conversations only',
      async () => (await titlesIn(page)).join() === 'Retry uploads when the CDN is busy',
    );
    for (const key of ['Tab', 'End']) await keyboard.press(key);
    await page.getByText('Nothing was found with these filters.').waitFor();
    await keyboard.press('Home');
    await page.locator('.hit').waitFor();
    for (const key of ['Shift+Tab', 'Shift+Tab', 'ArrowDown', 'Enter']) await keyboard.press(key);
    assert.equal(
      await (await editor.webview('.turn.focus')).locator('h1').innerText(),
      'Retry uploads when the CDN is busy',
    );
  });

  it('previews a hit among its neighbours, filters by a day of the chart, and keeps all that across a reload', async () => {
    await editor.runCommand('Backstory: Open Search Page');
    let page = await editor.webview('#query:focus');
    await page.getByText('The latest of 4 sessions').waitFor();
    await editor.page.keyboard.type('review');
    await page.locator('.hit.turn').first().click();
    await page.locator('.preview .matched mark').first().waitFor();
    assert.ok((await page.locator('.preview .neighbour').count()) > 0);

    await page.locator('.bar').first().click();
    await page.getByText('Nothing was found with these filters.').waitFor();
    await page.locator('.bar:not([title$=" 0 hits"])').last().click();
    await page.locator('.hit').first().waitFor();
    const day = await page.locator('#since').inputValue();
    assert.match(day, /^2026-03-/);

    await editor.openFile('src/upload.ts');
    await editor.page.locator('.tab').filter({ hasText: 'Backstory Search' }).click();
    assert.equal(await page.locator('#query input').inputValue(), 'review');
    await editor.reload();
    page = await editor.webview('.bar[aria-pressed="true"]');
    assert.deepEqual(await Promise.all(['#query input', '#since'].map((field) => page.locator(field).inputValue())), [
      'review',
      day,
    ]);
  });

  it('opens a commit that the palette finds', async () => {
    await editor.runCommand('Backstory: Search Memory');
    await editor.quickInput.fill('upload kind:commit');
    await editor.page.locator('.quick-input-list .codicon-git-commit').first().click();
    await editor.page
      .locator('.view-line')
      .filter({ hasText: /diff.--git/ })
      .first()
      .waitFor();
  });

  it('filters the search page by file and date, and follows the theme', async () => {
    await editor.runCommand('Backstory: Open Search Page');
    const page = await editor.webview('#query:focus');
    await editor.page.keyboard.type('upload thumbnail');
    await page.locator('#file input').fill('tools/');
    await until('one file only', async () =>
      /^panoramas[^,]*$/.test((await page.locator('.hit.turn .title').allInnerTexts()).join()),
    );
    await page.locator('#period').click();
    await page.getByText('Between dates…').click();
    await page.locator('#until').fill('2026-03-01');
    await page.getByText('Nothing was found with these filters.').waitFor();
    await page.getByText('Clear filters').click();
    await until('all hits again', async () => (await titlesIn(page)).length >= 3);

    const colours = new Set<string>();
    for (const [theme, kind] of [
      ['Dark High Contrast', 'high-contrast'],
      ['Dark Modern', 'dark'],
      ['Light Modern', 'light'],
    ] as const) {
      await editor.setTheme(theme);
      await page.locator(`body.vscode-${kind}`).waitFor();
      await until(`the field in ${theme}`, async () => {
        const colour = await page.locator('#query .root').evaluate((root) => getComputedStyle(root).backgroundColor);
        return !colours.has(colour) && colours.add(colour);
      });
    }
  });

  it('browses the timeline down to a file, and narrows it to the open file', async () => {
    await editor.treeRow('review the upload code').locator('.monaco-tl-twistie').click();
    await editor.treeRow(/^2/).locator('.monaco-tl-twistie').click();
    await editor.treeRow('upload.ts', 'Timeline').click();
    await (await editor.webview('.wanted')).locator('.wanted .link').click();
    await editor.page.locator('.tab.active').filter({ hasText: 'upload.ts' }).waitFor();

    await editor.runCommand('Backstory: Narrow Timeline to the Open File');
    await editor.treeRow('panoramas').waitFor({ state: 'detached' });
    await editor.treeRow('Retry uploads when the CDN is busy').waitFor();
    await editor.runCommand('Backstory: Show All Sessions in the Timeline');
    await editor.treeRow('panoramas').waitFor();
  });

  it("tells a function's history in order", async () => {
    await editor.openFile('src/upload.ts');
    await editor.contextMenu('const delay', 'Backstory', 'Show History');
    const headings = await (await editor.webview('.entry')).locator('.entry h2').allInnerTexts();
    assert.deepEqual(
      headings.map((heading) => heading.split(' ')[0]),
      ['Created', 'Commit', 'Changed', 'Commit', 'Note'],
    );
  });

  it('says why a single line is there, in a card whose links the keyboard reaches', async () => {
    await editor.openFile('src/upload.ts');
    await editor.contextMenu('attempt === 3', 'Backstory', 'Why Is This Here?');
    await editor.hoverWidget.filter({ hasText: /a 429 or a 502[^]*wrote 1 of 1 line/ }).waitFor();
    await until('the first link', async () => {
      await editor.page.keyboard.press('Tab');
      return (await editor.hoverWidget.locator('a:focus', { hasText: 'Open conversation' }).count()) > 0;
    });
    await editor.page.keyboard.press('Enter');
    await editor.webview('.turn.focus');
  });

  it('marks the sessions in the gutter, and clears them again', async () => {
    await editor.openFile('src/upload.ts');
    const marks = editor.page.locator('.glyph-margin-widgets [class*="TextEditorDecorationType"]');
    await editor.runCommand('Backstory: Toggle Sessions in Gutter');
    const classes = (): Promise<string[]> =>
      marks.evaluateAll((nodes: Element[]) => nodes.map((node) => node.getAttribute('class') ?? ''));
    await until('a colour for each of two sessions', async () => new Set(await classes()).size === 2);
    await editor.runCommand('Backstory: Toggle Sessions in Gutter');
    await until('no marks', async () => (await marks.count()) === 0);
  });

  it('shows markup from a transcript as text in the hover, the conversation and the palette', async () => {
    await editor.openFile('src/slug.js');
    const card = await editor.hover('slugify', /Reason/);
    assert.ok(
      card.includes(
        '<img src=x onerror=alert(1)> [run](command:workbench.action.quit) ![pixel](https://example.invalid/p.png) $(zap)',
      ),
    );
    assert.deepEqual(
      (await editor.hoverWidget.locator('a').allInnerTexts()).map((text) => text.trim()),
      ['Open conversation', 'More', 'Explain', 'Record decision', 'Keep as a note', 'Reason'],
    );
    assert.equal(await editor.hoverWidget.locator('img, .codicon-zap').count(), 0);

    await editor.hoverWidget.getByText('Open conversation').click();
    const page = await editor.webview('.turn.focus');
    assert.ok((await page.locator('.reply').innerText()).includes(MARKUP));
    assert.equal(await page.locator('main img, main a').count(), 0);

    await editor.runCommand('Backstory: Search Memory');
    await editor.page.getByPlaceholder('Search notes, conversations, symbols and commits').fill('zap');
    await editor.page.locator('.quick-input-list').getByText('Claude Code, turn 1').waitFor();
    assert.equal(await editor.page.locator('.quick-input-list .codicon-zap').count(), 0);
  });

  it('says in the doctor where it looked and what it could not read', async () => {
    const store = join(sandbox.folder, 'empty-home', '.codex', 'sessions');
    fs.mkdirSync(store, { recursive: true });
    fs.writeFileSync(join(store, 'rollout-odd.jsonl'), '{"colour":"blue"}\n');
    await editor.runCommand('Backstory: Doctor: Show What Was Found');
    await editor.page
      .locator('.view-line')
      .filter({ hasText: /it.is.not.a.transcript/ })
      .waitFor();
  });

  it('shows a turn in the timeline as an agent writes it, in a store that did not exist', async () => {
    new Project(project.root, join(sandbox.folder, 'empty-home')).claude('live').user('give the gallery a dark theme');
    await editor.page.locator('.statusbar-item[aria-label*="Backstory: 5 sessions"]').waitFor();
    await editor.treeRow('12 Mar 2026').waitFor();
  });

  it("forgets a session from the timeline's context menu, after asking", async () => {
    await editor.treeMenu('panoramas', 'Forget Session…');
    await editor.page.locator('.monaco-dialog-box').getByRole('button', { name: 'Forget' }).click();
    await editor.treeRow('panoramas').waitFor({ state: 'detached' });
  });

  it('exports the archive to a file that the user names', async () => {
    await editor.runCommand('Backstory: Export Archive…');
    await until('the file dialog', async () => (await editor.quickInput.inputValue()).endsWith('photos.backstory.gz'));
    await editor.page.keyboard.press('Enter');
    await editor.notification('Wrote 4 sessions').waitFor();
    assert.ok(fs.existsSync(join(sandbox.folder, 'empty-home', 'photos.backstory.gz')));
  });

  it('opens a long conversation at a turn, and fills in the others around it', async () => {
    const script = new Project(project.root, join(sandbox.folder, 'empty-home')).claude('long-talk');
    for (let turn = 1; turn <= 150; turn++)
      script.user(turn === 90 ? 'what about pelicans' : `remark ${turn}`).say('Noted.');
    await editor.page.locator('.statusbar-item[aria-label*="Backstory: 5 sessions"]').waitFor();
    await editor.runCommand('Backstory: Search Memory');
    await editor.quickInput.fill('pelicans');
    await editor.page.locator('.quick-input-list .monaco-list-row', { hasText: 'turn 90' }).click();
    const page = await editor.webview('main[aria-busy=false] #turn-150');
    const ids = await page.locator('.turn').evaluateAll((turns) => turns.map(({ id }) => id));
    assert.deepEqual(
      ids,
      Array.from({ length: 150 }, (_, at) => `turn-${at + 1}`),
    );
    const top = await page.locator('#turn-90').evaluate((turn) => turn.getBoundingClientRect().top);
    assert.ok(Math.abs(top) < 40, `The turn has moved to ${top}`);
  });

  it("removes the user's own secrets from the archive, after asking", async () => {
    const memory = await sandbox.open(project);
    await memory.changeSetting({ name: 'secretPatterns', add: ['pelica\\w+'] });
    await editor.runCommand('Backstory: Remove Secrets from the Archive…');
    const dialog = editor.page.locator('.monaco-dialog-box', {
      hasText: 'Would remove secrets from 1 event of 1 session',
    });
    await dialog.getByRole('button', { name: 'Remove' }).click();
    await until('the removal', async () => (await memory.redact({ dryRun: true })).events === 0);
  });
});
