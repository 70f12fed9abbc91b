import { asList, asObject, asText, asTime, textOfContent, type Json } from '../../../support/json';
import { withLineFeeds } from '../../../text/decode';
import { finishedCalls, piecesOf, type FinishedCall, type Piece } from './results';
import { parseReply, type Call } from './xml-calls';

/** One reply of the model in the API file, and all that was sent back to it. The first has no reply. */
export interface Exchange {
  message?: Json;
  /** The reply's place in the file. */
  index: number;
  time?: number;
  prose: string;
  calls: Call[];
  finished: FinishedCall[];
  pieces: Piece[];
  /** The text of the pieces. */
  response: string;
  responded?: number;
  /** The context was summarised or cut after it. */
  compacted: boolean;
}

export const isApiMessage = ({ role, content, type }: Json): boolean =>
  type === 'reasoning' || ((role === 'user' || role === 'assistant') && content !== undefined);

export const blocksOf = ({ content }: Json): Json[] =>
  typeof content === 'string' ? [{ type: 'text', text: content }] : asList(content).map(asObject);

function begin(message: Json | undefined, index: number): Exchange {
  const blocks = message ? blocksOf(message) : [];
  const { prose, calls } = parseReply(textOfContent(blocks.filter(({ type }) => type === 'text')));
  const native = blocks
    .filter(({ type }) => type === 'tool_use')
    .map(({ id, name, input }) => ({ id: asText(id), name: asText(name), input: asObject(input) }));
  const nothingYet = { finished: [], pieces: [], response: '', compacted: false };
  return { message, index, time: asTime(message?.ts), prose, calls: [...calls, ...native], ...nothingYet };
}

function piecesIn(message: Json): Piece[] {
  return piecesOf(
    blocksOf(message)
      .filter(({ type }) => type === 'text' || type === 'tool_result')
      .map((block) => ({
        text: withLineFeeds(asText(block.text) || textOfContent(block.content)),
        callId: asText(block.tool_use_id) || undefined,
        isError: block.is_error === true,
      })),
  );
}

export function exchangesOf(messages: readonly Json[]): Exchange[] {
  let current = begin(undefined, -1);
  const exchanges = [current];
  for (const [index, message] of messages.entries()) {
    if (message.isSummary === true || message.isTruncationMarker === true) {
      current.compacted = true;
    } else if (message.role === 'assistant') {
      exchanges.push((current = begin(message, index)));
    } else if (message.role === 'user') {
      current.pieces = current.pieces.concat(piecesIn(message));
      current.responded ??= asTime(message.ts);
    }
  }
  return exchanges.map((exchange) => ({
    ...exchange,
    finished: finishedCalls(exchange.calls, exchange.pieces),
    response: exchange.pieces.map(({ text }) => text).join('\n\n'),
  }));
}
