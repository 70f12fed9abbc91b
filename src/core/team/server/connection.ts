import { Client, DatabaseError, type ClientConfig } from 'pg';
import * as v from 'valibot';
import { BackstoryError, causeOf, ExitCode, systemCode } from '../../errors';
import type { Address } from './address';

const LIMITS = { connectionTimeoutMillis: 10_000, query_timeout: 120_000, keepAlive: true };

const WORDS: Record<string, string> = {
  '28P01': 'the password is wrong, or the role does not exist',
  '28000': 'the role may not log in from here, or not without TLS',
  '3D000': 'there is no such database',
  '42501': 'your role lacks the right to do that',
  '53300': 'it has too many connections',
  ECONNREFUSED: 'nothing answers at its address',
  ECONNRESET: 'the connection was lost',
  EPIPE: 'the connection was lost',
  ENOENT: 'nothing answers at its address',
  ENOTFOUND: 'its host name is not known',
  EAI_AGAIN: 'its host name cannot be looked up',
  ETIMEDOUT: 'it does not answer',
  EHOSTUNREACH: 'it cannot be reached',
  ENETUNREACH: 'it cannot be reached',
  ERR_TLS_CERT_ALTNAME_INVALID: 'its certificate is for another host name',
};

/** In words of our own where the driver's could hold a part of the URL. */
function wordsFor(error: unknown): string {
  const [code = '', cause] = [systemCode(error), causeOf(error)];
  if (code in WORDS) return WORDS[code] ?? '';
  if (/CERT|SIGNATURE/.test(code))
    return `its certificate is not trusted (${code}); name its authority with sslrootcert=FILE`;
  if (cause.includes('does not support SSL'))
    return 'it offers no TLS; add ?sslmode=disable to the URL if you trust the network';
  if (cause.includes('password must be a string')) return 'it asks for a password, and the URL has none';
  if (cause.includes('terminated unexpectedly')) return 'the connection was lost';
  return code && !(error instanceof DatabaseError) ? `the connection failed (${code})` : cause;
}

export class ServerError extends BackstoryError {
  /** The server turned the statement down, and is still there. */
  readonly isRefusal: boolean;
  readonly reason: string;
  readonly lacksRight: boolean;

  constructor(error: unknown) {
    super(`The team's database cannot be used: ${wordsFor(error)}.`, ExitCode.failed);
    const code = error instanceof DatabaseError ? (error.code ?? '') : '';
    // These classes are a lost connection, a failed login, a missing database and a shutdown.
    this.isRefusal = code !== '' && !/^(?:08|28|3D|53300|57P)/.test(code);
    this.reason = wordsFor(error);
    this.lacksRight = code === '42501';
  }
}

/** Connects on first use, and again after the connection was lost. What the server answers is checked. */
export class Connection {
  private client?: Client;

  constructor(readonly address: Address) {}

  async rows<Row>(schema: v.GenericSchema<unknown, Row>, sql: string, ...values: unknown[]): Promise<Row[]> {
    const parsed = v.safeParse(v.array(schema), await this.run(sql, ...values));
    if (parsed.success) return parsed.output;
    throw new ServerError(new Error(`its answer has a wrong ${v.getDotPath(parsed.issues[0]) ?? 'shape'}`));
  }

  async run(sql: string, ...values: unknown[]): Promise<unknown[]> {
    try {
      this.client ??= await this.connect(this.address.attempts);
      return (await this.client.query<Record<string, unknown>>(sql, values.length > 0 ? values : undefined)).rows;
    } catch (thrown) {
      const error = new ServerError(thrown);
      if (!error.isRefusal) this.close();
      throw error;
    }
  }

  close(): void {
    this.client?.end().catch(() => undefined);
    this.client = undefined;
  }

  private async connect([config, ...others]: readonly ClientConfig[]): Promise<Client> {
    const client = new Client({ ...config, ...LIMITS, application_name: 'backstory' });
    // The next statement fails with it.
    client.on('error', () => undefined);
    try {
      await client.connect();
      return client;
    } catch (error) {
      client.end().catch(() => undefined);
      const isAboutTls = systemCode(error) === '28000' || causeOf(error).includes('SSL');
      if (others.length > 0 && isAboutTls) return this.connect(others);
      throw error;
    }
  }
}
