import { resolvePath } from '../../support/recorded-path';
import type { Happening } from '../session';

/** An edit or a document with its paths resolved against a folder. Anything else stays as it is. */
export function resolvedIn<Event extends Happening>(folder: string, event: Event): Event {
  if (event.kind === 'document') return { ...event, path: resolvePath(folder, event.path) };
  if (event.kind !== 'edit') return event;
  const movedFrom = event.movedFrom && resolvePath(folder, event.movedFrom);
  return { ...event, path: resolvePath(folder, event.path), movedFrom };
}
