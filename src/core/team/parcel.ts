import { gunzipSync, gzipSync } from 'node:zlib';
import * as v from 'valibot';
import { screened } from '../briefings/screening';
import { passagesOfTurn } from '../index/text/passages';
import type { Redactor } from '../privacy/own-patterns';
import { suspicionOf } from '../privacy/suspicion';
import { addTo, unique } from '../support/collections';
import { parseJson } from '../support/json';
import { isAbsolutePath } from '../support/recorded-path';
import { clip, oneLine } from '../text/excerpt';
import { sha256Of } from '../text/sha256';
import { termsOf } from '../text/words';
import { LogSchema, portable } from '../transcripts/archive-export';
import { editsOf, isShared, toConversation, type Turn } from '../transcripts/conversation';
import { clean, sanitize } from '../transcripts/sanitize';
import type { SessionEvent, SessionLog } from '../transcripts/session';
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

export const isRepositoryPath = (path: string): boolean =>
  path !== '' && !isAbsolutePath(path) && !/(?:^|[\\/])(?:\.\.|\.git)(?:[\\/]|$)|^\\|\0/.test(path);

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

/** A teammate's words may reach this user's agents, so what reads like a harmful order is taken out. */
function disarmed(event: SessionEvent): SessionEvent {
  if (event.kind === 'answer') return { ...event, question: screened(event.question), text: screened(event.text) };
  if (event.kind === 'tool')
    return { ...event, detail: screened(event.detail), error: event.error && screened(event.error) };
  return 'text' in event ? { ...event, text: screened(event.text) } : event;
}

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
  const now = Date.now();
  const events = parsed.output.events
    .filter((event) => event.kind !== 'edit' || [event.path, event.movedFrom ?? event.path].every(isRepositoryPath))
    .map((event) => disarmed(sanitize({ ...event, time: Math.min(event.time, now), secondHand: undefined }, redactor)));
  const [branch, continues] = [parsed.output.branch, parsed.output.continues].map(
    (name) => name && oneLine(clean(name, MAX_NAME)),
  );
  return { agent, session, owner: oneLine(owner), folders: [], branch, continues, events };
}
