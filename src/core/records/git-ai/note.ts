import type { LineRange } from '../../code/symbols';
import { addTo } from '../../support/collections';
import { asObject, parseJson, type Json } from '../../support/json';

export interface Attestation {
  /** Names a session or, beginning with `h_`, a person. */
  key: string;
  ranges: LineRange[];
}

/** A note in `refs/notes/ai`: who wrote which lines of a commit's files. */
export interface AuthorshipNote {
  /** By path. Where two claim a line, the later one holds. */
  files: Map<string, Attestation[]>;
  /** By key. */
  sessions: Map<string, Json>;
}

const SESSION_HASH_LENGTH = 14;

export const notesRefsAt = (remotes: readonly string[]): `refs/${string}`[] => [
  'refs/notes/ai',
  ...remotes.map((remote) => `refs/notes/ai-remote/${remote}` as const),
];

function rangesIn(text: string): LineRange[] {
  return text.split(',').flatMap((range) => {
    const [, start, end = start] = /^\s*(\d+)(?:-(\d+))?\s*$/.exec(range) ?? [];
    return start === undefined ? [] : [{ start: Number(start), end: Number(end) }];
  });
}

/** An old key and a new one are cut from the same digest, and a note may use the one and list the other. */
const sessionKeyOf = (key: string): string =>
  /^(?:s_[\da-f]{14}(?:::|$)|[\da-f]{16}$)/.test(key) ? key.replace(/^s_/, '').slice(0, SESSION_HASH_LENGTH) : key;

export const isHuman = (key: string): boolean => key.startsWith('h_') || key === 'human';

/** Undefined if it is not git-ai's. The lines of one whose JSON is damaged are still known to be an agent's. */
export function parseNote(text: string): AuthorshipNote | undefined {
  const divider = /^---[ \t]*$/m.exec(text);
  if (!divider) return undefined;
  const files = new Map<string, Attestation[]>();
  let path = '';
  for (const line of text.slice(0, divider.index).split('\n')) {
    const [, key, ranges = ''] = /^\s+(\S+) (.+)$/.exec(line) ?? [];
    if (key) addTo(files, path, { key: sessionKeyOf(key), ranges: rangesIn(ranges) });
    else if (/^\S/.test(line)) path = line.trimEnd().replace(/^"(.*)"$/, '$1');
  }
  const metadata = asObject(parseJson(text.slice(divider.index + divider[0].length)));
  // Only the older kind can hold messages, so it comes last and wins.
  const listed = [metadata.sessions, metadata.prompts].flatMap((each) => Object.entries(asObject(each)));
  return { files, sessions: new Map(listed.map(([key, session]) => [sessionKeyOf(key), asObject(session)])) };
}
