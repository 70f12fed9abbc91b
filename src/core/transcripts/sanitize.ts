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
/** Supplements would otherwise outweigh the conversation in the store. */
const MAX_SUPPLEMENT = { thinking: 4000, report: 8000, document: 24_000, task: 1000 };
const MAX_NAME = 200;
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
    case 'rewind':
      return event;
    case 'prompt':
      return {
        ...event,
        text: cleaned(event.text),
        attachments: event.attachments?.map((name) => cleaned(name, MAX_NAME)),
      };
    case 'report':
      return {
        ...event,
        text: cleaned(event.text, MAX_SUPPLEMENT.report),
        from: event.from && cleaned(event.from, MAX_NAME),
      };
    case 'thinking':
    case 'document':
    case 'task':
      return { ...event, text: cleaned(event.text, MAX_SUPPLEMENT[event.kind]) };
    default:
      return { ...event, text: cleaned(event.text) };
  }
}
