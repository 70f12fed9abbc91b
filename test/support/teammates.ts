import fs from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import type { Memory } from '../../src/core/memory';
import { ADMIN, type Postgres } from './postgres';
import { Project } from './project';
import { filesUnder, inSandbox, type Sandbox } from './sandbox';

export const REMOTE = 'git.example.invalid/shop/app';

/** A person at a machine of their own, with a clone. */
export class Teammate extends Project {
  url = '';
  memory!: Memory;

  override get env(): Record<string, string> {
    return { ...super.env, BACKSTORY_TEAM_URL: this.url };
  }

  /** Imports, and pushes with the user's agreement. */
  async push(scope?: 'changes' | 'whole' | 'thinking'): ReturnType<Memory['team']['push']> {
    await this.memory.import({});
    return this.memory.team.push({ agreed: true, scope });
  }

  /** Every byte of the store, unpacked where it is gzip. */
  stored(): string {
    const contentOf = (file: string): Buffer =>
      file.endsWith('.gz') ? gunzipSync(fs.readFileSync(file)) : fs.readFileSync(file);
    return Buffer.concat(filesUnder(this.env.BACKSTORY_HOME ?? '').map(contentOf)).toString('latin1');
  }
}

export class Crew {
  private machines = 0;

  constructor(
    readonly sandbox: Sandbox,
    readonly server: Postgres,
    readonly database: string,
  ) {}

  /** With a new repository, or a clone of another's at a path of its own. */
  async join(
    role: string,
    { from, remote = `https://${REMOTE}.git` }: { from?: Project; remote?: string | null } = {},
  ): Promise<Teammate> {
    const machine = join(this.sandbox.folder, `machine${++this.machines}`);
    const root = join(machine, `checkout${this.machines}`);
    from?.git('clone', '-q', '.', root);
    const mate = new Teammate(root, join(machine, 'home'));
    if (!from) mate.write('README.md', `Begun on machine ${this.machines}\n`).commit('Begin');
    if (remote) mate.git('remote', from ? 'set-url' : 'add', 'origin', remote);
    mate.url = this.server.url(role, this.database);
    mate.memory = await this.sandbox.open(mate);
    return mate;
  }

  /** The author has set the repository up, and given it to the colleague. */
  async pair(): Promise<[author: Teammate, colleague: Teammate]> {
    const author = await this.join('author');
    await author.memory.team.setUp();
    await author.memory.team.grant({ role: 'colleague', access: 'write' });
    return [author, await this.join('colleague', { from: author, remote: `git@${REMOTE.replace('/', ':')}.git` })];
  }

  sql<Row extends object = Record<string, unknown>>(role: string, text: string, ...values: unknown[]): Promise<Row[]> {
    return this.server.sql<Row>(role, this.database, text, ...values);
  }

  /** All that the server holds of sessions, unpacked. */
  async onServer(): Promise<string> {
    const sessions = await this.sql<{ content: Buffer | null }>(ADMIN, 'SELECT * FROM backstory.sessions');
    const contents = sessions.map(({ content, ...rest }) => [rest, content && gunzipSync(content).toString()]);
    return JSON.stringify([contents, await this.sql(ADMIN, 'SELECT * FROM backstory.turns')]);
  }
}

/** A test body that gets a new database, in which `author` may create. */
export const inCrew = (server: () => Postgres, body: (crew: Crew) => Promise<unknown>): (() => Promise<void>) =>
  inSandbox(async (_, sandbox) => body(new Crew(sandbox, server(), await server().database('author'))));
