import { unique } from '../../support/collections';
import { sha256Of } from '../../text/sha256';
import { murmur3Of } from './murmur';

/** What Backstory's export puts where the specification leaves the choice to the writer, and its reader looks for. */

export const OWN_METADATA = 'dev.backstory';

export const contentHashOf = (lines: readonly string[]): string => `sha256:${sha256Of(lines.join('\n'))}`;

export const isComparableHash = (hash: string): boolean => /^(?:sha256:[\da-f]{8,64}|murmur3:[\da-f]{8})$/.test(hash);

/** The specification does not say what is hashed, so only a match means anything. Some writers shorten the digest. */
export function hasContentHash(lines: readonly string[], hash: string): boolean {
  if (!isComparableHash(hash)) return false;
  const hashOf = (text: string): string =>
    hash.startsWith('sha256:') ? `sha256:${sha256Of(text)}` : `murmur3:${murmur3Of(text)}`;
  const text = lines.join('\n');
  // An edit's text may begin after the indentation.
  return unique([text, `${text}\n`, text.trimStart()]).some((each) => hashOf(each).startsWith(hash));
}

export const conversationUrl = (agent: string, session: string, turn: number): string =>
  `backstory://conversation/${encodeURIComponent(agent)}/${encodeURIComponent(session)}/${turn}`;

export function parseConversationUrl(url: string): { agent: string; session: string } | undefined {
  const [, agent, session] = /^backstory:\/\/conversation\/([^/]+)\/([^/]+)\/\d+$/.exec(url) ?? [];
  try {
    return agent && session ? { agent: decodeURIComponent(agent), session: decodeURIComponent(session) } : undefined;
  } catch {
    return undefined;
  }
}
