import assert from 'node:assert/strict';
import { join } from 'node:path';
import { ADMIN, Postgres } from '../support/postgres';
import { ASK_SLUG, ASK_TOTAL, SLUG, TOTAL } from '../support/snippets';
import { Teammate } from '../support/teammates';
import { until } from '../support/until';
import { useInstalledExtension, type Installed } from './installed';

describe('A team in the editor', () => {
  let installed: Installed;
  let server: Postgres | undefined;
  let database: string;
  let colleague: Teammate;
  const ownersOnServer = async (): Promise<string[]> =>
    (
      await server
        ?.sql<{ owner: string }>(ADMIN, database, 'SELECT owner FROM backstory.sessions WHERE content IS NOT NULL')
        .catch(() => [])
    )?.map(({ owner }) => owner) ?? [];

  useInstalledExtension(
    () => undefined,
    (ready) => (installed = ready),
  );
  before(async () => {
    const { sandbox, project } = installed;
    server = await new Postgres().create(['author', 'colleague']);
    database = await server.database('author');
    const root = join(sandbox.folder, 'their-clone');
    project.git('clone', '-q', '.', root);
    colleague = Object.assign(new Teammate(root, `${root}-home`), { url: server.url('colleague', database) });
    colleague.memory = await sandbox.open(colleague);
    // The timeline unfolds only the latest days.
    colleague.tick(10 * 86_400);
  });
  after(() => server?.dispose());

  it('connects with a URL that works, and with no other', async () => {
    const { editor } = installed;
    const url = server?.url('author', database) ?? '';
    for (const given of [url.replace('pw-of', 'not'), url]) {
      await editor.runCommand('Backstory: Connect to a Team…');
      await editor.page.locator('.quick-input-box input[type=password]').fill(given);
      await editor.page.keyboard.press('Enter');
      if (given !== url) await editor.notification('the password is wrong').waitFor();
    }
    await editor.page.locator('.view-line', { hasText: /You.share.+nothing.yet/ }).waitFor();
  });

  it('shows every word of the first push, and sends it only when told to', async () => {
    const { editor } = installed;
    for (const answer of ['Send nothing', 'Send this']) {
      assert.deepEqual(await ownersOnServer(), []);
      await editor.runCommand('Backstory: Push to the Team');
      await editor.page
        .locator('.view-line', { hasText: /Turn.\d/ })
        .first()
        .waitFor();
      const button = editor.page.locator('.quick-input-list .monaco-list-row', { hasText: answer });
      await button.waitFor();
      if (answer === 'Send this')
        await editor.page.screenshot({ path: join(__dirname, '../../out/screenshots/first-push.png') });
      await button.click();
    }
    await editor.notification(/\d sessions sent/).waitFor();
    assert.ok((await ownersOnServer()).length > 1);
  });

  it("finds a teammate's session on the server, and then shows whose it is on hover", async () => {
    const { editor, project, sandbox } = installed;
    await (
      await sandbox.open(project)
    ).team.grant({ url: server?.url('author', database), role: 'colleague', access: 'write' });
    colleague
      .claude('their-total')
      .user('how is the weather')
      .say('Fine.')
      .user(ASK_TOTAL)
      .write('src/total.js', TOTAL)
      .say('`invoiceTotal` rounds once, because cents would otherwise drift.');
    await colleague.push();
    project.write('src/total.js', TOTAL);
    await editor.runCommand("Backstory: Search the Team's History…");
    await editor.page.getByText("Search the team's database").first().waitFor();
    await editor.quickInput.fill('invoice tax');
    await editor.page.keyboard.press('Enter');
    await editor.page.locator('.quick-input-list .monaco-list-row', { hasText: "colleague's Claude Code" }).click();
    const page = await editor.webview('#turn-2');
    assert.match(
      await page.locator('body').innerText(),
      /colleague's Claude Code[^]*Turns that were not shared[^]*include the tax/,
    );
    await editor.openFile('total.js');
    await editor.hover('invoiceTotal', /include the tax[^]*colleague's Claude Code/);
  });

  it('syncs in the background once that is turned on', async () => {
    const { editor, project } = installed;
    colleague.codex('their-slug').user(ASK_SLUG).write('src/slug.js', SLUG);
    await colleague.push();
    const before = (await ownersOnServer()).length;
    project.claude().user('a late change of mine').write('late.js', TOTAL.replace('invoiceTotal', 'lateTotal'));
    await editor.runCommand('Backstory: Focus on Timeline View');
    await editor.treeRow('a late change of mine', 'Timeline').waitFor();
    await editor.runCommand('Preferences: Open User Settings');
    await editor.page.locator('.settings-editor .suggest-input-container').click();
    await editor.page.keyboard.type('@id:backstory.team.sync');
    await editor.page
      .locator(
        '.setting-item-contents[data-key="backstory.team.sync"] .monaco-checkbox, .setting-item-contents[data-key="backstory.team.sync"] .monaco-custom-toggle',
      )
      .first()
      .click();
    await until('the push', async () => (await ownersOnServer()).length === before + 1);
    await editor.treeRow("colleague's Codex", 'Timeline').waitFor();
  });

  it('withdraws a session that is made private', async () => {
    const { editor } = installed;
    const before = (await ownersOnServer()).length;
    await editor.treeMenu('a late change of mine', 'Keep Session Private…');
    await editor.page.locator('.monaco-dialog-box').getByRole('button', { name: 'Keep Private' }).click();
    await until('the withdrawal', async () => (await ownersOnServer()).length === before - 1);
  });
});
