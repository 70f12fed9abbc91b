import assert from 'node:assert/strict';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import * as vscode from 'vscode';
import { contributes } from '../../package.json';
import type { ImportReport } from '../../src/core/importing/importer';
import { REPOSITORY_SOURCE_IDS } from '../../src/core/importing/repository-intake';
import { AGENTS } from '../../src/core/transcripts/registry';
import { Project } from '../support/project';
import { ASK_TOTAL, TOTAL } from '../support/snippets';
import { until } from '../support/until';

const folderOf = (name: string): string =>
  vscode.workspace.workspaceFolders?.find((folder) => folder.name === name)?.uri.fsPath ?? '';
const open = (folder: string, file: string): Thenable<vscode.TextDocument> =>
  vscode.workspace.openTextDocument(join(folderOf(folder), file));

/** Backstory's cards at the end of the first occurrence of some text, as they read. */
async function cardsAt(document: vscode.TextDocument, text: string): Promise<string[]> {
  const position = document.positionAt(document.getText().indexOf(text) + text.length - 1);
  const hovers = await vscode.commands.executeCommand<vscode.Hover[]>(
    'vscode.executeHoverProvider',
    document.uri,
    position,
  );
  const texts = hovers.map(({ contents }) =>
    contents.map((content) => (content as vscode.MarkdownString).value).join('\n'),
  );
  return texts.filter((each) => each.includes('command:backstory.')).map((each) => each.replace(/\\(.)/g, '$1'));
}

const cardAt = (document: vscode.TextDocument, text: string, expected: RegExp): Promise<string> =>
  until(
    `a card on ${text} that matches ${String(expected)}`,
    async () => (await cardsAt(document, text)).find((card) => expected.test(card)),
    60_000,
  );

async function withSetting(name: string, value: unknown, check: () => Promise<void>): Promise<void> {
  const settings = vscode.workspace.getConfiguration('backstory');
  await settings.update(name, value, vscode.ConfigurationTarget.Workspace);
  await check().finally(() => settings.update(name, undefined, vscode.ConfigurationTarget.Workspace));
}

const tabNamed = (label: string): Promise<vscode.Tab> =>
  until(`a tab named ${label}`, () =>
    vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs).find((tab) => tab.label === label),
  );

