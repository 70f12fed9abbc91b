import fs from 'node:fs';
import { join } from 'node:path';
import { placeOfSymbol } from '../../src/core/code/target';
import { Attacher } from '../../src/core/notes/anchoring/attacher';
import { Survey } from '../../src/core/notes/anchoring/survey';
import { fileOfEntry } from '../../src/core/notes/entry-id';
import { formatEntry } from '../../src/core/notes/format/entry-file';
import { contentOf } from '../../src/core/notes/new-note';
import { partsOf } from '../../src/core/parts';
import { Workspace } from '../../src/core/workspace/workspace';
import type { ClaudeCodeScript } from '../support/claude-code-script';
import { Project } from '../support/project';
import { Prose } from './prose';

export interface Size {
  sessions: number;
  notes: number;
  /** Of one more session, a long one. */
  longTurns?: number;
  /** How much each of its turns reads, against an ordinary one. */
  longBulk?: number;
  seed?: number;
}

export const LONG_SESSION = 'long';
/** A turn is about 125 KB, of which the archive keeps as large a share as it does of the evaluation cases. */
const TURNS = 8;
const FUNCTIONS_A_FILE = 24;
const SESSIONS_A_COMMIT = 10;

/** Invents a project with its sessions, commits and notes. No two turns are alike. */
export class HeavyUser {
  readonly project: Project;
  private readonly prose: Prose;
  private readonly bulk: string;
  private functions = 0;

  constructor(
    readonly folder: string,
    seed = 1,
  ) {
    this.project = new Project(join(folder, 'app'), join(folder, 'home'));
    this.prose = new Prose(seed);
    this.bulk = this.prose.text(1 << 20);
  }

  /** Kept in the folder, and made only once. */
  static async in(folder: string, size: Size): Promise<HeavyUser> {
    const done = join(folder, 'size.json');
    const isMade = fs.existsSync(done) && fs.readFileSync(done, 'utf8') === JSON.stringify(size);
    if (!isMade) fs.rmSync(folder, { recursive: true, force: true });
    const user = new HeavyUser(folder, size.seed);
    if (!isMade) await user.work(size);
    fs.writeFileSync(done, JSON.stringify(size));
    return user;
  }

  get transcripts(): string {
    return join(this.project.home, '.claude');
  }

  forgetEverything(): void {
    fs.rmSync(this.project.env.BACKSTORY_HOME ?? '', { recursive: true, force: true });
  }

  /** Reads files, writes a function, and runs the tests, which fail now and then. */
  turn(script: ClaudeCodeScript, file: string, bulk = 1): void {
    const { prose } = this;
    const name = `${prose.word()}Step${++this.functions}`;
    script.user(prose.text(100 + prose.below(500)));
    for (let read = 0; read < 14 * bulk; read++) {
      const content = this.bulk.slice(prose.below(this.bulk.length - 8000)).slice(0, 7000);
      script.tool('Read', { file_path: this.project.path(`src/${prose.word()}.ts`) }, { details: { content } });
      if (read % 5 === 0) script.say(prose.text(100 + prose.below(300)));
    }
    const body = Array.from({ length: 12 }, (_, at) => `  const ${prose.word()}${at} = input.${prose.word()}(${at});`);
    const code = `export function ${name}(input: Input): void {\n${body.join('\n')}\n}\n`;
    if (fs.existsSync(this.project.path(file))) script.add(file, code);
    else script.write(file, code);
    if (prose.below(4) === 0) script.shell('npm test', `Exit code 1\nTypeError: ${prose.words(4)} is not a function`);
    script.shell('npm test').say(`\`${name}\` ${prose.text(600 + prose.below(1200))}`);
  }

  private async work({ sessions, notes, longTurns = 0, longBulk, seed = 1 }: Size): Promise<void> {
    const files = Math.ceil((sessions * TURNS + longTurns) / FUNCTIONS_A_FILE);
    const anyFile = (): string => `src/module${this.prose.below(files)}.ts`;
    for (let session = 1; session <= sessions; session++) {
      const script = this.project.claude(`session-${seed}-${session}`);
      for (let turn = 0; turn < TURNS; turn++) this.turn(script, anyFile());
      if (session % SESSIONS_A_COMMIT === 0) this.project.commit(this.prose.words(6));
    }
    const long = this.project.claude(LONG_SESSION);
    for (let turn = 0; turn < longTurns; turn++) this.turn(long, anyFile(), longBulk);
    await this.record(notes, this.project.commit('The rest'));
    this.project.commit('Notes');
  }

  private async record(count: number, commit: string): Promise<void> {
    const { project, prose } = this;
    const { files, workspace } = partsOf(await Workspace.open({ folder: project.root, env: project.env }));
    const attacher = new Attacher(new Survey(workspace));
    const names = fs.readdirSync(project.path('src'));
    for (let at = 0; at < count; at++) {
      const file = files.open({ path: `src/${names[Math.floor((at * names.length) / count)] ?? ''}` });
      const symbols = await file.symbols();
      const symbol = symbols[prose.below(symbols.length)];
      if (!symbol) continue;
      const id = `note-${at}`;
      const content = contentOf({ title: prose.words(7), why: prose.text(300) });
      const attachment = await attacher.attach(placeOfSymbol(file, symbol), undefined);
      const filed = { id, file: fileOfEntry(id), author: 'Example', created: project.tick(), commit, extra: {} };
      project.write(filed.file, formatEntry({ ...content, ...attachment, ...filed, state: 'active' }));
    }
  }
}
