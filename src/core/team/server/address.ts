import { readFileSync } from 'node:fs';
import type { ConnectionOptions } from 'node:tls';
import type { ClientConfig } from 'pg';
import { causeOf, usageError } from '../../errors';
import type { Environment } from '../../transcripts/agent';

const MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'];

export interface Address {
  /** To be tried in turn. */
  attempts: ClientConfig[];
  /** The server and the database, without credentials. It is for the user's eyes, never for a log. */
  label: string;
  tls: 'verified' | 'unverified' | 'off';
}

function fileOf(parameters: URLSearchParams, name: string): string | undefined {
  const path = parameters.get(name);
  try {
    return path && path !== 'system' ? readFileSync(path, 'utf8') : undefined;
  } catch (error) {
    throw usageError(`The ${name} of the team's URL cannot be read: ${causeOf(error)}.`);
  }
}

function tlsOf(mode: string, parameters: URLSearchParams): ConnectionOptions {
  const [ca, cert, key] = ['sslrootcert', 'sslcert', 'sslkey'].map((name) => fileOf(parameters, name));
  const checksAuthority = mode.startsWith('verify') || (mode === 'require' && ca !== undefined);
  const anyName = mode === 'verify-full' ? {} : { checkServerIdentity: (): undefined => undefined };
  return { ca, cert, key, rejectUnauthorized: checksAuthority, ...anyName };
}

function partsOf(given: string): { url: URL; user: string; password: string; host: string; database: string } {
  try {
    // A socket's URL has a user but no host, which `URL` refuses.
    const url = new URL(given.trim().replace(/^([^/]*\/\/[^/]*@)\//, '$1%2F/'));
    if (!/^postgres(?:ql)?:$/.test(url.protocol)) throw new Error();
    const part = (name: string, text: string): string => url.searchParams.get(name) ?? decodeURIComponent(text);
    const [user, password] = [part('user', url.username), part('password', url.password)];
    const host = part('host', url.hostname).replace(/^\[|\]$/g, '');
    return { url, user, password, host, database: part('dbname', url.pathname.slice(1)) };
  } catch {
    // The parser's own message would repeat the URL.
    throw usageError(
      "The team's URL must look like postgresql://ROLE:PASSWORD@HOST/DATABASE, with special characters percent-encoded.",
    );
  }
}

/** Reads a URL as libpq does, but verifies the server unless `sslmode` says otherwise. */
export function addressOf(given: string, env: Environment): Address {
  const { url, user, password, host, database } = partsOf(given);
  if (!host || host === '/') throw usageError("The team's URL names no host.");
  const isSocket = host.startsWith('/');
  const mode = isSocket ? 'disable' : (url.searchParams.get('sslmode') ?? (env.PGSSLMODE || 'verify-full'));
  if (!MODES.includes(mode)) throw usageError(`The sslmode of the team's URL must be one of ${MODES.join(', ')}.`);
  const port = Number(url.searchParams.get('port') ?? url.port) || 5432;
  const tls = mode === 'disable' ? false : tlsOf(mode, url.searchParams);
  const ways = { allow: [false, tls], prefer: [tls, false] }[mode] ?? [tls];
  const common = {
    host,
    port,
    user: user || undefined,
    password: password || undefined,
    database: database || undefined,
  };
  return {
    attempts: ways.map((ssl) => ({ ...common, ssl })),
    label: `${database || user} on ${host}:${port}`,
    tls: tls === false ? 'off' : mode === 'verify-full' ? 'verified' : 'unverified',
  };
}
