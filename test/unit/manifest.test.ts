import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join, resolve } from 'node:path';
import { contributes } from '../../package.json';
import { chatTools } from '../support/chat-tools';
import { filesUnder } from '../support/sandbox';

const ROOT = resolve(__dirname, '../..');
const read = (path: string): string => fs.readFileSync(resolve(ROOT, path), 'utf8');
const matches = (text: string, pattern: RegExp): string[] => [...text.matchAll(pattern)].map(([, found = '']) => found);

describe('The manifest', () => {
  const manifest = JSON.stringify(contributes);

  it("offers chat the MCP server's tools (npm run chat-tools writes them)", () => {
    assert.deepEqual(contributes.languageModelTools, JSON.parse(JSON.stringify(chatTools)));
  });

  it('reads only context keys that the editor sets', () => {
    const set = matches(filesUnder(join(ROOT, 'src/editor')).map(read).join(), /setContext\(\s*'(\w+)'/g);
    const clauses = [...matches(manifest, /"when":"([^"]*)"/g), ...matches(manifest, /"onContext:([^"]*)"/g)];
    const keys = matches(clauses.join(' '), /(?<!view == )backstory\.(\w+)/g);
    assert.deepEqual(new Set(keys), new Set(set));
  });

  it('links only to commands and pictures that exist', () => {
    const commands = [
      ...contributes.commands.map(({ command }) => command),
      ...contributes.views.backstory.map(({ id }) => `${id}.focus`),
    ];
    const unknown = matches(manifest, /[cC]ommand:(backstory[\w.]+)/g).filter((id) => !commands.includes(id));
    const missing = matches(manifest, /"(media\/[^"]+)"/g).filter((path) => !fs.existsSync(join(ROOT, path)));
    assert.deepEqual([...unknown, ...missing], []);
  });

  it('has each setting described, and listed in the manual', () => {
    const manual = read('docs/editor.md');
    for (const [name, setting] of Object.entries(contributes.configuration.properties)) {
      assert.ok('description' in setting || 'markdownDescription' in setting, name);
      assert.ok(manual.includes(`\`${name}\``), name);
    }
  });
});