describe('In the editor', () => {
  let upload: vscode.TextDocument;

  before(async () => {
    upload = await open('photos', 'src/upload.ts');
    await vscode.window.showTextDocument(upload);
  });

  it('finds the transcripts by itself, and answers a hover with the request, the reason and the agent', async () => {
    // A hover answers during the first import too, from the sessions that are in by then.
    const card = await cardAt(upload, 'function retryWithBackoff', /Claude Code.*changed once since/);
    assert.match(card, /uploads fail whenever the CDN returns a 503/);
    assert.match(card, /every client would hit the CDN again in step/);
    assert.match(card, /Claude Code · 1\d Mar 2026 · wrote 7 of 8 lines · changed once since/);
  });

  it('registers every command that it declares', async () => {
    const registered = await vscode.commands.getCommands();
    assert.deepEqual(
      contributes.commands.filter(({ command }) => !registered.includes(command)),
      [],
    );
  });

  it('keeps the two folders of a multi-root workspace apart, though their files have one name', async () => {
    assert.doesNotMatch(await cardAt(await open('blog', 'src/upload.ts'), 'function slugify', /readable slug/), /CDN/);
  });

  it('shows the card where a function is called', async () => {
    assert.match(await cardAt(upload, 'if (!isRetryable', /Agreed to/), /a 429 or a 502/);
    await withSetting('hover.callSites', false, async () =>
      assert.deepEqual(await cardsAt(upload, 'if (!isRetryable'), []),
    );
  });

  it('shows no card on a word that is no function', async () => {
    assert.deepEqual(await cardsAt(upload, 'const delay'), []);
  });

  it('falls back on the commit for code that no session created, unless that is turned off', async () => {
    await cardAt(upload, 'function uploadPhoto', /First commit.*Upload photos straight to the CDN/);
    await withSetting('hover.commits', false, async () =>
      assert.doesNotMatch(await cardAt(upload, 'function uploadPhoto', /Changed for/), /First commit/),
    );
  });

  it('answers for text that is not saved', async () => {
    const editor = await vscode.window.showTextDocument(upload);
    await editor.edit((edit) =>
      edit.insert(new vscode.Position(0, 0), '// A line that moves all the others down.\n\n\n'),
    );
    await cardAt(upload, 'function retryWithBackoff', /wrote 7 of 8 lines/);
    await vscode.commands.executeCommand('workbench.action.files.revert');
  });

  it('gives one card, not two, after the setting is toggled and the editor is split', async () => {
    await withSetting('hover.enabled', false, async () =>
      assert.deepEqual(await cardsAt(upload, 'function retryWithBackoff'), []),
    );
    await vscode.commands.executeCommand('workbench.action.splitEditor');
    assert.equal((await cardsAt(upload, 'function retryWithBackoff')).length, 1);
  });

  it("uses the editor's symbols in a language without a grammar", async () => {
    const range = new vscode.Range(0, 0, 2, 3);
    const provider = vscode.languages.registerDocumentSymbolProvider(
      { pattern: '**/*.lua' },
      {
        provideDocumentSymbols: () => [
          new vscode.DocumentSymbol('slow_pulse(width)', '', vscode.SymbolKind.Function, range, range),
        ],
      },
    );
    await cardAt(await open('photos', 'pulse.lua'), 'function slow_pulse', /pulse more slowly/).finally(
      () => void provider.dispose(),
    );
  });

  it('picks up a session that an agent writes while the window is open', async () => {
    const blog = new Project(folderOf('blog'), dirname(process.env.CLAUDE_CONFIG_DIR ?? ''));
    blog.claude('blog-totals').user(ASK_TOTAL).write('src/total.js', TOTAL);
    await cardAt(await open('blog', 'src/total.js'), 'function invoiceTotal', /include the tax/);
  });

  it('leaves out what the settings exclude, and shows it again when they no longer do', async () => {
    const shows = async (): Promise<boolean> =>
      /Asked/.test((await cardsAt(upload, 'function retryWithBackoff')).join());
    await withSetting('exclude.sessions', ['Retry uploads*'], async () => {
      await until('the session to go', async () => !(await shows()));
    });
    await until('the session to come back', shows);
  });

  it('offers every agent in the setting that turns agents off', () => {
    const offered = contributes.configuration.properties['backstory.sources.disabledAgents'].items.enum;
    assert.deepEqual(offered, [...AGENTS.map(({ id }) => id), ...REPOSITORY_SOURCE_IDS]);
  });

  it('opens a conversation and a history by their links', async () => {
    const root = folderOf('photos');
    await vscode.commands.executeCommand('backstory.openConversation', { root, session: 'demo-retry', turn: 1 });
    await tabNamed('Retry uploads when the CDN is busy');
    await vscode.commands.executeCommand('backstory.history', {
      root,
      path: 'src/upload.ts',
      around: { start: 1, end: 1 },
    });
    await tabNamed('History of uploadPhoto');
  });

  it('follows no link out of the workspace', async () => {
    fs.writeFileSync(join(folderOf('photos'), '..', 'outside.txt'), 'not yours');
    await vscode.commands.executeCommand('backstory.openCode', { root: folderOf('photos'), path: '../outside.txt' });
    assert.deepEqual(
      vscode.workspace.textDocuments.filter(({ fileName }) => fileName.endsWith('outside.txt')),
      [],
    );
  });

  it('reports what an import did, and a second one changes nothing', async () => {
    const garbage = join(folderOf('photos'), '..', 'garbage.jsonl');
    fs.writeFileSync(garbage, 'not a transcript\n');
    const paths = [garbage, join(process.env.CODEX_HOME ?? '', 'sessions')];
    const report = await vscode.commands.executeCommand<ImportReport>('backstory.import', {
      root: folderOf('photos'),
      paths,
    });
    assert.deepEqual(report.sessions, { added: 0, updated: 0, unchanged: 1 });
    assert.deepEqual(
      report.failed.map(({ path }) => path),
      [garbage],
    );
  });
});
