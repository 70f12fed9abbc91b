import path from 'node:path';
import { errors, type Frame, type Locator, type Page } from 'playwright-core';
import { until } from '../support/until';

const ACTIVE_GROUP = '.editor-group-container.active';

/** A notebook's cells are drawn outside their group. */
const SHOWN_CODE = `:is(${ACTIVE_GROUP}, .notebookOverlay)`;

const exactly = (text: string): RegExp => new RegExp(`^${text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&')}$`);

const appears = (locator: Locator, timeout: number): Promise<boolean> =>
  locator.waitFor({ timeout }).then(
    () => true,
    () => false,
  );

/** Runs in the page: the middle of the first rendered occurrence of a word. */
function middleOf([word, group]: readonly [string, string]): [number, number] | undefined {
  const lines = [...document.querySelectorAll<HTMLElement>(`${group} .view-line`)].sort(
    (a, b) => a.offsetTop - b.offsetTop,
  );
  for (const line of lines) {
    let offset = line.textContent.replaceAll('\u00a0', ' ').indexOf(word);
    if (offset < 0) continue;
    offset += word.length >> 1;
    const walker = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
    while (offset >= (walker.nextNode() as Text).length) offset -= (walker.currentNode as Text).length;
    const range = new Range();
    range.setStart(walker.currentNode, offset);
    range.setEnd(walker.currentNode, offset + 1);
    const { x, y, width, height } = range.getBoundingClientRect();
    return [x + width / 2, y + height / 2];
  }
  return undefined;
}

/** Uses the editor as a person does, with the mouse and the keyboard. */
export class Workbench {
  constructor(readonly page: Page) {}

  get hoverWidget(): Locator {
    return this.page.locator(`${SHOWN_CODE} .monaco-hover:visible`).first();
  }

  get quickInput(): Locator {
    return this.page.locator('.quick-input-box input');
  }

  /** `title` as the palette shows it, category included. Does not wait for the command to finish. */
  runCommand(title: string): Promise<void> {
    return this.pick(`>${title}`, title);
  }

  async openFile(file: string, line?: number): Promise<void> {
    const name = path.basename(file);
    await this.pick(line ? `${file}:${line}` : file, name);
    await this.page
      .locator(`${ACTIVE_GROUP} .tab.active .label-name`)
      .filter({ hasText: exactly(name) })
      .waitFor();
    await this.page
      .locator(`${ACTIVE_GROUP} .monaco-editor.focused[data-uri$="/${encodeURIComponent(name)}"]`)
      .waitFor();
  }

  /** Rests the mouse on `word` until a hover shows whose text matches, and returns the text. */
  hover(word: string, expected: RegExp): Promise<string> {
    return until(`a hover on "${word}" matching ${String(expected)}`, async () => {
      // Not 0,0: that counts as inside a hidden hover, and an empty answer would stick.
      await this.page.mouse.move(10, 10);
      await this.hoverWidget
        .waitFor({ state: 'hidden', timeout: 2000 })
        .catch(() => this.page.keyboard.press('Escape'));
      await this.page.mouse.move(...(await this.pointAt(word)), { steps: 2 });
      const shown = await appears(this.hoverWidget.filter({ hasText: expected, hasNotText: 'Loading...' }), 3000);
      return shown && (await this.hoverWidget.innerText()).replace(/\s+/g, ' ').trim();
    });
  }

  /** Control-clicks until the file is open, as a link works only once its provider has answered. */
  async followLink(word: string, file: string): Promise<void> {
    const point = await this.pointAt(word);
    await until(`the link to ${file}`, async () => {
      await this.page.keyboard.down('Control');
      await this.page.mouse.click(...point);
      await this.page.keyboard.up('Control');
      return appears(this.page.locator('.tab.active').filter({ hasText: file }), 3000);
    });
  }

