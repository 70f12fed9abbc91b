import { plural } from '../text/excerpt';
import type { Redacted } from './redact-stored';

export function summaryOfRedaction({ sessions, events, notes }: Redacted, isDryRun = false): string[] {
  const where = `${plural(events, 'event')} of ${plural(sessions, 'session')}`;
  return [
    events === 0
      ? 'No secret was found in the archive.'
      : `${isDryRun ? 'Would remove' : 'Removed'} secrets from ${where}.`,
    ...notes.map((file) => `${file} holds a secret. It is part of the repository, so edit it yourself.`),
  ];
}
