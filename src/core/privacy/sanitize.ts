import { withLineFeeds } from '../text/decode';
import { clip } from '../text/excerpt';
import type { Hunk, SessionEvent } from '../transcripts/session';
import { redact } from './redact';

const MAX_DETAIL = 400;
/** A commit message explains code, so the command that holds one is kept at more length. */
const MAX_COMMIT_COMMAND = 3000;
const MAX_ERROR = 500;
const MAX_TEXT = 200_000;
/** A time beyond this could not be printed, and would break every list that the session is in. */
const LAST_TIME = Date.UTC(9999, 0);

/** Secrets are removed from a margin beyond the limit too, so the cut cannot leave half of one behind. */
const SECRET_MARGIN = 4000;

export const clean = (text: string, limit = MAX_TEXT): string =>
  clip(redact(withLineFeeds(text.slice(0, limit + SECRET_MARGIN))), limit);

function cleanHunk(hunk: Hunk): Hunk {
  const before = hunk.lines.map((line) => line.slice(1)).join('\n');
  const after = redact(before);
  if (after === before) return hunk;
  return { ...hunk, lines: after.split('\n').map((line, at) => (hunk.lines[at]?.[0] ?? ' ') + line) };
}

/** An event as it may be stored: free of secrets and of bulk. Every event passes through here first. */
export function sanitize(given: SessionEvent): SessionEvent {
  const event =
    given.time >= 0 && given.time <= LAST_TIME ? given : { ...given, time: Date.now(), undated: true as const };
  switch (event.kind) {
    case 'edit':
      return { ...event, hunks: event.hunks.map(cleanHunk) };
    case 'tool': {
      const detail = clean(event.detail, event.detail.includes('git commit') ? MAX_COMMIT_COMMAND : MAX_DETAIL);
      return { ...event, detail, error: event.error === undefined ? undefined : clean(event.error, MAX_ERROR) };
    }
    case 'answer':
      return { ...event, question: clean(event.question), text: clean(event.text) };
    case 'marker':
      return event;
    default:
      return { ...event, text: clean(event.text) };
  }
}
