/**
 * A line without all that formatters change. The hash is polynomial, so the fingerprint of a line that was wrapped
 * can be computed from those of its pieces. Notes store these values, so they must never change.
 */
export interface Fingerprint {
  hash: number;
  /** How many characters count. Zero for a blank line. */
  size: number;
}

const BASE = 0x01000193;
const FORMATTING = /[\s"'`,;()\\]+/g;

/** Shorter lines, such as `return nil` and `} else {`, turn up everywhere. */
export const DISTINCTIVE_SIZE = 14;

export const essenceOf = (line: string): string => line.replace(FORMATTING, '');

const IS_FORMATTING = Uint8Array.from({ length: 128 }, (_, code) => Number(!essenceOf(String.fromCharCode(code))));

/** Of `essenceOf(line)`, which is not built: an import comes here for every line of every edit. */
export function fingerprintOf(line: string): Fingerprint {
  let [hash, size] = [0, 0];
  for (let at = 0; at < line.length; at++) {
    const code = line.charCodeAt(at);
    if (code < 128 ? IS_FORMATTING[code] : !essenceOf(line.charAt(at))) continue;
    hash = (Math.imul(hash, BASE) + code) | 0;
    size++;
  }
  return { hash, size };
}

export const keyOf = ({ hash, size }: Fingerprint): number => (size & 0xfff) * 2 ** 32 + (hash >>> 0);

export const isDistinctive = ({ size }: Fingerprint): boolean => size >= DISTINCTIVE_SIZE;

export const distinctiveKeysOf = (lines: readonly Fingerprint[]): Set<number> =>
  new Set(lines.filter(isDistinctive).map(keyOf));

export const keysOfLines = (lines: Iterable<string>): Set<number> => distinctiveKeysOf([...lines].map(fingerprintOf));

function powerOfBase(exponent: number): number {
  let result = 1;
  for (let factor = BASE; exponent > 0; exponent >>= 1, factor = Math.imul(factor, factor)) {
    if (exponent & 1) result = Math.imul(result, factor);
  }
  return result;
}

export const NOTHING: Fingerprint = { hash: 0, size: 0 };

export function joined(first: Fingerprint, second: Fingerprint): Fingerprint {
  return { hash: (Math.imul(first.hash, powerOfBase(second.size)) + second.hash) | 0, size: first.size + second.size };
}

/** The fingerprint of a whole passage, however it is wrapped. */
export const joinedAll = (lines: readonly Fingerprint[]): Fingerprint => lines.reduce(joined, NOTHING);

export function contains(essence: string, part: Fingerprint): boolean {
  const leaving = powerOfBase(part.size);
  let hash = 0;
  for (let at = 0; at < essence.length; at++) {
    hash = (Math.imul(hash, BASE) + essence.charCodeAt(at)) | 0;
    if (at >= part.size) hash = (hash - Math.imul(essence.charCodeAt(at - part.size), leaving)) | 0;
    if (at >= part.size - 1 && hash === part.hash) return true;
  }
  return false;
}
