import { asList, asObject, asText, asTime, textOfContent, type Json } from '../../../support/json';

/** OpenCode 1 stores a message and its parts, and OpenCode 2 one typed record. Both are brought into this shape. */
export interface Message {
  id: string;
  role: 'user' | 'assistant';
  created?: number;
  completed?: number;
  /** Where the agent was working, if the message says so. */
  folder?: string;
  /** Where it had been working until this message. */
  formerFolder?: string;
  wasInterrupted?: boolean;
  parts: Part[];
}

export type Part =
  | { type: 'text'; text: string; isInjected: boolean; time?: number }
  | { type: 'reasoning'; text: string }
  | { type: 'command'; name: string }
  | { type: 'compaction' }
  | ToolPart;

export interface ToolPart {
  type: 'tool';
  name: string;
  status: string;
  input: Json;
  metadata: Json;
  output: string;
  error: string;
  time?: number;
}

function timesOf({ time }: Json): Pick<Message, 'created' | 'completed'> {
  return { created: asTime(asObject(time).created), completed: asTime(asObject(time).completed) };
}

function partOf(part: Json): Part[] {
  if (part.type === 'compaction') return [{ type: 'compaction' }];
  if (part.type === 'reasoning') return [{ type: 'reasoning', text: asText(part.text) }];
  if (part.type === 'subtask') return [{ type: 'command', name: asText(part.command) }];
  if (part.type === 'text') {
    const isInjected = part.synthetic === true || part.ignored === true;
    return [{ type: 'text', text: asText(part.text), isInjected, time: asTime(asObject(part.time).start) }];
  }
  if (part.type !== 'tool') return [];
  const state = asObject(part.state);
  return [
    {
      type: 'tool',
      name: asText(part.tool) || asText(part.name),
      status: asText(state.status),
      input: asObject(state.input),
      metadata: asObject(state.metadata ?? state.structured),
      output: textOfContent(state.output ?? state.content),
      error: asText(state.error) || asText(asObject(state.error).message),
      time: asTime(asObject(state.time).end) ?? timesOf(part).completed,
    },
  ];
}

/** OpenCode 1. */
export function messageWithParts(info: Json, parts: readonly Json[]): Message[] {
  const { role } = info;
  if (role !== 'user' && role !== 'assistant') return [];
  // The summary that a compaction writes was not said to the user.
  if (role === 'assistant' && info.summary === true) return [];
  return [
    {
      id: asText(info.id),
      role,
      ...timesOf(info),
      folder: asText(asObject(info.path).cwd),
      wasInterrupted: asObject(info.error).name === 'MessageAbortedError',
      parts: parts.flatMap(partOf),
    },
  ];
}

const directoryOf = ({ location }: Json): string => asText(asObject(location).directory);

/** OpenCode 2. */
export function typedMessage(record: Json): Message[] {
  const message = { id: asText(record.id), role: 'user', ...timesOf(record) } as const;
  switch (record.type) {
    case 'user':
    case 'synthetic':
      return [{ ...message, parts: [{ type: 'text', text: asText(record.text), isInjected: record.type !== 'user' }] }];
    case 'compaction':
      return (record.status ?? 'completed') === 'completed' ? [{ ...message, parts: [{ type: 'compaction' }] }] : [];
    case 'location-switched':
      return [
        { ...message, folder: directoryOf(record), formerFolder: directoryOf(asObject(record.previous)), parts: [] },
      ];
    case 'assistant': {
      const parts = asList(record.content).map(asObject).flatMap(partOf);
      return [{ ...message, role: 'assistant', wasInterrupted: asObject(record.error).type === 'aborted', parts }];
    }
    default:
      return [];
  }
}

/** Ids hold a clock that wraps about every two years, so they decide only between messages of the same moment. */
export const byCreation = (a: Message, b: Message): number => (a.created ?? 0) - (b.created ?? 0) || byId(a, b);

export const byId = (a: { id: string }, b: { id: string }): number => Number(a.id > b.id) - Number(a.id < b.id);
