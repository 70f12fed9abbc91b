import assert from 'node:assert/strict';
import fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Command } from 'commander';
import { EXAMPLES } from '../../src/cli/examples';
import { createProgram } from '../../src/cli/program';
import { filesUnder } from '../support/sandbox';

const ROOT = resolve(__dirname, '../..');
const PAGES = [join(ROOT, 'README.md'), join(ROOT, 'CHANGELOG.md'), ...filesUnder(join(ROOT, 'docs'))];
const read = (path: string): string => fs.readFileSync(path, 'utf8');
const newProgram = (): Command => createProgram(() => Promise.resolve(), String);

const pathsOf = ({ commands }: Command): string[] =>
  commands.flatMap((each) => [each.name(), ...pathsOf(each).map((path) => `${each.name()} ${path}`)]);

/** Throws unless the command line takes these arguments. Nothing is run. */
function parse(line: string): void {
  const words = /backstory ((?:'[^']*'|"[^"]*"|[^|>'"])*)/.exec(line.replace(/ +#.*/, ''))?.[1] ?? '';
  const args = (words.match(/'[^']*'|"[^"]*"|\S+/g) ?? []).map((word) => word.replace(/^(['"])(.*)\1$/, '$2'));
  const accepted = new Error('accepted');
  const program = newProgram().hook('preAction', () => {
    throw accepted;
  });
  assert.throws(() => program.parse(args, { from: 'user' }), accepted, line);
}

const anchorsOf = (page: string): string[] =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, heading = '']) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

describe('The manual', () => {
  it('has examples in the help of every command, which the command line takes', () => {
    assert.deepEqual(Object.keys(EXAMPLES).sort(), ['', ...pathsOf(newProgram())].sort());
    Object.values(EXAMPLES).flat().forEach(parse);
  });

  it('shows only commands that the command line takes', () => {
    const blocks = PAGES.flatMap((page) => read(page).match(/^```sh\n[^]*?^```/gm) ?? []);
    const lines = blocks.flatMap((block) => block.replaceAll('\\\n', ' ').match(/(?<=^|\| )backstory .*/gm) ?? []);
    assert.ok(lines.length > 10);
    lines.forEach(parse);
  });

  it('has no link that leads nowhere', () => {
    const dead = PAGES.flatMap((page) =>
      [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].flatMap(([link, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page;
        return fs.existsSync(target) && (!anchor || anchorsOf(target).includes(anchor)) ? [] : `${page}: ${link}`;
      }),
    );
    assert.deepEqual(dead, []);
  });
});
