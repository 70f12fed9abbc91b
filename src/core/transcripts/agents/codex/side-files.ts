import { join } from 'node:path';
import { textOf, versionOf } from '../../../support/files';
import { asList, asObject, asText, parseJson } from '../../../support/json';
import { RecentCache } from '../../../support/recent-cache';
import { hashOf } from '../../../text/hash';
import type { SessionEvent } from '../../session';
import { sideJson } from '../../side-file';

/** What Codex notes about its threads in other files than their own. */

const homeOf = (transcript: string): string | undefined =>
  /^(.*)[\\/](?:archived_)?sessions[\\/]/.exec(transcript)?.[1];

const indexes = new RecentCache<Map<string, string>>(2);

/** Codex names its threads in one file beside the folders of sessions. A later line renames. */
export function titleOf(transcript: string, session: string, time: number): SessionEvent[] {
  const home = homeOf(transcript);
  if (home === undefined) return [];
  const path = join(home, 'session_index.jsonl');
  const names = indexes.get(path, versionOf(path), () => {
    const records = (textOf(path) ?? '').split('\n').map(parseJson).map(asObject);
    return new Map(records.map(({ id, thread_name }) => [asText(id), asText(thread_name)]));
  });
  const text = names.get(session);
  return text ? [{ kind: 'title', text, byUser: false, key: hashOf(session, 'title', text), time }] : [];
}

/** The id of the Claude Code session that Codex made this thread from. */
export function originalOf(transcript: string, thread: string): string | undefined {
  const home = homeOf(transcript);
  const { records } = asObject(home && sideJson(join(home, 'external_agent_session_imports.json')));
  const record = asList(records)
    .map(asObject)
    .find(({ imported_thread_id }) => imported_thread_id === thread);
  return /([^\\/]+)\.jsonl$/.exec(asText(record?.source_path))?.[1];
}
