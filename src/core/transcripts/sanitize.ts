import type { Redactor } from '../privacy/own-patterns';
import { redact } from '../privacy/redact';
import { withLineFeeds } from '../text/decode';
import { clip } from '../text/excerpt';
import type { Hunk, Run, SessionEvent } from './session';

const MAX_DETAIL = 400;
/** A commit message explains code, so the command that holds one is kept at more length. */
const MAX_COMMIT_COMMAND = 3000;
const MAX_ERROR = 500;
const MAX_TEXT = 200_000;
/** A time beyond this could not be printed, and would break every list that the session is in. */
const LAST_TIME = Date.UTC(9999, 0);

/** Secrets are removed from a margin beyond the limit too, so the cut cannot leave half of one behind. */
const SECRET_MARGIN = 4000;

export const clean = (text: string, limit = MAX_TEXT, redactor: Redactor = redact): string =>
  clip(redactor(withLineFeeds(text.slice(0, limit + SECRET_MARGIN))), limit);

function cleanHunk(hunk: Hunk, redactor: Redactor): Hunk {
  const before = hunk.lines.map((line) => line.slice(1)).join('\n');
  const after = redactor(before);
  if (after === before) return hunk;
  return { ...hunk, lines: after.split('\n').map((line, at) => (hunk.lines[at]?.[0] ?? ' ') + line) };
}

function cleanRun(run: Run, redactor: Redactor): Run {
  const problems = run.problems?.map((problem) => ({ ...problem, text: redactor(problem.text) }));
  return { ...run, checks: run.checks.map((check) => redactor(check)), ...(problems && { problems }) };
}

/** An event as it may be stored: free of secrets and of bulk. Every event passes through here first. */
export function sanitize(given: SessionEvent, redactor: Redactor = redact): SessionEvent {
  const event =
    given.time >= 0 && given.time <= LAST_TIME ? given : { ...given, time: Date.now(), undated: true as const };
  const cleaned = (text: string, limit?: number): string => clean(text, limit, redactor);
  switch (event.kind) {
    case 'edit':
      return { ...event, hunks: event.hunks.map((hunk) => cleanHunk(hunk, redactor)) };
    case 'tool': {
      const detail = cleaned(event.detail, event.detail.includes('git commit') ? MAX_COMMIT_COMMAND : MAX_DETAIL);
      const error = event.error === undefined ? undefined : cleaned(event.error, MAX_ERROR);
      return { ...event, detail, error, ...(event.run && { run: cleanRun(event.run, redactor) }) };
    }
    case 'answer':
      return { ...event, question: cleaned(event.question), text: cleaned(event.text) };
    case 'marker':
      return event;
    default:
      return { ...event, text: cleaned(event.text) };
  }
}
