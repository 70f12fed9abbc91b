import assert from 'node:assert/strict';
import type { Workbench } from '../host/workbench';
import { playEvidence } from '../support/evidence-story';
import { checkpointFiles, CHECKPOINTS_BRANCH, takeTranscript, withCheckpoint, writeRef } from '../support/records';
import { useInstalledExtension } from './installed';

const CHURN = `def monthly_churn(frame):
    leavers = frame[frame["status"] == "cancelled"]
    return leavers.groupby("month").size() / len(frame)`;
const CELL = { cell_type: 'code', execution_count: null, id: 'one', metadata: {}, outputs: [], source: CHURN };
const NOTEBOOK = { cells: [CELL], metadata: { language_info: { name: 'python' } }, nbformat: 4, nbformat_minor: 5 };

describe('Evidence in the installed VSIX', () => {
  let editor: Workbench;

  useInstalledExtension(
    (project) => {
      const script = project.claude('churn').user('work out how many customers leave each month');
      const input = { notebook_path: project.path('churn.ipynb'), cell_id: 'one', new_source: CHURN };
      const transcript = takeTranscript(script.tool('NotebookEdit', input));
      project.write('churn.ipynb', JSON.stringify(NOTEBOOK, null, 1)).commit(withCheckpoint('Add the churn notebook'));
      writeRef(project, CHECKPOINTS_BRANCH, checkpointFiles(project, [{ id: 'churn', transcript }]));
      playEvidence(project);
      return undefined;
    },
    (installed) => ({ editor } = installed),
  );

  it('folds thinking, reports, documents and tasks away, and marks an abandoned turn', async () => {
    await editor.openFile('src/total.js');
    await editor.hover('function invoiceTotal', /Spec.*Otters abroad dispute totals/);
    await editor.hoverWidget.getByText('Open conversation').click();
    const page = await editor.webview('.turn.abandoned');
    assert.match(await page.locator('.turn.abandoned h2').innerText(), /Turn 2.*abandoned/i);
    for (const label of ['Thinking', 'To do', 'scout', 'tax-spec.md'])
      assert.equal(await page.locator('details', { hasText: label }).first().getAttribute('open'), null, label);
    await page.locator('summary', { hasText: 'Thinking' }).click();
    await page.getByText('as the signed address expires').last().waitFor();
  });

  it("shows the card in a notebook's cell, from a session that only the repository has", async () => {
    await editor.page.locator('.explorer-folders-view').getByText('churn.ipynb').click();
    await editor.page.locator('.notebook-editor .view-line', { hasText: 'monthly_churn' }).waitFor();
    const card = await editor.hover('def monthly_churn', /how many customers leave each month/);
    assert.match(card, /Example's Claude Code.*wrote 3 of 3 lines/);
  });

  it("opens the history and records a decision from the card in a notebook's cell", async () => {
    await editor.page.locator('.explorer-folders-view').getByText('churn.ipynb').click();
    await editor.hover('def monthly_churn', /Record decision/);
    await editor.hoverWidget.getByText('Record decision').click();
    await editor.page.getByText('Record a decision on monthly_churn').waitFor();
    await editor.page.keyboard.type('Paused customers do not count as leavers');
    await editor.page.keyboard.press('Enter');
    await editor.notification('Decision recorded').waitFor();
    await editor.hover('def monthly_churn', /Paused customers do not count/);
    await editor.hoverWidget.getByText('More').click();
    await (await editor.webview('text=Add the churn notebook')).getByText('how many customers leave').first().waitFor();
  });
});
