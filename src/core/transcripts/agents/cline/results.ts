import { asObject, asText, parseJson, type Json } from '../../../support/json';
import { withoutEnvironment } from './environment';
import { TOOL_NAMES, type Call } from './xml-calls';

/** One part of a request to the model: a tool's result, or text that the agent or the human added. */
export interface Piece {
  text: string;
  /** From a heading such as `[read_file for 'a.js'] Result:`. */
  tool?: string;
  subject?: string;
  /** Of the native call that it answers. */
  callId?: string;
  isError?: boolean;
}

export interface FinishedCall extends Call {
  result: string;
  isError?: boolean;
}

const HEADING_END = '] Result:';
const PIECE_START = new RegExp(`\\n\\n(?=\\[(?:${TOOL_NAMES.join('|')})[ \\]])`);
const APPROVAL = 'The user approved this operation';

function pieceOf(text: string): Piece {
  const tool = /^\[(\w+)[ \]]/.exec(text)?.[1];
  const end = tool ? text.indexOf(HEADING_END) : -1;
  if (end < 0) return { text };
  const heading = text.slice(0, end);
  const quoted = heading.indexOf(" for '");
  const subject = quoted < 0 ? undefined : heading.slice(quoted + " for '".length, heading.lastIndexOf("'"));
  return { tool, subject, text: text.slice(end + HEADING_END.length).trimStart() };
}

/** Earlier versions put a heading and its result into two blocks. */
export function piecesOf(blocks: readonly Pick<Piece, 'text' | 'callId' | 'isError'>[]): Piece[] {
  const pieces: Piece[] = [];
  for (const block of blocks) {
    const last = pieces.at(-1);
    if (last?.tool && !last.text && !last.callId && !block.callId) last.text = block.text;
    else pieces.push({ ...block, ...pieceOf(block.text) });
  }
  return pieces;
}

/** Roo Code puts a status, and what the human said on approving or refusing, on a result's first line. */
export const statusIn = (result: string): Json =>
  asObject(result.startsWith('{"status":') ? parseJson(result.split('\n', 1)[0] ?? '') : undefined);

function outcomeOf({ text }: Piece): string {
  if (statusIn(text).status === 'approved') return text.slice(text.indexOf('\n') + 1).trimStart();
  return text;
}

const isOutcome = ({ tool, callId, text }: Piece): boolean => Boolean(tool ?? callId) && !text.startsWith(APPROVAL);

/** Native calls may be answered by headings too, and a call that was never run has no answer. */
export function finishedCalls(calls: readonly Call[], pieces: readonly Piece[]): FinishedCall[] {
  const open = new Set(pieces.filter(isOutcome));
  const take = (matches: (piece: Piece) => boolean): Piece | undefined => {
    const piece = [...open].find(matches);
    if (piece) open.delete(piece);
    return piece;
  };
  const exact = calls.map(({ id, name, input }) => {
    const subject = asText(input.command) || asText(input.path) || asText(input.absolutePath);
    return (
      take(({ callId }) => id !== undefined && callId === id) ??
      take((piece) => !piece.callId && piece.tool === name && piece.subject === subject)
    );
  });
  return calls.flatMap((call, at) => {
    const piece = exact[at] ?? take(({ callId, tool }) => !callId && tool === call.name);
    return piece ? [{ ...call, result: outcomeOf(piece), isError: piece.isError }] : [];
  });
}

/** As much of the calls as their headings tell, from a request as the UI file keeps it. */
export function callsAnsweredIn(request: string): FinishedCall[] {
  return withoutEnvironment(request)
    .replace(/^\[Tool(?: \(Error\))?\]\n(?=\[)/gm, '')
    .split(PIECE_START)
    .map(pieceOf)
    .filter(isOutcome)
    .map((piece) => ({
      name: piece.tool ?? '',
      input: { [piece.tool === 'execute_command' ? 'command' : 'path']: piece.subject },
      result: outcomeOf(piece),
    }));
}
