import { join } from 'node:path';
import { textOf, versionOf } from '../../../support/files';
import { asObject, asText, parseJson } from '../../../support/json';
import { RecentCache } from '../../../support/recent-cache';
import { hashOf } from '../../../text/hash';
import type { SessionEvent } from '../../session';

const indexes = new RecentCache<Map<string, string>>(2);

/** Codex names its threads in one file beside the folders of sessions. A later line renames. */
export function titleOf(transcript: string, session: string, time: number): SessionEvent[] {
  const home = /^(.*)[\\/](?:archived_)?sessions[\\/]/.exec(transcript)?.[1];
  if (home === undefined) return [];
  const path = join(home, 'session_index.jsonl');
  const names = indexes.get(path, versionOf(path), () => {
    const records = (textOf(path) ?? '').split('\n').map(parseJson).map(asObject);
    return new Map(records.map(({ id, thread_name }) => [asText(id), asText(thread_name)]));
  });
  const text = names.get(session);
  return text ? [{ kind: 'title', text, byUser: false, key: hashOf(session, 'title', text), time }] : [];
}
