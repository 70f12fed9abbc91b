import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { SourceFiles } from '../../src/core/code/source-file';
import { placeOfSymbol } from '../../src/core/code/target';
import { Locator, type Location } from '../../src/core/notes/anchoring/locator';
import type { Attachment } from '../../src/core/notes/note';
import { Workspace } from '../../src/core/workspace/workspace';
import type { Declared } from './notes-key';
import { Repository } from './repository';

/** A working copy in which notes are attached at one commit and looked for at another. */
export class Trial {
  private readonly copy: Repository;

  constructor(
    source: Repository,
    private readonly folder: string,
  ) {
    this.copy = new Repository(join(folder, 'workspace'));
    fs.mkdirSync(this.copy.path);
    this.copy.lines('init', '-q', '-b', 'main');
    const objects = join(source.lines('rev-parse', '--absolute-git-dir').join(''), 'objects');
    fs.writeFileSync(join(this.copy.path, '.git/objects/info/alternates'), `${objects}\n`);
  }

  checkOut(commit: string): void {
    for (const name of fs.readdirSync(this.copy.path))
      if (name !== '.git') fs.rmSync(join(this.copy.path, name), { recursive: true });
    this.copy.lines('update-ref', 'refs/heads/main', commit);
    this.copy.lines('read-tree', 'main');
    // This fails for the large files that a partial copy lacks, and checks out the rest.
    spawnSync('git', ['-C', this.copy.path, 'checkout-index', '-a', '-u']);
  }

  /** A locator that has seen nothing yet. */
  async open(withGit = true): Promise<{ files: SourceFiles; locator: Locator }> {
    const env = { HOME: this.folder, BACKSTORY_HOME: join(this.folder, 'store') };
    const workspace = await Workspace.open({ folder: this.copy.path, env, trusted: withGit });
    const files = new SourceFiles(workspace);
    return { files, locator: new Locator(workspace, files) };
  }

  async attach(functions: readonly Declared[], commit: string): Promise<Attachment[]> {
    const { files, locator } = await this.open();
    const attachments: Attachment[] = [];
    for (const { path, qualifiedName, start } of functions) {
      const file = files.open({ path });
      const symbol = (await file.symbols()).find(
        (each) => each.qualifiedName === qualifiedName && each.start === start,
      );
      if (!symbol) throw new Error(`${path} has no ${qualifiedName} at line ${start}.`);
      attachments.push({ ...(await locator.attach(placeOfSymbol(file, symbol))), commit });
    }
    return attachments;
  }
}

/** How many notes the hovers over these files show anywhere but exactly where the list has them. */
export async function hoverDisagreements(
  { files, locator }: { files: SourceFiles; locator: Locator },
  attachments: readonly Attachment[],
  listed: ReadonlyMap<Attachment, Location>,
  paths: readonly string[],
): Promise<number> {
  const shown = new Map(attachments.map((each): [Attachment, Location[]] => [each, []]));
  for (const path of paths)
    for (const [attachment, location] of await locator.locateIn(attachments, files.open({ path })))
      shown.get(attachment)?.push(location);
  return attachments.filter((each) => !isDeepStrictEqual(shown.get(each), listed.has(each) ? [listed.get(each)] : []))
    .length;
}
