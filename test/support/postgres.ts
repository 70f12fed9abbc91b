import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import os from 'node:os';
import { join } from 'node:path';
import { Client } from 'pg';
import { namesIn } from '../../src/core/support/files';
import { until } from './until';

const DEBIAN = '/usr/lib/postgresql';
const NOBODY = 65534;
/** PostgreSQL refuses to run as root. */
const AS_USER = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : {};

export const ADMIN = 'administrator';
export const passwordOf = (role: string): string => `pw-of-${role}/#`;

function program(name: string): string {
  const newest = namesIn(DEBIAN).sort((a, b) => Number(b) - Number(a));
  return newest.map((version) => join(DEBIAN, version, 'bin', name)).find((path) => fs.existsSync(path)) ?? name;
}

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

/** A real server of its own on loopback, which asks for passwords and offers TLS with a certificate for `localhost`. */
export class Postgres {
  readonly folder = fs.mkdtempSync(join(os.tmpdir(), 'backstory-postgres-'));
  readonly certificate = join(this.folder, 'server.crt');
  port = 0;
  private process?: ChildProcess;
  private databases = 0;

  async create(roles: readonly string[]): Promise<this> {
    const { folder } = this;
    if (AS_USER.uid) fs.chownSync(folder, NOBODY, NOBODY);
    fs.writeFileSync(join(folder, 'password'), passwordOf(ADMIN));
    const run = (name: string, args: string): unknown =>
      execFileSync(name, args.split(' '), { ...AS_USER, cwd: folder, stdio: 'pipe' });
    run(program('initdb'), `-D data -U ${ADMIN} --pwfile password -A scram-sha-256 -E UTF8 --locale C --no-sync`);
    run(
      'openssl',
      'req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=localhost -addext subjectAltName=DNS:localhost -keyout server.key -out server.crt',
    );
    this.port = await freePort();
    await this.start();
    for (const role of roles)
      await this.sql(ADMIN, 'postgres', `CREATE ROLE ${role} LOGIN PASSWORD '${passwordOf(role)}'`);
    return this;
  }

  async start({ tls = true } = {}): Promise<void> {
    const settings = [
      ...[
        'listen_addresses=127.0.0.1',
        `port=${this.port}`,
        `unix_socket_directories=${this.folder}`,
        `ssl=${tls ? 'on' : 'off'}`,
      ],
      ...[`ssl_cert_file=${this.certificate}`, `ssl_key_file=${join(this.folder, 'server.key')}`],
    ];
    const args = ['-D', 'data', ...settings.flatMap((setting) => ['-c', setting])];
    this.process = spawn(program('postgres'), args, { ...AS_USER, cwd: this.folder, stdio: 'ignore' });
    await until('PostgreSQL', () => this.sql(ADMIN, 'postgres', 'SELECT 1').catch(() => undefined), 60_000);
  }

  /** Without a checkpoint and without a word to its clients, as in a crash. */
  async kill(): Promise<void> {
    const { process: server } = this;
    this.process = undefined;
    if (server?.kill('SIGQUIT')) await once(server, 'exit');
  }

  async dispose(): Promise<void> {
    await this.kill();
    fs.rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  /** A new one, in which these roles may create. */
  async database(...creators: string[]): Promise<string> {
    const name = `team${++this.databases}`;
    await this.sql(ADMIN, 'postgres', `CREATE DATABASE ${name}`);
    for (const role of creators) await this.sql(ADMIN, 'postgres', `GRANT CREATE ON DATABASE ${name} TO ${role}`);
    return name;
  }

  url(
    role: string,
    database: string,
    { query = 'sslmode=disable', host = '127.0.0.1', port = this.port } = {},
  ): string {
    return `postgresql://${role}:${encodeURIComponent(passwordOf(role))}@${host}:${port}/${database}?${query}`;
  }

  async connect(user: string, database: string): Promise<Client> {
    const client = new Client({
      host: '127.0.0.1',
      port: this.port,
      user,
      password: passwordOf(user),
      database,
      ssl: false,
    });
    await client.on('error', () => undefined).connect();
    return client;
  }

  async sql<Row extends object = Record<string, unknown>>(
    role: string,
    database: string,
    text: string,
    ...values: unknown[]
  ): Promise<Row[]> {
    const client = await this.connect(role, database);
    return (await client.query<Row>(text, values.length > 0 ? values : undefined).finally(() => client.end())).rows;
  }
}

/** Gives the enclosing suite a server with the roles `author`, `colleague`, `reviewer` and `outsider`. */
export function usePostgres(): () => Postgres {
  let server: Postgres;
  before(() => (server = new Postgres()).create(['author', 'colleague', 'reviewer', 'outsider']));
  after(() => server.dispose());
  return () => server;
}
