import type { LogEntry } from '../notes/audit-log';
import { nameOf } from '../notes/note-words';
import { momentOf } from '../text/dates';
import { oneLine } from '../text/excerpt';

function deedOf({ event, via, author, agent }: LogEntry): string {
  if (event === 'served') return `served to ${agent ?? 'unknown'} by ${via ?? ''}`;
  return `${event}${via ? ` (${via})` : ''} by ${nameOf({ author, agent })}`;
}

export const logText = (entries: readonly LogEntry[]): string =>
  entries
    .map((entry) => [`${momentOf(entry.time)}  ${deedOf(entry)}`, ...entry.notes].map(oneLine).join('\n  '))
    .join('\n') || 'No note has been written, changed or served here.';
