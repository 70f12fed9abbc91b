import { asList, asObject, asText, asTime, isObject, type Json } from '../../../support/json';
import { hashOf } from '../../../text/hash';
import type { RecordReader, Source } from '../../agent';
import { pathOfUri } from '../../editors/uri';
import { LogBuilder } from '../../log-builder';
import type { SessionLog } from '../../session';
import { metadataOf } from './calls';
import { applyMutation, OPERATION } from './mutation-log';
import { promptOf, stepsOfChat } from './requests';
import { byRelevance, windowFoldersOf } from './window';

export const AGENT_ID = 'copilot-chat';

function chatIn(record: Json): Json | undefined {
  const chat = record.kind === OPERATION.initial ? asObject(record.v) : record;
  const isChat =
    'responderUsername' in chat ||
    'requesterUsername' in chat ||
    ('sessionId' in chat && ('creationDate' in chat || chat !== record));
  return isChat && Array.isArray(chat.requests) ? chat : undefined;
}

/** A whole chat, stored or exported, or the entry with which a mutation log begins. */
export const holdsChat = (record: Json): boolean => chatIn(record) !== undefined;

/** Recent versions note the chat's own id in each result, so that an export and the stored chat are one session. */
function idOfExport(requests: readonly Json[]): string {
  const [noted, ...others] = new Set(requests.flatMap((request) => asText(metadataOf(request).sessionId) || []));
  if (noted && others.length === 0) return noted;
  const [first = {}] = requests;
  return `export-${hashOf(asText(first.requestId), String(asTime(first.timestamp)), promptOf(first)).toString(36)}`;
}

/** Away from its window's storage, a chat still shows the folder against which its replies' links were resolved. */
function foldersShownBy(requests: readonly Json[]): string[] {
  const uris = requests.flatMap((request) => [
    ...asList(request.response).map((part) => asObject(part).baseUri),
    ...asText(metadataOf(request).cacheKey)
      .split(/,(?=[a-z-]{2,20}:\/\/)/)
      .filter((key) => key.includes('://')),
  ]);
  return [...new Set(uris.flatMap((uri) => pathOfUri(uri) || []))];
}

/** Reads a chat that is one JSON document, or a log of the changes to one. */
export class ChatReader implements RecordReader {
  private chat: Json = {};
  private misfits = 0;

  constructor(private readonly source: Source) {}

  read(record: Json): void {
    const chat = chatIn(record);
    if (chat) this.chat = chat;
    else if ('k' in record && !applyMutation(this.chat, record) && ++this.misfits === 1)
      this.source.report('a change in its log does not fit the chat and was skipped');
  }

  finish(): SessionLog[] {
    const { chat, source } = this;
    const requests = asList(chat.requests).filter(isObject);
    if (requests.length > 0 && !requests.some((request) => 'message' in request || 'response' in request)) return [];
    const session = asText(chat.sessionId) || idOfExport(requests);
    const open = windowFoldersOf(source.path);
    const folders = open.length > 0 ? open : foldersShownBy(requests);
    const builder = new LogBuilder(AGENT_ID, session, source).at(asTime(chat.creationDate));
    for (const step of stepsOfChat(requests, session, folders[0] ?? ''))
      builder.at(step.time).add(step.id, step.happenings, step);
    const edited = builder.log.events.flatMap((event) => (event.kind === 'edit' ? [event.path] : []));
    for (const folder of byRelevance(folders, edited, source.roots)) builder.enter(folder);
    // A title that the model made up is kept in the same field as the user's own.
    return [builder.title(asText(chat.customTitle) || asText(chat.computedTitle)).log];
  }
}
