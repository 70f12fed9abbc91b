import { redact } from '../privacy/redact';

/** What several of git's commands share in their options and their output. */

/** No setting of the user's or the repository's changes a diff, or runs a program for it. */
export const PLAIN_DIFF = ['--no-color', '--no-ext-diff', '--no-textconv'];

const TRAILER = /^[A-Z][a-z]+(?:-[A-Za-z]+)+: .*$/gm;
const ESCAPES: Record<string, string> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

/** Undoes the quoting that git gives to names with quotes, tabs or backslashes in them. */
export const unquotedPath = (name: string): string =>
  (name.startsWith('"')
    ? name
        .slice(1, -1)
        .replace(/\\([0-7]{3}|.)/g, (_, code: string) =>
          code.length === 3 ? String.fromCharCode(parseInt(code, 8)) : (ESCAPES[code] ?? code),
        )
    : name
  ).normalize('NFC');

/** A commit message's body without trailers and secrets. */
export const cleanBody = (body: string): string => redact(body.replace(TRAILER, '').trim());
