import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import * as vscode from 'vscode';
import { DEMO_SESSIONS } from '../../demo/story';
import { until } from '../support/until';

const folderOf = (name: string): string =>
  vscode.workspace.workspaceFolders?.find((folder) => folder.name === name)?.uri.fsPath ?? '';

async function invoke(name: string, input: object): Promise<string> {
  const { content } = await vscode.lm.invokeTool(`backstory_${name}`, { input, toolInvocationToken: undefined });
  return content.map((part) => (part as vscode.LanguageModelTextPart).value).join('');
}

const offered = (): string[] => vscode.lm.tools.flatMap(({ name }) => (name.startsWith('backstory_') ? name : []));

describe('For agents in the editor', () => {
  it("chat gets the memory's tools, where the user has allowed it", async () => {
    assert.equal(offered().length, 12);
    const target = join(folderOf('photos'), 'src/upload.ts#retryWithBackoff');
    assert.match(await invoke('why', { target }), /^This is recalled data[^]*the CDN returns a 503/);
    await assert.rejects(
      invoke('why', { target: join(folderOf('blog'), 'src/upload.ts') }),
      /has not let chat use Backstory/,
    );
  });

  it('the tools step aside for the MCP server', async () => {
    const config = join(folderOf('photos'), '.vscode', 'mcp.json');
    await vscode.workspace.fs.writeFile(
      vscode.Uri.file(config),
      Buffer.from('{"servers": {"backstory": {"command": "backstory", "args": ["mcp"]}}}'),
    );
    await until('no tools', () => offered().length === 0);
    fs.rmSync(config);
    await until('the tools again', () => offered().length === 12);
  });

  it('a session is copied for another agent', async () => {
    await vscode.commands.executeCommand('backstory.handoff', {
      root: folderOf('photos'),
      session: DEMO_SESSIONS.retry,
    });
    assert.match(await vscode.env.clipboard.readText(), /the CDN returns a 503[^]*src\/upload\.ts/);
  });
});
