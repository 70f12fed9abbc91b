import { asList, asObject, asText, asTime, isObject, parseJson, type Json } from '../../../support/json';
import type { Source } from '../../agent';
import type { Happening } from '../../session';
import type { ForeignDatabase } from '../../sqlite/database';
import { thinkingOf } from '../../supplements';
import { callOf } from './bubble-call';
import type { Chat } from './chat';
import { CHATS, nestedObject, textAt } from './key-values';
import { isPlanApproval } from './prompts';
import { happeningsOf } from './tools';

const TYPE = { human: 1, agent: 2 };
const CAPABILITY = { tools: 15, summary: 22 };

interface Message {
  id: string;
  time?: number;
  prompt?: string;
  happenings: Happening[];
}

/** A message is a bubble. One at a time, as they hold whole files. Rows that no header names were taken back. */
function* bubblesOf(id: string, composer: Json, database: ForeignDatabase, source: Source): Generator<Json> {
  const headers = asList(composer.fullConversationHeadersOnly).map(asObject);
  if (headers.length === 0) yield* asList(composer.conversation).map(asObject);
  for (const { bubbleId, type, createdAt } of headers) {
    const text = textAt(database, CHATS, `bubbleId:${id}:${asText(bubbleId)}`);
    const bubble = parseJson(text ?? '');
    if (isObject(bubble)) yield { type, createdAt, ...bubble, bubbleId };
    else if (text) source.report(`a message of the chat ${id} is damaged`);
  }
}

/** The oldest chats keep their tool calls apart from the messages, by the message's id. */
function separateCallsOf({ capabilities }: Json): Json {
  const tools = asList(capabilities)
    .map(asObject)
    .find(({ type }) => type === CAPABILITY.tools);
  return nestedObject(asObject(tools?.data).bubbleDataMap);
}

/** Until late 2025 only an answer had a time. Its `clientStartTime` may count from the editor's start. */
const timeOf = ({ createdAt, timingInfo }: Json): number | undefined =>
  asTime(createdAt) ?? asTime(asObject(timingInfo).clientRpcSendTime) ?? asTime(asObject(timingInfo).clientEndTime);

export function readComposer(chat: Chat, id: string, composer: Json, database: ForeignDatabase, source: Source): void {
  const [folder = ''] = chat.builder.log.folders;
  const separateCalls = separateCallsOf(composer);
  const messages: Message[] = [];
  for (const bubble of bubblesOf(id, composer, database, source)) {
    const text = asText(bubble.text).trim();
    const message: Message = {
      id: asText(bubble.bubbleId) || `${id} ${messages.length}`,
      time: timeOf(bubble),
      happenings: [],
    };
    messages.push(message);
    if (bubble.capabilityType === CAPABILITY.summary) {
      message.happenings.push({ kind: 'marker', what: 'compacted' });
    } else if (bubble.type === TYPE.human) {
      if (!bubble.isSimulatedMsg || isPlanApproval(text)) message.prompt = text;
    } else if (bubble.type === TYPE.agent) {
      const data = asObject(bubble.toolFormerData ?? separateCalls[message.id]);
      const call = callOf(data, database, source);
      message.happenings.push(...thinkingOf(bubble.isThought ? text : asObject(bubble.thinking).text));
      // Some versions repeat an edit's result as its text.
      if (!bubble.isThought && !text.startsWith('{"diff":')) message.happenings.push({ kind: 'reply', text });
      if (call) message.happenings.push(...happeningsOf(call, folder));
    }
  }

  chat.builder.at(asTime(composer.createdAt));
  for (const [at, { id: own, time, prompt, happenings }] of messages.entries()) {
    chat.builder.at(time ?? (prompt ? messages[at + 1]?.time : undefined));
    if (prompt) chat.prompt(own, prompt);
    else chat.add(own, happenings);
  }
  if (chat.builder.log.events.length > 0) chat.title(asText(composer.name));
}
