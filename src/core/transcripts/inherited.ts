import { isSupplement, type SessionEvent } from './session';

/**
 * A fork's transcript begins with its parent's. This leaves out the events that are known to be the parent's, and among
 * them those that the parent lacks only because an earlier version of the reader archived it.
 */
export function withoutInherited(
  events: readonly SessionEvent[],
  isKnown: (event: SessionEvent) => boolean,
): SessionEvent[] {
  const last = events.findLastIndex((event) => event.kind !== 'title' && isKnown(event));
  const mayBeMissing = (event: SessionEvent): boolean =>
    isSupplement(event) ||
    event.kind === 'rewind' ||
    event.kind === 'prompt' ||
    (event.kind === 'edit' && event.viaShell === true);
  return events.filter((event, at) => !isKnown(event) && !(at < last && mayBeMissing(event)));
}
