import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';

/** The answer key for cards. Its phrases are other people's words, so it holds only their hashes. */

export interface Entry {
  repo: string;
  /** `FILE#SYMBOL` */
  target: string;
  /** Phrases of the passages that tell why, and of those that would mislead. */
  evidence: string[];
  misleading: string[];
  /** Those of `evidence` that state the need itself, and not only the feature that the code serves. */
  need?: string[];
}

export const KEY_FILE = join(__dirname, 'key.jsonl');

const HASHED = /^#\d+:\w{12}$/;
const wordsIn = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
const hashOfWords = (words: readonly string[]): string =>
  `#${words.length}:${createHash('sha256').update(words.join(' ')).digest('hex').slice(0, 12)}`;

/** Case, punctuation and white space do not count. */
export const hashOfPhrase = (phrase: string): string => (HASHED.test(phrase) ? phrase : hashOfWords(wordsIn(phrase)));

/** Tells which of some lists of hashes have a phrase that stands in a text. */
export function listsHeldBy(text: string, lists: readonly (readonly string[])[]): boolean[] {
  const words = wordsIn(text);
  const held = new Set<string>();
  for (const length of new Set(lists.flat().map((hash) => parseInt(hash.slice(1)))))
    for (let at = 0; at + length <= words.length; at++) held.add(hashOfWords(words.slice(at, at + length)));
  return lists.map((list) => list.some((hash) => held.has(hash)));
}

/** A JSON list, or one entry a line. Phrases may be given as text. */
export function readKey(file = KEY_FILE): Entry[] {
  const text = fs.readFileSync(file, 'utf8').trim();
  const entries = JSON.parse(text.startsWith('[') ? text : `[${text.split('\n').join()}]`) as Entry[];
  return entries.map(({ repo, target, evidence, misleading, need = evidence }) => ({
    repo,
    target,
    evidence: evidence.map(hashOfPhrase),
    misleading: misleading.map(hashOfPhrase),
    need: need.map(hashOfPhrase),
  }));
}

export function addToKey(entries: readonly Entry[]): void {
  const all = new Map(
    [...(fs.existsSync(KEY_FILE) ? readKey() : []), ...entries].map((each) => [`${each.repo} ${each.target}`, each]),
  );
  const lines = [...all.keys()].sort().map((name) => `${JSON.stringify(all.get(name))}\n`);
  fs.writeFileSync(KEY_FILE, lines.join(''));
}
