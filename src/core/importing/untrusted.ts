import type { Redactor } from '../privacy/own-patterns';
import { screened } from '../privacy/screened';
import { isAbsolutePath } from '../support/recorded-path';
import { oneLine } from '../text/excerpt';
import { clean, sanitize } from '../transcripts/sanitize';
import type { SessionEvent, SessionLog } from '../transcripts/session';

const MAX_NAME = 300;

export const isRepositoryPath = (path: string): boolean =>
  path !== '' && !isAbsolutePath(path) && !/(?:^|[\\/])(?:\.\.|\.git)(?:[\\/]|$)|^\\|\0/.test(path);

/** Other people's words may reach this user's agents, so what reads like a harmful order is taken out. */
function screenedEvent(event: SessionEvent): SessionEvent {
  if (event.kind === 'answer') return { ...event, question: screened(event.question), text: screened(event.text) };
  if (event.kind === 'tool')
    return { ...event, detail: screened(event.detail), error: event.error && screened(event.error) };
  return 'text' in event ? { ...event, text: screened(event.text) } : event;
}

/** What may be stored of a session that someone else recorded, and that came from a team's server or from the repository. */
export function fromOthers(log: SessionLog & { owner: string }, redactor: Redactor): SessionLog {
  const now = Date.now();
  const events = log.events
    .filter((event) => event.kind !== 'edit' || [event.path, event.movedFrom ?? event.path].every(isRepositoryPath))
    .map((event) => screenedEvent(sanitize({ ...event, time: Math.min(event.time, now) }, redactor)));
  const [branch, continues] = [log.branch, log.continues].map((name) => name && oneLine(clean(name, MAX_NAME)));
  return { agent: log.agent, session: log.session, owner: oneLine(log.owner), folders: [], branch, continues, events };
}