  /** Several labels lead through submenus. */
  async contextMenu(word: string, ...labels: string[]): Promise<void> {
    await this.page.mouse.click(...(await this.pointAt(word)), { button: 'right' });
    for (const label of labels) await this.chooseInMenu(label);
  }

  /** The palette's commands that begin with this text, as far as they fit on its first page. */
  async offered(text: string): Promise<string[]> {
    await this.page.keyboard.press('F1');
    await this.quickInput.fill(`>${text}`);
    const rows = this.page.locator('.quick-input-list .label-name:visible');
    await this.page
      .locator('.quick-input-list', { hasText: new RegExp(`${text}|similar commands|No matching`) })
      .waitFor();
    const labels = await rows.allInnerTexts();
    await this.page.keyboard.press('Escape');
    return labels.filter((label) => label.startsWith(text));
  }

  /** A row of the quick pick that is open. */
  choose(label: string): Promise<void> {
    return this.page.locator('.quick-input-list .label-name:visible').filter({ hasText: label }).first().click();
  }

  async treeMenu(row: string, label: string): Promise<void> {
    await this.treeRow(row).click({ button: 'right' });
    await this.chooseInMenu(label);
  }

  /** The frame of the webview that contains `selector`. */
  webview(selector: string): Promise<Frame> {
    return until(`a webview containing ${selector}`, async () => {
      for (const frame of this.page.frames().filter((each) => each.parentFrame()?.url().includes('/webview/'))) {
        const id = await frame
          .frameElement()
          .then((element) => element.getAttribute('id'))
          .catch(() => '');
        if (
          id === 'active-frame' &&
          (await frame
            .locator(selector)
            .count()
            .catch(() => 0))
        )
          return frame;
      }
      return undefined;
    });
  }

  notification(text: string | RegExp): Locator {
    return this.page.locator('.notification-toast').filter({ hasText: text }).first();
  }

  treeRow(text: string | RegExp, view?: string): Locator {
    const within = view === undefined ? '.sidebar' : `.sidebar .pane:has(h3:text-is("${view}"))`;
    return this.page.locator(`${within} .monaco-list-row`).filter({ hasText: text }).first();
  }

  async reload(): Promise<void> {
    await this.page.evaluate('window.isOld = true');
    // A click is lost if a page takes the focus at that moment.
    await until('a reload', async () => {
      await this.runCommand('Developer: Reload Window');
      return this.page.waitForFunction('!window.isOld', undefined, { timeout: 10_000 }).catch(() => false);
    });
    await this.page.waitForLoadState();
  }

  async setTheme(name: string): Promise<void> {
    await this.runCommand('Preferences: Color Theme');
    await this.page
      .locator('.quick-input-list .label-name:visible')
      .filter({ hasText: exactly(name) })
      .first()
      .click();
  }

  /** Types the query afresh until the row is there: an open list does not learn of late extensions. */
  private async pick(query: string, label: string): Promise<void> {
    const row = this.page
      .locator('.quick-input-list .label-name:visible')
      .filter({ hasText: exactly(label) })
      .first();
    await until(`"${label}" in the quick pick`, async () => {
      await this.page.keyboard.press('F1');
      try {
        await this.quickInput.fill(query, { timeout: 2000 });
        await row.waitFor({ timeout: 2000 });
        await row.click({ timeout: 4000 });
        return true;
      } catch (error) {
        // The list also closes if something that is still opening takes the focus.
        if (!(error instanceof errors.TimeoutError)) throw error;
        await this.page.keyboard.press('Escape');
        return false;
      }
    });
  }

  private chooseInMenu(label: string): Promise<void> {
    // A menu ignores a mouse-up that comes right after it opened.
    return this.page
      .locator('.monaco-menu .action-label')
      .filter({ hasText: exactly(label) })
      .click({ delay: 200 });
  }

  private pointAt(word: string): Promise<[number, number]> {
    return until(`"${word}" in the active editor`, () => this.page.evaluate(middleOf, [word, SHOWN_CODE] as const));
  }
}
