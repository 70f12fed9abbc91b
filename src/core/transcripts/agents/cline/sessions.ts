import { basename, dirname, join } from 'node:path';
import { asList, asObject, asText, asTime, textOfContent, type Json } from '../../../support/json';
import { hashOf } from '../../../text/hash';
import type { RecordReader, Source } from '../../agent';
import { withoutInjectedText } from '../../injected-text';
import { LogBuilder } from '../../log-builder';
import type { Happening, SessionLog } from '../../session';
import { sideJson } from '../../side-file';
import { thinkingOf } from '../../supplements';
import { blocksOf } from './exchanges';
import { CLINE } from './identity';
import { effectsOfSessionCall } from './session-tools';

/** The sessions of Cline 4 and its command line: one JSON object with all messages, and a manifest beside it. */

export const SESSION_FILE_ENDING = '.messages.json';

const ROLES = new Set(['lead', 'subagent', 'teammate']);
/** Follows the copy of a version 3 task with which its resumption begins. */
const END_OF_TASK = 'Warning: this is a legacy conversation';
const NOT_TYPED =
  /^(?:\[SYSTEM\]|\[TASK RESUMPTION\]|The user approved switching to act mode\.|Warning: this is a legacy)/;
/** Cline's own message ids are at least this long, and recur only in forks. */
const RANDOM_ID_LENGTH = 12;

export const isSessionFile = (record: Json): boolean =>
  Array.isArray(record.messages) && 'version' in record && ROLES.has(asText(record.agent));

function promptIn(message: Json, subagent: boolean): Happening[] {
  const { kind, displayRole, userRunSpan } = asObject(message.metadata);
  if (asText(kind).includes('compaction')) return [{ kind: 'marker', what: 'compacted' }];
  if (
    displayRole === 'system' ||
    displayRole === 'status' ||
    userRunSpan === 0 ||
    /_(?:notice|reminder)$/.test(asText(kind))
  )
    return [];
  const written = textOfContent(blocksOf(message).filter(({ type }) => type === 'text'));
  const command = /<user_command slash="([^"]{1,80})">/.exec(written)?.[1];
  const text = withoutInjectedText(
    written.replace(/<mode_notice>[^<]{0,300}<\/mode_notice>|<\/?user_(?:input|command)(?: [^<>]{0,200})?>/g, ''),
  );
  if (NOT_TYPED.test(text)) return [];
  const form = subagent ? 'brief' : command ? 'command' : 'typed';
  return [{ kind: 'prompt', form, text: command ? `/${command} ${text}`.trim() : text }];
}

function idOf(message: Json): string {
  const id =
    asText(message.id) || hashOf(String(asTime(message.ts)), JSON.stringify(message.content ?? '')).toString(36);
  return id.length >= RANDOM_ID_LENGTH ? `message ${id}` : id;
}

function addMessages(builder: LogBuilder, messages: readonly Json[], subagent: boolean): void {
  const folder = builder.log.folders[0] ?? '';
  const pending = new Map<string, { id: string; call: Json }>();
  for (const message of messages) {
    const id = idOf(message);
    const blocks = blocksOf(message);
    builder.at(asTime(message.ts));
    for (const [at, block] of blocks.entries()) {
      if (block.type === 'tool_use') pending.set(asText(block.id), { id: `${id}:${at}`, call: block });
      // The id of a result's own message changes from one saving to the next.
      const asked = block.type === 'tool_result' ? pending.get(asText(block.tool_use_id)) : undefined;
      if (asked) builder.add(asked.id, effectsOfSessionCall(asked.call, block, folder), { subagent });
    }
    const text = textOfContent(blocks.filter(({ type }) => type === 'text')).trim();
    if (message.role === 'user') builder.add(id, promptIn(message, subagent), { subagent });
    else if (message.role === 'assistant')
      builder.add(id, [...blocks.flatMap((block) => thinkingOf(block.thinking)), { kind: 'reply', text }], {
        subagent,
      });
  }
}

function readSession(file: Json, source: Source): SessionLog {
  const id = asText(file.sessionId) || basename(source.name, '.messages');
  const subagent = file.agent !== 'lead';
  const [session = id] = subagent ? id.split('__') : [id];
  const manifest = asObject(sideJson(join(dirname(source.path), `${basename(session)}.json`)));
  const { title, git } = asObject(manifest.metadata);
  const builder = new LogBuilder(CLINE.id, session, source)
    .enter(asText(manifest.cwd) || /^\d\. Working Directory: (.+)$/m.exec(asText(file.system_prompt))?.[1])
    .at(asTime(manifest.started_at));
  builder.log.branch = asText(asObject(git).branch) || undefined;
  builder.log.remote = asText(asObject(git).url) || undefined;

  // The task's own folder stays, and is read under the same id.
  const messages = asList(file.messages).map(asObject);
  const resumed = messages.findIndex(
    ({ role, content }) => role === 'user' && textOfContent(content).startsWith(END_OF_TASK),
  );
  addMessages(builder, messages.slice(resumed + 1), subagent);
  // Until the session is renamed, its title is the beginning of its first prompt.
  const isOwnTitle = !asText(manifest.prompt).includes(asText(title).replace(/(?:\.{3}|…)$/, ''));
  if (!subagent && isOwnTitle && builder.log.events.length > 0) builder.title(asText(title));
  return builder.log;
}

export function sessionReader(source: Source): RecordReader {
  const files: Json[] = [];
  return {
    read(record) {
      if (isSessionFile(record)) files.push(record);
    },
    finish: () => files.map((file) => readSession(file, source)),
  };
}
