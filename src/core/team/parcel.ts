import { gunzipSync, gzipSync } from 'node:zlib';
import * as v from 'valibot';
import { fromOthers } from '../importing/untrusted';
import { passagesOfTurn } from '../index/text/passages';
import type { Redactor } from '../privacy/own-patterns';
import { suspicionOf } from '../privacy/suspicion';
import { addTo, unique } from '../support/collections';
import { parseJson } from '../support/json';
import { clip } from '../text/excerpt';
import { sha256Of } from '../text/sha256';
import { termsOf } from '../text/words';
import { LogSchema, portable } from '../transcripts/archive-export';
import { editsOf, isShared, toConversation, type Turn } from '../transcripts/conversation';
import type { SessionLog } from '../transcripts/session';
import type { SessionName } from './results';
import type { SharedSession } from './server/shared-sessions';

/** A session on its way to the server, and on its way back. */

export const MAX_CONTENT_BYTES = 64 << 20;
const MAX_SEARCHED = 20_000;
const MAX_NAME = 300;
/** PostgreSQL's own limits are a little above these. */
const LEXEME = { length: 200, position: 16_000, positions: 20 };

export interface Parcel extends SessionName {
  /** One item for the server's `push`. */
  json: string;
}

export const digestOf = (log: SessionLog): string => sha256Of(JSON.stringify(log)).slice(0, 32);

/** PostgreSQL's text holds neither NUL nor half a surrogate pair. */
export const storable = (text: string): string => text.replace(/[\0\p{Surrogate}]/gu, ' ');

/** A term is only letters and digits, so the quotes hold. */
export const lexemeOf = (term: string): string => `'${term.slice(0, LEXEME.length)}'`;

/** Cut into terms as the local search cuts them. The prompt's count for more. */
function vectorOf(prompt: string, text: string): string {
  const [places, asked] = [new Map<string, string[]>(), termsOf(prompt.slice(0, MAX_SEARCHED)).length];
  termsOf(text)
    .slice(0, LEXEME.position)
    .forEach((term, at) => addTo(places, lexemeOf(term), `${at + 1}${at < asked ? 'B' : 'C'}`));
  return [...places].map(([lexeme, own]) => `${lexeme}:${own.slice(0, LEXEME.positions).join()}`).join(' ');
}

function searchableOf(turn: Turn): object {
  const text = storable(
    passagesOfTurn(turn)
      .map((passage) => passage.text)
      .join('\n')
      .slice(0, MAX_SEARCHED),
  );
  const files = storable(unique(editsOf(turn).map(({ path }) => path)).join('\n'));
  return { number: turn.number, time: Math.floor(turn.time), files, text, terms: vectorOf(turn.prompt, text) };
}

export function parcelOf(log: SessionLog): Parcel {
  const { agent, session, title, branch = '', ended, turns } = toConversation(log);
  const facts = {
    digest: digestOf(log),
    title: storable(title),
    branch: storable(clip(branch, MAX_NAME)),
    ended: Math.floor(ended),
  };
  const content = gzipSync(JSON.stringify(portable(log))).toString('base64');
  return {
    agent,
    session,
    json: JSON.stringify({ agent, session, ...facts, content, turns: turns.filter(isShared).map(searchableOf) }),
  };
}

export const withdrawalOf = ({ agent, session }: SessionName): Parcel => ({
  agent,
  session,
  json: JSON.stringify({ agent, session }),
});

function contentOf(base64: string): unknown {
  try {
    return parseJson(gunzipSync(Buffer.from(base64, 'base64'), { maxOutputLength: MAX_CONTENT_BYTES }).toString());
  } catch {
    return undefined;
  }
}

/** What may be stored of a session from the server, or why nothing. Only the server says whose it is. */
export function unpack({ agent, session, owner, content }: SharedSession, redactor: Redactor): SessionLog | string {
  if (suspicionOf(session)) return 'its id reads like an order';
  const given = contentOf(content ?? '');
  if (given === undefined) return 'it is damaged, or larger than 64 MB';
  const parsed = v.safeParse(LogSchema, given);
  if (!parsed.success) return `its ${v.getDotPath(parsed.issues[0]) ?? 'content'} is not valid`;
  const events = parsed.output.events.map((event) => ({ ...event, secondHand: undefined }));
  return fromOthers({ ...parsed.output, agent, session, owner, events }, redactor);
}
